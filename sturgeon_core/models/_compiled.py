"""Compile the simulators' inner loops."""

from collections.abc import Callable
from typing import Any

import numba


def compiled(**options: Any) -> Callable[[Callable], Callable]:
    """numba's `njit`, free of the interpreter's lock, and cached wherever a folder can be written."""

    def decorate(loop: Callable) -> Callable:
        try:
            return numba.njit(nogil=True, cache=True, **options)(loop)
        except RuntimeError:  # neither the package nor the home folder takes a file
            return numba.njit(nogil=True, **options)(loop)

    return decorate

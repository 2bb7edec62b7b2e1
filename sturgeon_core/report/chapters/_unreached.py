"""Leave out of a user's chapter the sections that hold nothing of their river."""

import functools
from collections.abc import Callable
from typing import Concatenate, ParamSpec

from IPython.utils.capture import capture_output

from sturgeon_core.report.study import Study

_P = ParamSpec("_P")
_Show = Callable[Concatenate[Study, _P], None]


def shown_if(is_reached: Callable[[Study], bool]) -> Callable[[_Show[_P]], _Show[_P]]:
    """Otherwise the function still saves its tables, which scripts may read, but shows nothing."""

    def decorate(show: _Show[_P]) -> _Show[_P]:
        @functools.wraps(show)
        def perhaps(study: Study, /, *args: _P.args, **kwargs: _P.kwargs) -> None:
            with capture_output(stdout=False, stderr=False, display=not is_reached(study)):
                show(study, *args, **kwargs)

        return perhaps

    return decorate

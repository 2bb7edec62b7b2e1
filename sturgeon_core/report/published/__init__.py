"""What is true of each source study alone: simulated stand-ins, claims and their causes."""

import functools
from collections.abc import Callable
from typing import Concatenate, ParamSpec

from sturgeon_core.report.study import Study

_P = ParamSpec("_P")
SUMS = "This is arithmetic on printed numbers, and tests no model."


def source_only(show: Callable[Concatenate[Study, _P], None]) -> Callable[..., None]:
    """Make a function do nothing in any run but the published study."""

    @functools.wraps(show)
    def guarded(study: Study, *arguments: _P.args, **named: _P.kwargs) -> None:
        if study.is_source:
            show(study, *arguments, **named)

    return guarded

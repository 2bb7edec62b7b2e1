"""Draws of a fitted river's future, for `models.forecast`."""

from sturgeon_core.assessment._draws import RUN, Recruitment, age_at_gear, draw_futures
from sturgeon_core.assessment._draws import ParameterDraws as Drawn

__all__ = ["RUN", "Drawn", "Recruitment", "age_at_gear", "draw_futures"]

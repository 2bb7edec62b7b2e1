"""The released names of `studies.sensitivity`."""

from sturgeon_core.studies.sensitivity import STEP, one_at_a_time  # noqa: F401

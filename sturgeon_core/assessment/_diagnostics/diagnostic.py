"""What a check reports."""

from dataclasses import dataclass
from typing import Literal

from sturgeon_core.assessment._optimum import Optimum

RESULTS = ("abundance", "trend", "recruitment_ratio", "natural_mortality", "forecast")
SOURCES = {
    "untagged": "untagged fish",
    "recaptures": "recaptures",
    "growth": "growth of tagged fish",
    "gears": "catch of each gear",
    "effort": "`survey_effort`",
    "ages": "aged fish",
    "harvest": "harvest",
    "releases": "yearly numbers released",
    "survey_series": "`survey_series`",
    "catch_rates": "`catch_rates`",
    "abundance_estimate": "`abundance_estimate`",
}
Severity = Literal["pass", "caution", "condition", "fail"]


@dataclass(frozen=True)
class Diagnostic:
    """One check of a fit.

    Args:
        code: A name for programs, such as "tag_loss".
        assumption: What it checks.
        finding: What it measured.
        severity: "fail" withholds the results that it `affects`. With a "condition", they hold
            only if its `message` is true. A "caution" is only worth knowing.
        message: What is wrong, if it does not pass.
        remedy: What would put that right.
        affects: The results that it bears on.
    """

    code: str
    assumption: str
    finding: str
    severity: Severity
    message: str
    remedy: str = ""
    affects: tuple[str, ...] = RESULTS

    def __str__(self) -> str:
        line = f"{self.severity}: {self.assumption}: {self.finding}."
        return line if self.severity == "pass" else f"{line} {self.message} {self.remedy}".strip()


def fails_if(has_failed: object) -> Severity:
    return "fail" if has_failed else "pass"


def unless_forced_off(fit: Optimum, remedy: str, *parts: str) -> str:
    """A remedy; or, if a part that is meant for the fault was forced off, to allow that."""
    for part in parts:
        if part in fit.data.parts_off:
            return f"Take `{part}` out of `parts_off`, so that the model can allow for that."
    return remedy

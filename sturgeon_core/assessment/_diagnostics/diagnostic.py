"""What a check reports."""

from dataclasses import dataclass
from typing import Literal

RESULTS = ("abundance", "trend", "recruitment_ratio", "natural_mortality", "forecast")
SOURCES = {
    "untagged": "untagged fish",
    "recaptures": "recaptures",
    "growth": "growth of tagged fish",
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

"""Test whether the fitted model's answer can be trusted."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from sturgeon_core.assessment import Diagnostic, Status
from sturgeon_core.assessment._diagnostics import RESULTS, diagnose, standard_errors_moved
from sturgeon_core.assessment._sensitivity import MORE_LOSS, NO_LOSS
from sturgeon_core.estimate import _unmeasured
from sturgeon_core.inputs.parameters import Parameters
from sturgeon_core.studies.evidence import tags
from sturgeon_core.studies.findings import Finding, Log
from sturgeon_core.studies.river_assessment import _parts
from sturgeon_core.studies.river_assessment.model import Fitted, Leaning
from sturgeon_core.studies.river_assessment.records import Records


@dataclass(frozen=True)
class Check:
    """One test: what it asks, what it `found`, and if it failed, the `doubt` and its `remedy`.

    A failure withholds the results that it `affects`.
    """

    name: str
    found: str
    has_failed: bool
    doubt: str
    remedy: str
    affects: tuple[str, ...] = RESULTS


@dataclass(frozen=True)
class Checked(Finding):
    """Every check that the data allowed; and the `conditions` on an answer that hints at a die-off.

    Where fish come and go, their count leans on tag loss. It would be `without_tag_loss` if no tags
    were lost, and `with_more_loss` if another `SUPPOSED_LOSS` were.
    """

    checks: list[Check] = field(default_factory=list)
    conditions: list[str] = field(default_factory=list)
    without_tag_loss: float | None = None
    with_more_loss: float | None = None

    @property
    def failed(self) -> list[Check]:
        """Those that withhold the answer."""
        return self.against("abundance")

    def against(self, result: str) -> list[Check]:
        """Those that withhold one result, such as "trend"."""
        return [check for check in self.checks if check.has_failed and result in check.affects]


def check(
    records: Records,
    fitted: Fitted,
    leans: Leaning,
    events: pd.DataFrame | None,
    settings: Parameters,
) -> Checked:
    """The fit's own diagnostics, and those that need the rows of the table."""
    if not (fitted.fit and fitted.status) or records.captures is None:
        return Checked()
    log = Log()
    checks = [_of_lengths(records.gap)] if records.gap.share else []
    conditions = _parts.conditions(fitted.fit.current)
    for diagnostic in diagnose(fitted.fit.current, fitted.status, leans):
        if diagnostic.severity == "condition":
            conditions.append(diagnostic.message)
            continue
        if diagnostic.severity == "caution":
            log.caution(diagnostic.message)
        checks.append(_as_check(diagnostic))
    if records.doubtful is not None:
        checks.append(_of_doubtful_rows(fitted.status, leans))
    has_zones = events is not None and "zone" in events and events.zone.nunique() > 1
    if has_zones and not fitted.fit.data.zones:
        checks += _of_zones(fitted.status, events, settings)
    if fitted.status.present is None:
        return Checked(checks, conditions, log=log)
    counts = leans.moves.get("abundance", {})
    return Checked(checks, conditions, counts.get(NO_LOSS), counts.get(MORE_LOSS), log=log)


def _as_check(diagnostic: Diagnostic) -> Check:
    return Check(
        name=diagnostic.assumption,
        found=diagnostic.finding,
        has_failed=diagnostic.severity == "fail",
        doubt=diagnostic.message,
        remedy=diagnostic.remedy,
        affects=diagnostic.affects,
    )


def _of_lengths(gap: _unmeasured.Gap) -> Check:
    return Check(
        name="Unmeasured fish are like the rest",
        found=f"{gap.share:.0%} have no length; {gap.sizes or 'no sign that they differ'}",
        has_failed=gap.distorts_sizes,
        doubt=gap.words,
        remedy=_unmeasured.REMEDY,
    )


def _of_doubtful_rows(status: Status, leans: Leaning) -> Check:
    moved = standard_errors_moved(status, leans, "doubtful")
    finding = "no comparable fit with them"
    if np.isfinite(moved):
        finding = f"estimates move by up to {moved:.1f} standard errors"
    return Check(
        name="Doubtful rows do not matter",
        found=finding,
        has_failed=not moved < 0.5,
        doubt="The answer depends on rows of `tag_events` that cannot all be true.",
        remedy="Correct them, or set `doubtful_rows` to leave_out or keep.",
    )


def _of_zones(status: Status, events: pd.DataFrame, settings: Parameters) -> list[Check]:
    """Where the model pools the zones, the census of `evidence.tags` follows fish among them."""
    census = tags.count(events, settings.changed(reference_length_cm=status.least_cm)).all_fish
    if not census or census[-1].doubts:
        return []
    by_zone = census[-1]
    pooled = status.by_year.set_index(["origin", "year"]).loc["all", by_zone.year]
    doubt = f"Estimated by zone, abundance in {by_zone.year} is {by_zone.words()}, so effort was uneven."
    remedy = "Give each capture a `zone`, and keep `zones` out of `parts_off`."
    ratio = by_zone.value / pooled.estimate
    is_apart = by_zone.low > pooled.estimate and by_zone.value > pooled.high
    return [
        Check(
            "Pooling the zones causes no bias",
            f"{ratio - 1:+z.0%} if estimated by zone",
            is_apart,
            doubt,
            remedy,
        )
    ]

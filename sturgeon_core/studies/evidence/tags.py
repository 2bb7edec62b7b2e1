"""What a river's tags show, with the doubts that attend it."""

from dataclasses import dataclass, field, replace

import pandas as pd

from sturgeon_core._reuse import reused
from sturgeon_core.estimate import tag_census, tag_loss
from sturgeon_core.inputs.parameters import Parameters
from sturgeon_core.inputs.tag_codes import code_columns
from sturgeon_core.studies.evidence.life_history import sound
from sturgeon_core.studies.findings import Estimate, Finding, Log

_FIRST_REAL_YEAR = 1000  # earlier times only count occasions
# Uneven catchability and lost tags often pass the checks, and always lower the count and raise the
# deaths. These allowances are calibrated to the faults of that kind in `benchmarks/designs/tags.py`.
_UNCOUNTED, _NOT_DEAD = 0.25, 0.02
_LEANING = f"""Unequal catchability and tag loss can go undetected. To allow for them, the upper limit of
    abundance is raised by {_UNCOUNTED:.0%} and the lower limit of mortality is reduced by {_NOT_DEAD:g}."""


@dataclass(frozen=True)
class Tags(Finding):
    """Total mortality; all fish and wild fish by year; and the fish `removed` each year.

    `failures` says why any of these is missing. `share_counted` of the captures reach the least length.
    """

    mortality: Estimate | None = None
    all_fish: list[Estimate] = field(default_factory=list)
    wild: list[Estimate] = field(default_factory=list)
    recruitment: tag_census.Recruitment = "unknown"
    least_length_cm: float | None = None
    has_origin: bool = False
    has_hatchery_fish: bool = False
    removed: pd.Series = field(default_factory=lambda: pd.Series(dtype=float))
    method: str = ""
    failures: list[str] = field(default_factory=list)
    share_counted: float = 1.0


@reused
def count(events: pd.DataFrame | None, settings: Parameters) -> Tags:
    """Fit and check the model that the tags support. No answer may turn on a doubtful row."""
    if events is None:
        return Tags()
    found = _count(events, settings)
    if "doubtful" not in events or _agree(found, _count(sound(events), settings)):
        return found
    why = """The mark-recapture estimates depend on rows that cannot all be true. Correct them, or set
        `doubtful_rows` to leave_out or keep."""
    found.log.caution(why := " ".join(why.split()))

    def doubted(each: Estimate) -> Estimate:
        return replace(each, doubts=(why, *each.doubts))

    fish, wild = ([*map(doubted, series)] for series in (found.all_fish, found.wild))
    deaths, failures = found.mortality and doubted(found.mortality), [why, *found.failures]
    return replace(
        found, mortality=deaths, all_fish=fish, wild=wild, recruitment="unknown", failures=failures
    )


def _agree(one: Tags, other: Tags) -> bool:
    """Whether both give the same statements, to a quarter of each interval's half-width."""
    ones, others = ([t.mortality, *t.all_fish[-1:], *t.wild[-1:]] for t in (one, other))
    if len(ones) != len(others) or one.recruitment != other.recruitment:
        return False
    return all(
        (a.year, bool(a.doubts)) == (b.year, bool(b.doubts))
        and 8 * abs(a.value - b.value) <= b.high - b.low
        if a and b
        else a is b
        for a, b in zip(ones, others, strict=True)
    )


def loss_by_kind(events: pd.DataFrame, log: Log) -> dict[str, Estimate]:
    """The rate of loss of each kind of tag, where there are several."""
    kinds, found = code_columns(events), {}
    for kind in kinds:
        with log.attempt(f"The loss of {kind}"):
            loss = tag_loss.fit_loss(events, kind, [each for each in kinds if each != kind])
            about = f"{loss.lost:.0f} lost or unread in {loss.spells:.0f} recaptures of double-tagged fish"
            found[kind] = Estimate(
                f"Loss of {kind}", loss.rate, loss.low, loss.high, about, "tag_events"
            )
    return found


def _count(events: pd.DataFrame, settings: Parameters) -> Tags:
    log, found = Log("tag_events"), None
    losses = list(loss_by_kind(events, log).values())
    log.estimates += losses
    with log.attempt("The tags give no estimate"):
        found = tag_census.census(
            events,
            times=settings.occasion_times,
            per_year=settings.occasions_per_year,
            period_starts=settings.period_starts or (),
            reference_length_cm=settings.reference_length_cm,
            entries=not settings.recruitment_failed,
            gain=settings.vulnerability_gain,
        )
    if found is None:
        log.cautions += log.warnings
        return Tags(failures=log.warnings, log=log)
    if found.captures.times[0] < _FIRST_REAL_YEAR and not settings.occasion_times:
        log.caution("""The capture histories have no years, so occasions are taken to be a year apart.
            Give `occasion_times` if they were not.""")
    log.warnings += found.notes
    failures = [found.reasons[name] for name in ("mortality", "abundance") if name in found.reasons]
    if reasons := dict.fromkeys([*found.doubts, *failures]):
        log.caution(
            f"The tags fail a check, so some of their estimates are not used. {' '.join(reasons)}"
        )
    sizes = (
        f"at least {found.least_length_cm:g} cm" if found.least_length_cm else "the sizes caught"
    )
    is_mixed, deaths = "other" in found.captures.group_names, None
    if z := found.mortality:
        since = z.year if (z.year or 0) > _FIRST_REAL_YEAR else None
        deaths = Estimate(
            "Total mortality",
            z.value,
            max(z.low - _NOT_DEAD, 0),
            z.high,
            f"fish of {sizes}",
            "tag_events",
            z.doubts,
            since,
        )
    about = f"{'wild and hatchery' if is_mixed else 'wild'} fish of {sizes}"
    if found.wild_by_year is None:
        about = f"fish of {sizes} and of any origin"
    fish = _by_year("Abundance", found.by_year, found.abundance, about)
    wild = _by_year(
        "Wild abundance", found.wild_by_year, found.wild_abundance, f"wild fish of {sizes}"
    )
    if is_mixed and not wild:
        failures.append(found.reasons["wild_abundance"])
    killed = (
        events.date.dt.year[events.removed == 1] if "removed" in events else pd.Series(dtype=int)
    )
    recruitment, lost = found.recruitment, min((each.value for each in losses), default=0)
    if recruitment == "continues" and found.entry_rate and found.entry_rate.low < 1.5 * lost:
        recruitment = "unknown"
        log.warn("Tag loss is high enough to explain most of the apparent recruitment.")
    counts = deaths, fish, wild if is_mixed else fish, recruitment, found.least_length_cm
    origins = found.wild_by_year is not None, is_mixed
    share = (
        (events.length_cm.dropna() >= found.least_length_cm).mean() if found.least_length_cm else 1
    )
    method = f"{found.method} {_LEANING}"
    return Tags(*counts, *origins, killed.value_counts(), method, failures, share, log=log)


def _by_year(
    quantity: str, table: pd.DataFrame | None, last: tag_census.Estimate | None, about: str
) -> list[Estimate]:
    """The estimates up to the last firm one, whose doubts they all share."""
    if table is None or last is None:
        return []
    return [
        Estimate(
            quantity,
            row.estimate,
            row.low,
            row.high * (1 + _UNCOUNTED),
            about,
            "tag_events",
            last.doubts,
            row.year if row.year > _FIRST_REAL_YEAR else None,
        )
        for row in table[table.year <= last.year].itertuples()
    ]

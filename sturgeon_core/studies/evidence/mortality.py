"""Every estimate of a river's mortality, and the part of it that is natural."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from sturgeon_core.estimate.likelihood import Z95
from sturgeon_core.inputs.parameters import Parameters
from sturgeon_core.models.slot_fishery import fishing_mortality
from sturgeon_core.studies.evidence.abundance import Abundance
from sturgeon_core.studies.evidence.nets import Rewards
from sturgeon_core.studies.evidence.tags import Tags
from sturgeon_core.studies.findings import Estimate, Finding, Log

_NO_HARVEST = """Natural mortality is taken to equal the estimated total mortality, which also includes
    any fishing, emigration and tag loss. Give `observed_exploitation` (0 if there was no fishery), or
    a `catch_history` for the years of tagging."""


@dataclass(frozen=True)
class Mortality(Finding):
    """The `total` rate in use and its `natural` part, if a sound estimate exists; else the `doubts`.

    `exploitation` is the harvest that was taken off, or None if nothing is known of one.
    """

    total: Estimate | None
    natural: Estimate | None
    exploitation: float | None
    rewards: Rewards
    doubts: list[str]


def compare(
    tagged: Tags,
    by_age: Finding,
    rewards: Rewards,
    fish: Abundance,
    field: Parameters,
    given: Collection[str],
) -> Mortality:
    """Offer the tags' mortality, or else that of the ages, less what fishing took."""
    found = [*filter(None, [tagged.mortality]), *by_age.log.estimates]
    sound, natural = [each for each in found if not each.doubts], None
    total, taken = next(iter(sound), None), rewards.taken.mean if rewards.taken else fish.harvested
    taken = field.observed_exploitation if "observed_exploitation" in given else taken
    tables = [each.source for each in sound[:1] or found] or [*by_age.log.tables, "tag_events"]
    log = Log(*tables, *["reward_tags"] * bool(rewards.survey))
    log.warnings += by_age.log.warnings + rewards.log.warnings
    log.estimates += found
    doubts = (
        [doubt for each in found for doubt in each.doubts] + tagged.failures + by_age.log.cautions
    )
    for each in (each for each in by_age.log.estimates if each.doubts):
        say = log.warn if total else log.caution
        say(f"The ages give no usable mortality. {' '.join(each.doubts)}")
    if len(sound) > 1 and sound[0].conflicts(sound[1]):
        log.caution(f"""Estimates of total mortality conflict: the tags give {sound[0].words()},
            but the catch curve gives {sound[1].words()}. The estimate from tags is used, since a catch
            curve also reflects past fishing and recruitment.""")
    if total and (taken or 0) >= -np.expm1(-total.value):
        doubts = [
            f"An exploitation rate of {taken:.1%} a year leaves none of the total mortality to natural causes."
        ]
        log.caution(f"{doubts[0]} So that mortality, {total.words()}, is not used.")
    elif total:
        natural = _natural(total, taken or 0)
        _offer(log, total, natural, taken, field, given)
    if rewards.taken:
        log.offer(exploitation=rewards.taken.mean, observed_exploitation=rewards.taken.mean)
    return Mortality(total, natural, taken, rewards, [] if natural else doubts, log=log)


def _natural(total: Estimate, taken: float) -> Estimate:
    fishing = fishing_mortality(taken, np.exp(-total.value))
    value, low, high = (max(rate - fishing, 0) for rate in (total.value, total.low, total.high))
    return Estimate(
        "Natural mortality",
        value,
        low,
        high,
        f"total, less exploitation of {taken:.1%} a year",
        total.source,
    )


def _offer(
    log: Log,
    total: Estimate,
    natural: Estimate,
    taken: float | None,
    field: Parameters,
    given: Collection[str],
) -> None:
    log.estimates += [natural] * bool(taken)
    note, survival = _NO_HARVEST * (taken is None), np.exp(-natural.value)
    values = {"observed_survival": np.exp(-total.value), "observed_exploitation": taken}
    if "natural_mortality" not in given:
        log.offer(["observed_survival"], note, natural_mortality=natural.value)
    log.offer(["observed_survival"], "", **values)
    error = survival * (natural.high - natural.value) / Z95
    log.offer(["adult_mortality"], note, adult_mortality=1 - survival, adult_mortality_se=error)
    typed = {
        "natural_mortality": field.natural_mortality,
        "adult_mortality": -np.log1p(-(field.adult_mortality or 0)),
    }
    for name, rate in typed.items():
        if name in given and (rate > natural.high or (rate < natural.low and taken is not None)):
            log.caution(f"""Estimates of natural mortality conflict: your `{name}` is an
                instantaneous rate of {rate:.3g}, but `{total.source}` gives {natural.words()}. Yours is
                used.""")
            break

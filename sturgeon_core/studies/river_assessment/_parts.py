"""The results and the words for the parts that a model has beyond the simplest."""

import itertools
from dataclasses import replace

import numpy as np
import pandas as pd

from sturgeon_core.assessment import Fit
from sturgeon_core.assessment._part_names import OF_TABLES
from sturgeon_core.assessment._parts.die_off import DieOff
from sturgeon_core.assessment._parts.growth import GROWTH_RATIO
from sturgeon_core.assessment._parts.length_mortality import MORTALITY_EXPONENT
from sturgeon_core.assessment._parts.mortality_change import MortalityChange
from sturgeon_core.assessment._parts.transients import TRANSIENTS
from sturgeon_core.assessment._parts.unequal_catchability import CATCHABILITY_SD
from sturgeon_core.studies.findings import Estimate, Log
from sturgeon_core.wording import in_words, rounded

_SOURCE = "river_assessment"
_LITTLE_EXCHANGE = 0.25  # of apparent mortality
_VERY_UNEQUAL = 0.45  # the SD of log catchability
_DIFFERENT = 0.3  # as a log ratio
_POOR_GUIDE = 0.5
_NEEDS = {
    "hatchery_mortality": "hatchery fish in the tags' `origin`",
    **dict.fromkeys(["size_movement", "zone_selectivity"], "zones"),
    **dict.fromkeys(["size_mortality", "yearly_mortality"], "`natural_mortality` to be left out"),
}
_QUANTITIES = {
    CATCHABILITY_SD: "SD of log catchability",
    TRANSIENTS: "Passing fish for each resident",
}
# The parameters that a reader could take for biology, by the first word of their names.
_BIOLOGY = (
    "die_off",
    "movement_odds",
    "share_away",
    "refuge_mixing",
    "immigration",
    "hatchery_mortality_ratio",
    "period_mortality_ratio",
    "mortality_ratio",
    GROWTH_RATIO,
    MORTALITY_EXPONENT,
    *_QUANTITIES,
)


def _parameter(fit: Fit, name: str) -> pd.Series:
    return fit.parameters.xs(name).iloc[0]


def _estimate(quantity: str, limits: pd.Series, about: str, year: int | None = None) -> Estimate:
    value, low, high = map(float, limits[["estimate", "low", "high"]])
    return Estimate(quantity, value, low, high, about, _SOURCE, year=year)


def _sized_die_offs(fit: Fit) -> list[DieOff]:
    sized = [each for each in fit.model.die_offs if _parameter(fit, each.name).is_determined]
    return sorted(sized, key=lambda die_off: die_off.before)


def estimates(fit: Fit, stated: dict[str, Estimate]) -> dict[str, Estimate]:
    """The `stated` estimates, and those of the parts that the data determine."""
    stated = dict(stated)
    if die_offs := _sized_die_offs(fit):
        largest = max(die_offs, key=lambda die_off: fit.population.values[die_off.name])
        share = _parameter(fit, largest.name)
        stated["die_off"] = _estimate(
            "Share lost in the die-off", share, "all fish", largest.before
        )
    for name, quantity in _QUANTITIES.items():
        if fit.is_estimated(name) and _parameter(fit, name).is_determined:
            stated[name] = _estimate(quantity, _parameter(fit, name), "the sizes tagged")
    if fit.status.immigration is not None:
        about = stated["abundance"].about
        stated["immigration"] = _estimate(
            "Immigrants a year, per fish", fit.status.immigration, about
        )
        if "natural_mortality" in stated:
            stated |= _apart_from_emigration(stated.pop("natural_mortality"), stated["immigration"])
    return stated


def _apart_from_emigration(apparent: Estimate, immigration: Estimate) -> dict[str, Estimate]:
    """Where fish arrive, as many may leave, and no tag tells those from the dead."""
    rates = {"apparent_mortality": replace(apparent, quantity="Deaths and departures")}
    if immigration.value < _LITTLE_EXCHANGE * apparent.value:
        rates["natural_mortality"] = replace(apparent, low=max(apparent.low - immigration.value, 0))
    return rates


def of_die_offs(fit: Fit) -> str:
    """The headline's sentence on them, if there were any."""
    losses = []
    for die_off in _sized_die_offs(fit):
        share = _parameter(fit, die_off.name)
        losses.append(f"""{share.estimate:.0%} of the fish ({share.low:.0%} to {share.high:.0%}) between
            the surveys of {die_off.before} and {die_off.after}""")
    if not losses:
        return ""
    return f"Beyond the usual deaths, a die-off or an exodus took {', and '.join(losses)}."


def conditions(fit: Fit) -> list[str]:
    """What must be true for the choice of parts to be right, where the data do not settle that."""
    texts = [
        f"the signs of {part} are misleading, as `parts_off` supposes" for part in fit.overruled
    ]
    if forced := [trial.part for trial in fit.trials if trial.is_forced]:
        texts.append(f"the river has {in_words(forced)}, as you gave")
    kept = [place for place, trial in enumerate(fit.trials) if trial.is_kept]
    for before, place in itertools.pairwise(kept):
        if fit.trials[place].is_doubtful:
            without = rounded(fit.parts_tried.abundance[before])
            part = fit.trials[place].part
            texts.append(f"there was {part} (without one, the count would be about {without})")
    if fit.model.transients and fit.model.unequal_catchability:
        texts += _if_not_passing(fit)
    return texts + _of_ties(fit)


def _of_ties(fit: Fit) -> list[str]:
    """Two parts may explain the data about equally well, and tell different stories."""
    kept = {trial.part for trial in fit.trials if trial.is_kept}
    tried = fit.parts_tried
    texts: dict[str, str] = {}
    for place, trial in enumerate(fit.trials):
        if trial.tied_with is None or trial.part in kept or not tried.is_kept[trial.tied_with]:
            continue
        loser = tried.iloc[place]
        winner = tried.iloc[trial.tied_with]
        is_of_deaths = trial.fit.model.die_offs != fit.trials[trial.tied_with].fit.model.die_offs
        if abs(np.log(loser.abundance / winner.abundance)) > _DIFFERENT:
            otherwise = f"the count would be about {rounded(loser.abundance)}"
        elif (
            is_of_deaths
            and abs(np.log(loser.natural_mortality / winner.natural_mortality)) > _DIFFERENT
        ):
            otherwise = f"the usual mortality would be about {loser.natural_mortality:.2f}"
        else:
            continue
        text = f"the tags show {winner.part} and not {loser.part} (with which {otherwise})"
        texts.setdefault(winner.part, text)
    return list(texts.values())


def _if_not_passing(fit: Fit) -> list[str]:
    """Among fish that differ much in catchability, the hardest to catch look as if they passed through."""
    if fit.population.values[CATCHABILITY_SD] < _VERY_UNEQUAL:
        return []
    text = "the fish that are caught only once pass through, and are not residents that are hard to catch"
    models = [trial.fit.model for trial in fit.trials]
    as_residents = [bool(model.unequal_catchability and not model.transients) for model in models]
    if any(as_residents):
        count = rounded(fit.parts_tried.abundance[as_residents].iloc[-1])
        text += f" (the count would then be about {count})"
    return [text]


def note(fit: Fit, log: Log) -> None:
    """What each part means for the results, and what the data leave undetermined."""
    model = fit.model
    values = fit.population.values
    for part in fit.data.parts_on:
        if part not in fit.parts:
            needs = OF_TABLES.get(part) or _NEEDS.get(part, "more seasons of tags")
            log.caution(f"`parts_on` has `{part}`, but the model does not. It needs {needs}.")
    if fit.data.effort is not None and values.effort_extra_cv > _POOR_GUIDE:
        log.caution(f"""`survey_effort` is a poor guide: the catch of a unit of it varies with a CV of
            {values.effort_extra_cv:.0%}. Check that its unit is the same in every year.""")
    if "size_mortality" in fit.parts:
        small_cm, large_cm = fit.data.small_cm, fit.data.large_cm
        small, large = model.mortality.at(np.array([small_cm, large_cm]), values, fit.data)
        log.warn(f"""Mortality depends on size: it is {small:.3f} a year at {small_cm:.0f} cm, and
            {large:.3f} at {large_cm:.0f} cm. `natural_mortality` is the mean over the fish counted.""")
    for change in model.mortality_changes:
        if isinstance(change, MortalityChange):
            log.warn(f"""Until {change.year}, mortality was {values[change.name]:.0%} of its later rate.
                `natural_mortality` and the forecast have the last rate.""")
        else:
            log.warn("""Mortality varied from year to year. `natural_mortality` and the forecast have its
                level of the last five years.""")
    if model.die_offs:
        log.warn("`natural_mortality` and the forecast are for ordinary years, with no die-off.")
    if model.growth.period_starts:
        earlier = [
            f"{ratio:.0%} until {year}"
            for ratio, year in zip(values[GROWTH_RATIO], model.growth.period_starts, strict=True)
        ]
        log.warn(f"""Growth has changed. As a share of its recent rate, which the forecast uses, it was
            {in_words(earlier)}.""")
    if model.immigration:
        log.caution(_of_immigrants(fit))
    if undetermined := _undetermined(fit):
        log.warn(f"""The data do not determine {in_words(undetermined)}. Those values rest on their
            priors, and say nothing about the river.""")


def _of_immigrants(fit: Fit) -> str:
    cause = "They are immigrants, or fish that lost their tags; double tags would tell which."
    if fit.data.tag_loss:
        cause = "The known tag loss is allowed for, so they are taken to be immigrants."
    return f"""Untagged fish appear at sizes that recruitment cannot explain. {cause} As many may leave,
        so `apparent_mortality` is the rate of deaths and departures together, and natural mortality may
        be much lower. In the forecast they go on arriving in proportion to the stock."""


def _undetermined(fit: Fit) -> list[str]:
    table = fit.parameters
    loose = table[~table.is_fixed & ~table.is_determined].index
    return [
        f"`{name}` ({label})" if label else f"`{name}`"
        for name, label in loose
        if name.split()[0] in _BIOLOGY
    ]

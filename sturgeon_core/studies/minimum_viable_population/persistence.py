"""The viable size from a model of whole fish, and the effects of being few that it holds."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from sturgeon_core.inputs.parameters import Parameters
from sturgeon_core.models import allee, viability
from sturgeon_core.studies.findings import Finding, Log, or_nan

KMS = (10, 30, 50, 70, 90, 130, 170, 210, 290)
STARTS = (50, 100, 200, 500, 1000, 2000, 6000, 10000)
SHARES = (0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.6, 1)
VIABLE = 0.9


@dataclass(frozen=True)
class Scarcity(Finding):
    """By spawners: the share of females with 0-3 mates, and of eggs fertilised.

    By females and cycle: the chance that some year, or a given year, has no spawner.
    """

    mates: pd.DataFrame
    fertilised: pd.Series
    some_year: pd.DataFrame
    given_year: pd.DataFrame


def scarcity(mate_clumping: float, half_males: float) -> Scarcity:
    """Fertilisation and blank years as spawners grow few."""
    spawners, females = np.geomspace(1, 1000, 40), range(1, 61)
    mates = pd.DataFrame(allee.mates(spawners[:, None], mate_clumping).pmf(range(4)), spawners)
    fertilised = pd.Series(
        {n: allee.mean_fertilised(n, mate_clumping, half_males) for n in spawners}
    )
    some, given = (
        pd.DataFrame({k: [float(risk(n, k)) for n in females] for k in (3, 5, 10)}, females)
        for risk in (allee.risk_of_a_blank_year, allee.yearly_risk)
    )
    return Scarcity(mates, fertilised, some, given)


def persists(p: Parameters, km: float, start: float, **changes: float) -> tuple[float, float]:
    """The chance that a reach keeps any fish, and its standard error."""
    reach, rng = p.changed(reach_km=km, **changes).make(viability.Reach), p.generator("viability")
    return viability.persistence(
        viability.simulate(reach, int(start), p.projection_years, p.replicates, rng)
    )


def by_reach(p: Parameters, starts: Sequence[float] = STARTS, **changes: float) -> pd.DataFrame:
    """Persistence by the reach's length (rows) and the starting fish (columns)."""
    return pd.DataFrame(
        [[persists(p, km, n, **changes)[0] for n in starts] for km in KMS], KMS, starts
    )


def by_frequency(p: Parameters) -> pd.DataFrame:
    """Persistence of the largest start by length (rows) and share of years with recruits (columns)."""
    return pd.DataFrame(
        {s: by_reach(p, STARTS[-1:], spawning_year_fraction=s).iloc[:, 0] for s in SHARES}
    )


def least(chances: pd.Series) -> float:
    """The least value of the index that is viable; NaN if none is."""
    return or_nan(viability.least_that_persists, chances.index, chances, VIABLE)


def threshold(chances: pd.Series) -> str:
    """The same in words, to two digits."""
    if np.isnan(found := least(chances)):
        return f"more than {chances.index[-1]:,}"
    return (
        f"at most {found:,.0f}"
        if found == chances.index[0]
        else f"about {float(f'{found:.2g}'):,.0f}"
    )


@dataclass(frozen=True)
class OwnReach(Finding):
    """The reach's viable size, and the persistence of its present fish with its standard error."""

    size: float | None
    present: tuple[float, float] | None


def own_reach(p: Parameters) -> OwnReach | None:
    """The viability of a reach of `reach_km`, if that was given."""
    if not p.reach_km:
        return None
    log, size, present, sizes = Log(), None, None, np.geomspace(10, 1e6, 21).round()
    with log.attempt("The viable size of your reach", "reach_mvp"):
        chances = [persists(p, p.reach_km, n)[0] for n in sizes]
        log.result(reach_mvp=(size := viability.least_that_persists(sizes, chances, VIABLE)))
    if p.abundance_estimate:
        present = persists(p, p.reach_km, p.abundance_estimate)
        log.result(reach_persistence=present[0])
    return OwnReach(size, present, log=log)

"""How fast tags are lost, from fish that carried two kinds."""

import numpy as np
import pandas as pd
from scipy import optimize, special

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.estimate.likelihood import Z95

_LEAST_FISH = 10
_LEAST_YEARS = 0.5
_FASTEST = 5.0


def fit_loss(events: pd.DataFrame, kind: str, others: list[str]) -> pd.Series:
    """The instantaneous yearly `rate` at which one kind is lost, with profile limits.

    `events` has `tag`, `date` and a column of codes for each kind, "" for none and NaN for unknown. A
    spell between two captures counts if another tag lasted it, and if this kind was read on some
    recaptured fish that year.

    >>> fish = pd.DataFrame({"tag": range(20), "pit": "P", "floy": "F"})
    >>> first = fish.assign(date=pd.Timestamp(2001, 6, 1))
    >>> later = fish.assign(date=pd.Timestamp(2003, 6, 1), floy=["F", ""] * 10)
    >>> round(float(fit_loss(pd.concat([first, later]), "floy", ["pit"]).rate), 2)
    0.35
    """
    now = events.sort_values("date", kind="stable").reset_index(drop=True)
    before = now.groupby("tag")[["date", kind, *others]].shift()
    years = (now.date - before.date).dt.days / 365.25
    is_known = ((now[others] == before[others]) & (now[others] != "")).any(axis=1)
    had_it = before[kind].notna() & (before[kind] != "")
    was_read = (had_it & (now[kind] == before[kind])).groupby(now.date.dt.year).transform("any")
    spell = is_known & was_read & had_it & now[kind].notna() & (years >= _LEAST_YEARS)
    if spell.sum() < _LEAST_FISH:
        raise NotEstimableError(
            f"{spell.sum()} fish with both tags were caught again, and {_LEAST_FISH} are needed."
        )
    time, lost = years[spell].to_numpy(), (now[kind] != before[kind])[spell].to_numpy()

    def deviance(rate: float) -> float:
        return 2 * (rate * time[~lost].sum() - special.xlogy(lost, -np.expm1(-rate * time)).sum())

    best = optimize.minimize_scalar(deviance, bounds=(0, _FASTEST), options={"xatol": 1e-8})

    def limit(end: float) -> float:
        if deviance(end) - best.fun < Z95**2:
            return round(end, 8)
        return optimize.brentq(lambda rate: deviance(rate) - best.fun - Z95**2, best.x, end)

    found = {"rate": best.x * lost.any(), "low": limit(1e-12), "high": limit(_FASTEST)}
    return pd.Series(found | {"spells": len(time), "lost": lost.sum()})

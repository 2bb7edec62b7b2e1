"""The most harvest, the least stocking and the least recruitment that would meet the target."""

import bisect
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from sturgeon_core.models.forecast import MOST_EXPLOITATION
from sturgeon_core.studies.findings import Finding, Log
from sturgeon_core.studies.river_assessment.management import sentences
from sturgeon_core.studies.river_assessment.management.forecast import Forecast
from sturgeon_core.studies.river_assessment.management.outlook import Ground, Outlook

MOST_RELEASE = 1_000_000
_GROWN = 0.2  # the share of the first release that must have reached the size
# The values tried, from the least safe to the safest. Each is round, so an answer needs no rounding.
_TRIED: dict[str, Sequence[float]] = {
    "exploitation": [
        n / 1000 for n in (*range(round(1000 * MOST_EXPLOITATION), 20, -5), *range(20, -1, -1))
    ],
    "annual_release": [
        0,
        *(n * 10**power for power in range(5) for n in range(10, 100)),
        MOST_RELEASE,
    ],
    "recruitment_frequency": [n / 100 for n in range(101)],
}
_RESULTS = {
    "exploitation": "highest_exploitation",
    "annual_release": "smallest_release",
    "crowded": "smallest_crowded_release",
    "recruitment_frequency": "least_recruitment_frequency",
}
_LEVERS = {
    "exploitation": "exploitation",
    "annual_release": "release",
    "crowded": "crowded release",
    "recruitment_frequency": "frequency of recruitment",
}
RESULTS = tuple(_RESULTS.values())


@dataclass(frozen=True)
class Needed(Finding):
    """For each recruitment shown, the limit of each lever; None where no value meets the target.

    `crowded` is the release needed where `half_survival` fish a year halve their own survival.
    """

    limits: dict[str, dict[str, float | None]] = field(default_factory=dict)
    half_survival: float = 0.0


def is_too_soon(ground: Ground) -> bool:
    """Whether hardly any new release could count towards the target, so that a vast one would be needed.

    That answer would rest on the few fastest fish, whose growth the model does not know.
    """
    fit, gauge, target = ground.practice.fit, ground.biology.gauge, ground.target
    sizes = fit.river.year_class(fit.data.release_age + target.year - ground.from_year, 1)[-1]
    return bool(sizes @ (gauge.adult if target.adults else gauge.counted) < _GROWN)


def limit(ground: Ground, lever: str, follows_spawners: bool = False) -> float | None:
    """The least safe value of one lever that meets the target, with the rest of the plan as it is."""
    target = ground.target

    def is_enough(value: float) -> bool:
        plan = replace(ground.plan, **{lever: value})  # type: ignore[arg-type]
        return (
            target.met(ground.paths([plan], target.year, follows_spawners))[0, :, -1].mean()
            >= target.chance
        )

    tried = _TRIED[lever]
    if not is_enough(tried[-1]):
        return None
    if is_enough(tried[0]):
        return tried[0]
    if lever == "annual_release" and is_too_soon(ground):
        return None
    return tried[bisect.bisect_left(tried, True, 1, len(tried) - 1, key=is_enough)]


def with_crowding(release: float | None, half_survival: float, measured_at: float) -> float | None:
    """The release that gives as many survivors as `release` would uncrowded, rounded up.

    Survivors level off at those of `half_survival + measured_at` uncrowded fish.

    >>> with_crowding(5000, 10_000, 0), with_crowding(10_000, 10_000, 0)
    (10000, None)
    """
    if release is None or release <= measured_at:
        return release
    room, tried = half_survival + measured_at - release, _TRIED["annual_release"]
    needed = release * half_survival / room if room > 0 else np.inf
    return (
        tried[bisect.bisect_left(tried, needed * (1 - 1e-12))] if needed <= MOST_RELEASE else None
    )


def solve(outlook: Outlook, forecast: Forecast, half_survival: float | None) -> Needed:
    """Search each lever in turn. The results are those with level recruitment."""
    log = Log()
    if not (ground := outlook.ground) or half_survival is None:
        return Needed()
    roomy, found = replace(ground, practice=replace(ground.practice, half_survival=None)), {}
    for name in ["level", "follows spawners"][: 1 + forecast.shows_both]:
        each = {
            n: limit(roomy if n == "annual_release" else ground, n, name != "level") for n in _TRIED
        }
        each["crowded"] = with_crowding(
            each["annual_release"], half_survival, ground.practice.measured_at
        )
        found[name] = {lever: each[lever] for lever in _RESULTS}
    for lever, name in _RESULTS.items():
        if (value := found["level"][lever]) is None:
            odds = f"a chance of {ground.target.chance:.0%} of {sentences.target(ground)}"
            log.missing(f"No {_LEVERS[lever]} alone gives {odds}.", name, prominent=False)
        else:
            log.result(**{name: value})
    return Needed(found, half_survival, log=log)

"""The most harvest, the least stocking and the least recruitment that would meet the target."""

import bisect
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from sturgeon_core.assessment._projection import MOST_EXPLOITATION
from sturgeon_core.studies.findings import Finding, Log
from sturgeon_core.studies.river_assessment.management import forecast, sentences
from sturgeon_core.studies.river_assessment.management.forecast import Forecast
from sturgeon_core.studies.river_assessment.management.ground import Ground
from sturgeon_core.studies.river_assessment.management.outlook import Outlook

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
_FAILS = {
    "exploitation": "No exploitation rate meets it",
    "annual_release": f"No release of up to {MOST_RELEASE:,} meets it",
    "crowded": "No release meets it",
    "recruitment_frequency": "Not even a good year class every year meets it",
}
_TOO_SOON = "Too soon to say: few released fish could grow large enough in time"
RESULTS = tuple(_RESULTS.values())


@dataclass(frozen=True)
class Needed(Finding):
    """For each recruitment shown, the limit of each lever, or in words why it has none.

    `crowded` is the release needed where `half_survival` fish a year halve their own survival.
    `spawning_potential` is that at the highest exploitation.
    """

    limits: dict[str, dict[str, float | str]] = field(default_factory=dict)
    half_survival: float = 0.0
    spawning_potential: float | None = None


def is_too_soon(ground: Ground) -> bool:
    """Whether hardly any new release could count towards the target, so that a vast one would be needed.

    That answer would rest on the few fastest fish, whose growth the model does not know.
    """
    fit, gauge, target = ground.practice.fit, ground.biology.gauge, ground.target
    sizes = fit.population.year_class(fit.data.release_age + target.year - ground.from_year, 1)[-1]
    return bool(sizes @ (gauge.adult if target.adults else gauge.counted) < _GROWN)


def limit(ground: Ground, lever: str, follows_spawners: bool = False) -> float | str:
    """The least safe value of one lever that meets the target, with the rest of the plan as it is."""
    target = ground.target

    def is_enough(value: float) -> bool:
        plan = replace(ground.plan, **{lever: value})  # type: ignore[arg-type]
        return (
            target.met(ground.paths([plan], target.year, follows_spawners))[0, :, -1].mean()
            >= target.chance
        )

    tried = _TRIED[lever]
    if lever == "annual_release" and ground.practice.doubt:
        return "Not known"
    if is_enough(tried[0]):
        return tried[0]
    if lever == "annual_release" and is_too_soon(ground):
        return _TOO_SOON
    if not is_enough(tried[-1]):
        return _FAILS[lever]
    return tried[bisect.bisect_left(tried, True, 1, len(tried) - 1, key=is_enough)]


def with_crowding(release: float | str, half_survival: float, measured_at: float) -> float | str:
    """The release that gives as many survivors as `release` would uncrowded, rounded up.

    Survivors level off at those of `half_survival + measured_at` uncrowded fish.

    >>> with_crowding(5000, 10_000, 0), with_crowding(10_000, 10_000, 0)
    (10000, 'No release meets it')
    """
    if isinstance(release, str) or release <= measured_at:
        return release
    room, tried = half_survival + measured_at - release, _TRIED["annual_release"]
    if room <= 0 or (needed := release * half_survival / room) > MOST_RELEASE:
        return _FAILS["crowded"]
    return tried[bisect.bisect_left(tried, needed * (1 - 1e-12))]


def _limits(ground: Ground, half_survival: float, follows_spawners: bool) -> dict[str, float | str]:
    roomy = replace(ground, practice=replace(ground.practice, half_survival=None))
    found = {
        n: limit(roomy if n == "annual_release" else ground, n, follows_spawners) for n in _TRIED
    }
    found["crowded"] = with_crowding(
        found["annual_release"], half_survival, ground.practice.measured_at
    )
    return {lever: found[lever] for lever in _RESULTS}


def _differ(one: float | str, other: float | str) -> bool:
    if isinstance(one, str) or isinstance(other, str):
        return one != other
    return abs(one - other) > 0.1 * max(one, other)


def solve(outlook: Outlook, planned: Forecast, half_survival: float | None) -> Needed:
    """Search each lever in turn. The results are those with level recruitment."""
    log, ratio = Log(), None
    if (
        not (ground := outlook.ground)
        or half_survival is None
        or ground.target.year == ground.from_year
    ):
        return Needed()
    found = {"level": (level := _limits(ground, half_survival, False))}
    if not ground.biology.unsuited and (planned.shows_both or not is_too_soon(ground)):
        following = _limits(ground, half_survival, True)
        if planned.shows_both or any(map(_differ, level.values(), following.values())):
            found["follows spawners"] = following
    for lever, name in _RESULTS.items():
        if isinstance(value := level[lever], str):
            log.missing(
                f"The target is {sentences.target(ground)}. {value}.", name, prominent=False
            )
        else:
            log.result(**{name: value})
    if (rate := log.results["highest_exploitation"]) == MOST_EXPLOITATION:
        why = "The target does not limit harvest: `highest_exploitation` is only the most that was tried."
        log.missing(why, prominent=False)
    if rate and ground.harvest_is_known and not ground.biology.unsuited:
        plans = [replace(ground.plan, exploitation=rate)]
        ratio = forecast.spawning_potential(ground, plans, ground.paths(plans, ground.target.year))[
            0
        ]
    return Needed(found, half_survival, ratio, log=log)

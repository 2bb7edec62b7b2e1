"""The viability model, one fish at a time."""

import numpy as np

from sturgeon_core.models.viability import Reach


def fish_by_fish(reach: Reach, start: int, years: int, rng: np.random.Generator) -> int:
    """Fish left after one replicate. `rest` is each fish's years until it next spawns."""
    survival, fertilised = reach.survival, reach.fertilised
    age = rng.choice(reach.adult_age, start, p=reach.steady_ages) + 1
    is_female = rng.random(start) < 0.5
    interval = np.where(is_female, reach.female_interval, reach.male_interval)
    rest = np.where(age < reach.adult_age, reach.adult_age - age, rng.integers(interval))
    for _ in range(years):
        spawns = rest == 0
        females, spawners = np.count_nonzero(spawns & is_female), np.count_nonzero(spawns)
        yearlings = 0
        if 0 < females < spawners and rng.random() < reach.spawning_year_fraction:
            nearby = rng.gamma(spawners / reach.mate_clumping, reach.mate_clumping, females)
            mates = np.minimum(rng.poisson(nearby / 2), len(fertilised) - 1)
            hatched = fertilised[mates].sum() * reach.eggs_per_spawner * reach.egg_survival
            yearlings = rng.poisson(
                hatched / (1 + hatched / (reach.yearlings_per_km * reach.reach_km))
            )
        rest[spawns] = np.where(is_female[spawns], reach.female_interval, reach.male_interval)
        lives = rng.random(len(age)) < survival[np.minimum(age, reach.adult_age) - 1]
        age = np.concatenate([age[lives] + 1, np.ones(yearlings, int)])
        rest = np.concatenate([rest[lives] - 1, np.full(yearlings, reach.adult_age - 1)])
        is_female = np.concatenate([is_female[lives], rng.random(yearlings) < 0.5])
    return len(age)

"""The forecast against closed forms, for fish that grow by one class a year."""

from dataclasses import replace

import numpy as np
import pytest

from sturgeon_core.models.forecast import (
    MOST_EXPLOITATION,
    Futures,
    Gauge,
    Option,
    per_recruit,
    project,
    spawning_potential,
)
from sturgeon_core.models.length_structured import advance

CLASSES, YEARS, S, R = 12, 300, 0.9, 1000.0
AGE = np.arange(CLASSES)
SLOT = 1.0 * ((AGE >= 3) & (AGE < 6))
GAUGE = Gauge(1.0 * (AGE >= 3), 1.0 * (AGE >= 8), 1.0 * (AGE >= 8), 2.0 + 0 * AGE)


def steady(draws=1):
    """An unfished stock at equilibrium, whose last class holds all older fish."""
    growth, by_year = np.eye(CLASSES, k=1), np.ones((draws, YEARS + 1))
    growth[-1, -1] = 1
    wild = R * S**AGE / np.where(AGE == CLASSES - 1, 1 - S, 1)

    def each(value):
        return np.repeat(np.array(value, float)[None], draws, axis=0)

    return Futures(
        each([wild, 0 * wild]),
        each(growth),
        each([S, S]),
        each([AGE == 0] * 2),
        R * by_year,
        4 * R * by_year,
        np.random.default_rng(1).random(by_year.shape),
        0.5 * by_year,
        each(wild @ GAUGE.eggs),
    )


def run(years=YEARS, futures=None, before=(), **rule):
    return project(futures or steady(), GAUGE, [Option(SLOT, **rule)], years, before)


@pytest.mark.parametrize("u", [0, 0.05, 0.4])
def test_spawning_potential_is_the_chance_of_escaping_the_slot(u):
    assert spawning_potential(steady(), GAUGE, [Option(SLOT, u)])[0, 0] == pytest.approx(
        (1 - u) ** 3
    )


def test_spawning_potential_with_deaths_at_every_size():
    b = 0.02
    expected = (1 - b) ** 8 * (1 - S) / (1 - S * (1 - b))
    assert spawning_potential(steady(), GAUGE, [Option(SLOT, bycatch=b)])[0, 0] == pytest.approx(
        expected
    )


@pytest.mark.parametrize(("u", "release"), [(0, 0), (0.2, 0), (0.2, 600)])
def test_equilibrium_and_yield_are_geometric_sums(u, release):
    z, entering = S * (1 - u), R + 0.5 * release
    in_slot = entering * S**3 * (1 - z**3) / (1 - z)
    paths = run(exploitation=u, release=release)
    assert paths.fish[0, 0, -1] == pytest.approx(in_slot + entering * S**3 * z**3 / (1 - S))
    assert paths.adults[0, 0, -1] == pytest.approx(entering * S**8 * (1 - u) ** 3 / (1 - S))
    assert paths.wild[0, 0, -1] / paths.fish[0, 0, -1] == pytest.approx(R / entering)
    assert paths.catch[0, 0, -1] == pytest.approx(u * np.sqrt(S) * in_slot)
    assert paths.catch_kg[0, 0, -1] == pytest.approx(2 * paths.catch[0, 0, -1])
    held = entering * per_recruit(steady(), Option(SLOT, u))[0, 0] @ GAUGE.counted
    assert held == pytest.approx(paths.fish[0, 0, -1])


def test_recruits_that_follow_the_spawners_obey_euler_and_lotka():
    eggs = run(exploitation=0.2, follows_spawners=True).eggs[0, 0]
    rate = (float(eggs[-1]) / float(eggs[-51])) ** (1 / 50)
    assert 0.8**3 * (1 - S) / rate**9 / (1 - S / rate) == pytest.approx(1, rel=1e-4)
    assert run(follows_spawners=True).fish[0, 0, -1] == pytest.approx(run().fish[0, 0, 0])


def test_a_quota_is_taken_while_the_slot_can_give_it():
    assert run(30, quota=150).catch[0, 0] == pytest.approx(150)
    assert run(30, quota_kg=150).catch[0, 0] == pytest.approx(75)
    assert run(30, quota=1e6).exploitation[0, 0] == pytest.approx(MOST_EXPLOITATION)


def test_discards_die_without_adding_to_the_yield():
    clean, wasteful = run(1, exploitation=0.2), run(1, exploitation=0.2, discards=0.5 * (AGE >= 8))
    assert wasteful.catch[0, 0, 0] == clean.catch[0, 0, 0]
    lost = 0.1 * S * clean.adults[0, 0, 0]
    assert wasteful.adults[0, 0, 1] == pytest.approx(clean.adults[0, 0, 1] - lost)


def test_a_die_off_follows_its_years_count_even_before_the_options_start():
    fish = run(4, before=[Option(SLOT)] * 3, die_off=0.3, die_off_after=1).fish[0, 0]
    assert fish[:3] / fish[0] == pytest.approx([1, 1, 0.7])


def test_an_option_waits_for_the_years_on_record():
    paths = run(3, before=[Option(SLOT, quota=50), Option(SLOT, 0.1)], exploitation=0.3)
    assert paths.catch[0, 0, 0] == pytest.approx(50)
    assert paths.exploitation[0, 0, 1:] == pytest.approx([0.1, 0.3, 0.3])


def test_good_years_average_their_frequency_times_their_size():
    fish = run(100, steady(400), frequency=0.125).fish[0]
    assert fish[:, -1].mean() / fish[0, 0] == pytest.approx(0.5, abs=0.05)


def test_random_rivers_take_the_fits_own_step_whatever_the_company(rng, monkeypatch):
    base = steady(300)
    growth = rng.dirichlet(np.ones(CLASSES), base.growth.shape[:2])
    futures = replace(base, growth=growth, recruits=base.recruits * rng.random(base.recruits.shape))
    options = [Option(SLOT, u) for u in np.linspace(0, 0.5, 80)]
    together = project(futures, GAUGE, options, 6).fish
    assert (np.diff(together[..., -1], axis=0) < 0).all()
    monkeypatch.setenv("STURGEON_THREADS", "1")
    assert project(futures, GAUGE, options[-1:], 6).fish[0] == pytest.approx(together[-1], rel=1e-5)
    kept, entering = (
        np.tile(S * (1 - 0.5 * SLOT), (6, 1, 1)),
        futures.recruits[-1, :7, None, None] * (AGE == 0),
    )
    entering[0] = 0
    numbers = advance(futures.numbers[-1, :1], kept, entering[:-1] * kept, growth[-1]) + entering
    assert numbers[:, 0] @ GAUGE.counted == pytest.approx(together[-1, -1], rel=1e-5)

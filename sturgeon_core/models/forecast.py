"""Project draws of a length-structured population under several management options.

A year runs as in the fit: recruits and releases enter, the count, deaths with the catch midway,
and growth. Every option meets the same draws.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from sturgeon_core.models._checks import Floats
from sturgeon_core.models.draws import blocks, in_parallel
from sturgeon_core.models.length_structured import step, unchanging

MOST_EXPLOITATION = 0.95  # no quota can take more of the slot
_CELLS = 200_000  # in a block of draws: enough that the threads seldom wait for the interpreter


@dataclass(frozen=True)
class Futures:
    """Draws of a population and its future recruitment. Each array has draws on its first axis.

    The origins are wild and hatchery. Year 0 has the `numbers`, and its recruits are among them.
    """

    numbers: Floats  # by origin and class
    growth: Floats
    survival: Floats  # by origin, without fishing
    entry_sizes: Floats  # by origin and class
    recruits: Floats  # wild fish of age 1, by year
    good_year: Floats  # the same, if the year class succeeds
    dice: Floats  # by year; a year class succeeds if this is below the option's frequency
    stocked: Floats  # the fish that enter for each one released, by year
    parent_eggs: Floats  # the spawning output that gave the recent recruits

    def __len__(self) -> int:
        return len(self.numbers)

    def __getitem__(self, draws: slice) -> "Futures":
        return replace(self, **{f.name: getattr(self, f.name)[draws] for f in fields(self)})


@dataclass(frozen=True)
class Gauge:
    """What a fish of each class adds to the count, to the adults, to the eggs, and to a catch in kg."""

    counted: Floats
    adult: Floats
    eggs: Floats
    weight_kg: Floats


@dataclass(frozen=True)
class Option:
    """One way to manage the fish. `exploitation` and `release` may have a value for each draw.

    A `quota` in fish and `quota_kg` add to the exploitation of the `slot`. By class, `discards` die
    for each unit of exploitation, and the share `bycatch` die each year. With a `frequency`, a year
    class succeeds that often and otherwise fails. The share `die_off` die in the year `die_off_after`.
    """

    slot: Floats
    exploitation: Floats | float = 0.0
    quota: float = 0.0
    quota_kg: float = 0.0
    discards: Floats | float = 0.0
    bycatch: Floats | float = 0.0
    release: Floats | float = 0.0
    frequency: float = np.nan
    die_off: float = 0.0
    die_off_after: int = 0
    follows_spawners: bool = False

    def __getitem__(self, draws: slice) -> "Option":
        rate, fish = (
            v[draws] if isinstance(v, np.ndarray) else v for v in (self.exploitation, self.release)
        )
        return replace(self, exploitation=rate, release=fish)


@dataclass(frozen=True)
class Paths:
    """Each is by option, draw and year. A year's catch follows its count."""

    fish: Floats
    wild: Floats
    adults: Floats
    eggs: Floats
    catch: Floats
    catch_kg: Floats
    exploitation: Floats


class _Rules:
    """Options side by side, as arrays by any draw, then option, then any class."""

    def __init__(self, options: Sequence[Option], draws: int) -> None:
        def each(name: str, *shape: int) -> Floats:
            return np.array([np.broadcast_to(getattr(one, name), shape) for one in options])

        classes = len(options[0].slot)
        self.slot, self.spared = each("slot", classes), 1 - each("bycatch", classes)
        self.killed = (self.slot + each("discards", classes)) * self.spared
        self.exploitation, self.release = each("exploitation", draws).T, each("release", draws).T
        self.quota, self.quota_kg, self.frequency = map(each, ("quota", "quota_kg", "frequency"))
        self.die_off, self.die_off_after = each("die_off"), each("die_off_after")
        self.follows = each("follows_spawners")
        self.has_quota = bool(self.quota.any() or self.quota_kg.any())

    def escaping(self, exploitation: Floats) -> Floats:
        return self.spared - exploitation[..., None] * self.killed


def project(
    futures: Futures,
    gauge: Gauge,
    options: Sequence[Option],
    years: int,
    before: Sequence[Option] = (),
) -> Paths:
    """Years 0 to `years`. In the first of them, harvest and releases are those of `before`, one a year.

    >>> futures, ones = _ten_recruits_a_year(), np.ones(2)
    >>> paths = project(futures, Gauge(ones, ones, ones, ones), [Option(ones, 0.5)], years=2)
    >>> paths.fish[0, 0].round(1).tolist()
    [100.0, 50.0, 30.0]
    """
    rules = _Rules(options, len(futures))
    past = [_Rules([each], len(futures)) for each in before]
    is_stocked = futures.numbers[:, 1].any() or any(r.release.any() for r in [rules, *past])
    origins, classes = 2 if is_stocked else 1, futures.numbers.shape[-1]
    found = np.empty((len(fields(Paths)), len(options), len(futures), years + 1), np.float32)
    parts = blocks(len(futures), int(np.clip(_CELLS / len(options) / origins / classes, 1, 250)))

    def work(block: int) -> None:
        draws = parts[block]
        found[:, :, draws] = _block(futures, draws, origins, gauge, rules, past, years).T

    in_parallel(work, len(parts))
    return Paths(*found)


def _block(
    futures: Futures,
    draws: slice,
    origins: int,
    gauge: Gauge,
    rules: _Rules,
    past: list[_Rules],
    years: int,
) -> Floats:
    """The paths of some draws, by year, draw, option and measure."""
    drawn, options = futures[draws], len(rules.slot)
    numbers = np.repeat(drawn.numbers[:, :origins, None], options, axis=2)
    survival, sizes = drawn.survival[:, :origins], drawn.entry_sizes[:, :origins, None]
    small = slice(np.flatnonzero((sizes > 1e-12).any(axis=(0, 1, 2)))[-1] + 1)
    # Natural deaths are the same at every size, so they are taken with the growth, once for all options.
    living = survival[:, :, None, None] * drawn.growth[:, None]
    landed = np.stack([np.ones_like(gauge.weight_kg), gauge.weight_kg], axis=1)
    counts = np.stack([gauge.counted, gauge.adult, gauge.eggs], axis=1)
    found = np.empty((years + 1, len(drawn), options, len(fields(Paths))))
    entering, halfway = np.zeros((len(drawn), origins, options, 1)), np.sqrt(survival)[:, None]
    for year in range(years + 1):
        now, coming = (past[y] if y < len(past) else rules for y in (year, year + 1))
        by_origin = numbers @ counts
        fish, adults, eggs = np.moveaxis(by_origin.sum(axis=1), -1, 0)
        in_slot = (halfway @ numbers.reshape(len(drawn), origins, -1)).reshape(numbers[:, 0].shape)
        in_slot *= now.slot
        open_fish, open_kg = np.moveaxis(in_slot @ landed + 1e-9, -1, 0)
        rate = now.exploitation[draws] + np.minimum(
            now.quota / open_fish + now.quota_kg / open_kg, MOST_EXPLOITATION
        )
        measures = fish, by_origin[:, 0, :, 0], adults, eggs, rate * open_fish, rate * open_kg, rate
        found[year] = np.stack(measures, axis=-1)
        if year == years:
            break
        if year <= len(past) or now.has_quota:
            kept = now.escaping(rate)[:, None]
        numbers = step(numbers, kept, None, living)
        if (is_hit := (rules.die_off_after == year) & (rules.die_off > 0)).any():
            numbers[:, :, is_hit] *= 1 - rules.die_off[is_hit, None]
        born = drawn.good_year[:, year + 1, None] * (drawn.dice[:, year + 1, None] < now.frequency)
        born = np.where(np.isnan(now.frequency), drawn.recruits[:, year + 1, None], born)
        entering[:, 0, :, 0] = born * np.where(rules.follows, eggs / drawn.parent_eggs[:, None], 1)
        entering[:, 1:, :, 0] = (coming.release[draws] * drawn.stocked[:, year + 1, None])[:, None]
        numbers[..., small] += entering * sizes[..., small]
    return found


def per_recruit(futures: Futures, option: Option) -> Floats:
    """The fish in each class that one entering fish a year sustains, by draw and origin.

    Only the option's `exploitation`, `discards` and `bycatch` act.

    >>> per_recruit(_ten_recruits_a_year(), Option(np.ones(2), 0.5))[0, 0].round(2).tolist()
    [1.0, 0.67]
    """
    rules = _Rules([option], len(futures))
    kept = futures.survival[:, :, None] * rules.escaping(rules.exploitation)
    return np.array(
        [
            [unchanging(*each, growth) for each in zip(sizes, shares, strict=True)]
            for sizes, shares, growth in zip(futures.entry_sizes, kept, futures.growth, strict=True)
        ]
    )


def spawning_potential(futures: Futures, gauge: Gauge, options: Sequence[Option]) -> Floats:
    """The spawning potential ratio (SPR) of a wild recruit, by option and draw."""
    unfished, *fished = (
        per_recruit(futures, each)[:, 0] @ gauge.eggs
        for each in [Option(options[0].slot), *options]
    )
    return np.array(fished) / unfished


def _ten_recruits_a_year() -> Futures:
    """One draw of two classes, in which 80% survive, for the examples."""
    years, first = np.ones((1, 3)), np.array([[[1.0, 0], [1, 0]]])
    numbers, growth = np.array([[[10.0, 90], [0, 0]]]), np.array([[[0.0, 1], [0, 1]]])
    survival = np.full((1, 2), 0.8)
    return Futures(numbers, growth, survival, first, 10 * years, years, years, years, np.ones(1))

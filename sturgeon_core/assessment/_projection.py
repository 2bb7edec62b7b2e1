"""Project draws of a population under several management options, by the fit's own yearly step.

Every option meets the same draws. Fish are followed by origin and length: harvest does not depend on
whether a fish is within the survey's reach, and the sexes and zones are pooled.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from sturgeon_core.assessment import _year
from sturgeon_core.assessment._state import HATCHERY, WILD
from sturgeon_core.models._checks import Floats
from sturgeon_core.models.draws import blocks, in_parallel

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
    relative_mortality: Floats | None = None  # by origin and class, if M depends on length

    @property
    def survival_by_class(self) -> Floats:
        """By draw, origin and class, without fishing."""
        relative = np.ones(self.numbers.shape[-1])
        if self.relative_mortality is not None:
            relative = self.relative_mortality
        return self.survival[..., None] ** relative

    def __len__(self) -> int:
        return len(self.numbers)

    def __getitem__(self, draws: slice) -> "Futures":
        arrays = {name: array for name, array in vars(self).items() if array is not None}
        return replace(self, **{name: array[draws] for name, array in arrays.items()})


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
        def of_draws(value: Floats | float) -> Floats | float:
            return value[draws] if isinstance(value, np.ndarray) else value

        return replace(
            self, exploitation=of_draws(self.exploitation), release=of_draws(self.release)
        )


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
        def by_option(name: str, *shape: int) -> Floats:
            return np.array([np.broadcast_to(getattr(option, name), shape) for option in options])

        classes = len(options[0].slot)
        self.slot = by_option("slot", classes)
        self.killed = self.slot + by_option("discards", classes)
        self.escaping_bycatch = 1 - by_option("bycatch", classes)
        self.exploitation = by_option("exploitation", draws).T
        self.release = by_option("release", draws).T
        self.quota = by_option("quota")
        self.quota_kg = by_option("quota_kg")
        self.frequency = by_option("frequency")
        self.die_off = by_option("die_off")
        self.die_off_after = by_option("die_off_after")
        self.follows_spawners = by_option("follows_spawners")
        self.has_quota = bool(self.quota.any() or self.quota_kg.any())

    def escaping(self, exploitation: Floats) -> Floats:
        """The share of each class that no fishery kills."""
        return self.escaping_bycatch * _year.escaping_harvest(exploitation[..., None], self.killed)

    def wild_recruits(self, futures: Futures, year: int, eggs: Floats) -> Floats:
        """Those that enter in a year, by draw and option, after last year's `eggs`."""
        succeeds = futures.dice[:, year, None] < self.frequency
        by_frequency = np.where(succeeds, futures.good_year[:, year, None], 0)
        recruits = np.where(np.isnan(self.frequency), futures.recruits[:, year, None], by_frequency)
        return recruits * np.where(self.follows_spawners, eggs / futures.parent_eggs[:, None], 1)


def project(
    futures: Futures,
    gauge: Gauge,
    options: Sequence[Option],
    years: int,
    before: Sequence[Option] = (),
) -> Paths:
    """Years 0 to `years`. In the first of them, harvest and releases are those of `before`, one a year."""
    rules = _Rules(options, len(futures))
    past = [_Rules([option], len(futures)) for option in before]
    has_releases = any(rule.release.any() for rule in [rules, *past])
    origins = 2 if has_releases or futures.numbers[:, HATCHERY].any() else 1
    cells_per_draw = len(options) * origins * futures.numbers.shape[-1]
    draw_blocks = blocks(len(futures), int(np.clip(_CELLS / cells_per_draw, 1, 250)))
    paths = np.empty((len(fields(Paths)), len(options), len(futures), years + 1), np.float32)

    def project_block(block: int) -> None:
        draws = draw_blocks[block]
        paths[:, :, draws] = _block(futures, draws, origins, gauge, rules, past, years).T

    in_parallel(project_block, len(draw_blocks))
    return Paths(*paths)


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
    futures = futures[draws]
    options = len(rules.slot)
    # The fish run by draw, origin, option and class.
    numbers = np.repeat(futures.numbers[:, :origins, None], options, axis=2)
    natural_survival = futures.survival_by_class[:, :origins, None]
    entry_sizes = futures.entry_sizes[:, :origins, None]
    entry_classes = slice(np.flatnonzero((entry_sizes > 1e-12).any(axis=(0, 1, 2)))[-1] + 1)
    # Natural deaths are the same under every option, so they are taken once, with the growth.
    surviving_growth = natural_survival.swapaxes(-1, -2) * futures.growth[:, None]
    fish_and_kg = np.stack([np.ones_like(gauge.weight_kg), gauge.weight_kg], axis=1)
    gauges = np.stack([gauge.counted, gauge.adult, gauge.eggs], axis=1)
    paths = np.empty((years + 1, len(futures), options, len(fields(Paths))))
    entering = np.zeros((len(futures), origins, options, 1))
    rules_by_year = past + [rules] * (years + 1)
    for year in range(years + 1):
        now = rules_by_year[year]
        by_origin = numbers @ gauges
        fish, adults, eggs = np.moveaxis(by_origin.sum(axis=1), -1, 0)
        wild = by_origin[:, WILD, :, 0]
        in_slot = _year.at_midyear(numbers, natural_survival).sum(axis=1) * now.slot
        open_fish, open_kg = np.moveaxis(in_slot @ fish_and_kg + 1e-9, -1, 0)
        quota_rate = np.minimum(now.quota / open_fish + now.quota_kg / open_kg, MOST_EXPLOITATION)
        rate = now.exploitation[draws] + quota_rate
        measures = [fish, wild, adults, eggs, rate * open_fish, rate * open_kg, rate]
        paths[year] = np.stack(measures, axis=-1)
        if year == years:
            break
        if year <= len(past) or now.has_quota:
            escaping = now.escaping(rate)[:, None]
        numbers = _year.step(numbers, escaping, None, surviving_growth)
        is_hit = (rules.die_off_after == year) & (rules.die_off > 0)
        if is_hit.any():
            numbers[:, :, is_hit] *= 1 - rules.die_off[is_hit, None]
        stocked = rules_by_year[year + 1].release[draws] * futures.stocked[:, year + 1, None]
        entering[:, WILD, :, 0] = now.wild_recruits(futures, year + 1, eggs)
        entering[:, HATCHERY:, :, 0] = stocked[:, None]
        numbers[..., entry_classes] += entering * entry_sizes[..., entry_classes]
    return paths


def per_recruit(futures: Futures, option: Option) -> Floats:
    """The fish in each class that one entering fish a year sustains, by draw and origin.

    Only the option's `exploitation`, `discards` and `bycatch` act.
    """
    rules = _Rules([option], len(futures))
    survival = futures.survival_by_class * rules.escaping(rules.exploitation)
    return _year.equilibrium(futures.entry_sizes, survival, futures.growth[:, None])


def spawning_potential(futures: Futures, gauge: Gauge, options: Sequence[Option]) -> Floats:
    """The spawning potential ratio (SPR) of a wild recruit, by option and draw."""
    unfished = per_recruit(futures, Option(options[0].slot))[:, WILD] @ gauge.eggs
    fished = [per_recruit(futures, option)[:, WILD] @ gauge.eggs for option in options]
    return np.array(fished) / unfished

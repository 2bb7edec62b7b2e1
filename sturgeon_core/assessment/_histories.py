"""Each fish's own run of captures, for when the kind of fish that it is for life is unknown.

A fish that came back twice in two years is probably easy to catch, or on a spawning run a male, and
so will probably come back soon again. Tallies by year and length forget that.
"""

import autograd.numpy as anp
import numpy as np
import pandas as pd
from autograd.extend import defvjp, primitive
from scipy import sparse

from sturgeon_core.assessment._fates import Records
from sturgeon_core.assessment._state import Array, sliced
from sturgeon_core.models._checks import Floats

LEAST_PROBABILITY = 1e-12


@primitive
def _times(matrix: sparse.csr_array, values: Floats) -> Floats:
    return matrix @ values


defvjp(_times, None, lambda _, matrix, values: lambda slopes: matrix.T @ slopes)


def _indicator(rows: np.ndarray, columns: np.ndarray, shape: tuple[int, int]) -> sparse.csr_array:
    return sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape)


def _distinct(*columns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The first row of each distinct combination of values, and each row's combination."""
    combination = pd.DataFrame(dict(enumerate(columns))).groupby(list(range(len(columns))))
    which = combination.ngroup().to_numpy()
    return np.unique(which, return_index=True)[1], which


class Histories:
    """The `records` of each fish. A kind of fish is a sex and a class of catchability.

    The methods take the model's probabilities. `returning` runs by year, sex, next year, outcome,
    origin, catchability, start and length. `never` is without the next year and the outcome, and
    so is `new_fish`, which is in proportion to the fish of each kind that begin a history there.

    Args:
        records: Those of all fish, each fish's together.
        origin: The origin in each record.
        female: Each record's probability that the fish is female; NaN if there is no record of it.
    """

    def __init__(self, records: Records, origin: np.ndarray, female: Floats) -> None:
        self.records = records
        self.origin = origin
        self.female = female
        self.fish = np.cumsum(records.is_first) - 1
        is_first = records.is_first
        self.are_all_sexed = bool(np.isin(female[is_first], (0, 1)).all())

        state = (origin, records.start, records.size)
        fate = (records.next_year, records.next_outcome)
        # The fates in which a fish was never met again sort last.
        self._examples, self._fate_of_row = _distinct(
            ~records.came_back, records.year, *fate, *state
        )
        is_released = records.is_released
        fates_of_fish = _indicator(
            self.fish[is_released],
            self._fate_of_row[is_released],
            (is_first.sum(), len(self._examples)),
        )

        # Fish with the same history are counted once. A random sum over its fates names a history.
        key = fates_of_fish @ np.random.default_rng(0).random(len(self._examples))
        recorded_sex = np.nan_to_num(female[is_first], nan=-1)
        first_cell = [axis[is_first] for axis in (records.year, *state, records.has_size)]
        example_fish, self._history_of_fish = _distinct(key, recorded_sex, *first_cell)
        self.fish_by_history = np.bincount(self._history_of_fish)
        self._fates_of_history = fates_of_fish[example_fish]
        self._first_rows = np.flatnonzero(is_first)[example_fish]
        first_female = female[self._first_rows]
        self._may_be = np.nan_to_num(np.c_[first_female, 1 - first_female], nan=1.0)
        self._cells: dict[tuple, tuple] = {}

    def _places(self, shape: tuple[int, ...]) -> tuple:
        """Where each fate and each first record lies in the flattened arrays, for each kind."""
        if shape in self._cells:
            return self._cells[shape]
        records = self.records
        years, sexes, _, _, origins, classes, starts, lengths = shape
        sex, catchability = np.indices((sexes, classes)).reshape(2, -1)

        def state(rows: np.ndarray) -> tuple:
            rows = rows[:, None]
            return self.origin[rows], catchability, records.start[rows], records.size[rows]

        came_back = records.came_back[self._examples]
        rows = self._examples[came_back]
        fate = (records.next_year[rows, None], records.next_outcome[rows, None])
        met = np.ravel_multi_index((records.year[rows, None], sex, *fate, *state(rows)), shape)
        rows = self._examples[~came_back]
        shape_of_never = (years, sexes, origins, classes, starts, lengths)
        unmet = np.ravel_multi_index((records.year[rows, None], sex, *state(rows)), shape_of_never)

        # One class more holds all lengths, for the fish that have none.
        rows = self._first_rows
        size = np.where(records.has_size[rows], records.size[rows], lengths)[:, None]
        shape_of_new = (*shape_of_never[:-1], lengths + 1)
        first = (records.year[rows, None], sex, *state(rows)[:-1], size)
        first_cells = np.ravel_multi_index(first, shape_of_new).ravel()
        size_of_new = int(np.prod(shape_of_new))
        new = _indicator(np.arange(len(first_cells)), first_cells, (len(first_cells), size_of_new))
        may_be = self._may_be[:, sex] if sexes > 1 else 1.0
        self._cells[shape] = met, unmet, new, may_be
        return self._cells[shape]

    def _log_fates(self, returning: Array, never: Array) -> Array:
        """The log probability of each fate that some fish met, by kind."""
        met, unmet, _, _ = self._places(anp.shape(returning))
        fates = [sliced(anp.ravel(returning), met), sliced(anp.ravel(never), unmet)]
        return anp.log(anp.maximum(anp.concatenate(fates), 0) + LEAST_PROBABILITY)

    def _kind_shares(self, shape: tuple[int, ...], new_fish: Array) -> Array:
        """Each history's probability of each kind, given only its first record."""
        _, _, new, may_be = self._places(shape)
        of_any_length = anp.sum(new_fish, axis=-1, keepdims=True)
        new_fish = anp.ravel(anp.concatenate([new_fish, of_any_length], axis=-1))
        weights = anp.reshape(_times(new, new_fish), (len(self._first_rows), -1))
        weights = (weights + LEAST_PROBABILITY) * may_be
        return weights / anp.sum(weights, axis=1, keepdims=True)

    def by_history(self, returning: Array, never: Array, new_fish: Array) -> Array:
        """The log probability of each distinct history, which `fish_by_history` have."""
        log_fates = self._log_fates(returning, never)
        if_of_each_kind = anp.exp(_times(self._fates_of_history, log_fates))
        shares = self._kind_shares(anp.shape(returning), new_fish)
        return anp.log(anp.sum(shares * if_of_each_kind, axis=1) + 1e-300)

    def _kinds_so_far(
        self, returning: Floats, never: Floats, new_fish: Floats
    ) -> tuple[Floats, Floats]:
        """By row and kind: its probability given the earlier fates, and that of this row's fate."""
        log_fate = self._log_fates(returning, never)[self._fate_of_row]
        log_fate *= self.records.is_released[:, None]
        earlier = pd.DataFrame(log_fate).groupby(self.fish).cumsum().to_numpy() - log_fate
        shares = self._kind_shares(returning.shape, new_fish)[self._history_of_fish[self.fish]]
        weights = shares * np.exp(earlier - earlier.max(axis=1, keepdims=True)) + 1e-300
        return weights / weights.sum(axis=1, keepdims=True), np.exp(log_fate)

    def by_capture(self, returning: Floats, never: Floats, new_fish: Floats) -> Floats:
        """The log probability of each row's fate, given the fish's earlier ones."""
        kinds, fate = self._kinds_so_far(returning, never, new_fish)
        return np.log(np.sum(kinds * fate, axis=1))

    def chance_of_return(self, returning: Floats, never: Floats, new_fish: Floats) -> Floats:
        """Each row's probability that the fish is met again, given its earlier fates."""
        kinds, _ = self._kinds_so_far(returning, never, new_fish)
        records = self.records
        by_kind = never[records.year, :, self.origin, :, records.start, records.size]
        return 1 - np.sum(kinds * by_kind.reshape(kinds.shape), axis=1)

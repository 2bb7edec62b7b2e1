"""Each fish's own run of captures, for when the class that it belongs to for life is unknown.

A fish of unknown sex that came back twice in two years is probably a male, and so will probably
come back soon again. Tallies by year and length forget that.
"""

import autograd.numpy as anp
import numpy as np
import pandas as pd
from autograd.extend import defvjp, primitive
from scipy import sparse

from sturgeon_core.assessment._length_classes import LengthClasses
from sturgeon_core.assessment._state import Array, sliced
from sturgeon_core.assessment._tallies import filled_like_peers
from sturgeon_core.models._checks import Floats

LEAST_PROBABILITY = 1e-12


@primitive
def _times(matrix: sparse.csr_array, values: Floats) -> Floats:
    return matrix @ values


defvjp(_times, None, lambda _, matrix, values: lambda slopes: matrix.T @ slopes)


def _indicator(rows: np.ndarray, columns: np.ndarray, shape: tuple[int, int]) -> sparse.csr_array:
    return sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape)


class Histories:
    """The rows of `yearly_captures`, each with its fate: the year of the next capture, or none.

    Any record of a fish's sex is used only if the captures `has_sexes`.
    """

    def __init__(
        self,
        captures: pd.DataFrame,
        years: np.ndarray,
        classes: LengthClasses,
        origins: int,
        has_sexes: bool,
    ) -> None:
        self.fish = pd.factorize(captures.fish)[0]
        self.year = (captures.year - years[0]).to_numpy()
        self.size = classes.of(captures.length_cm)
        self.origin = np.zeros(len(captures), int)
        if origins > 1:
            self.origin = filled_like_peers(captures, "stocked", classes).round().astype(int)
        came_back = np.r_[captures.earlier.to_numpy()[1:] > 0, False]
        self.is_released = captures.is_marked.to_numpy() | came_back
        fate = np.where(came_back, np.roll(self.year, -1), len(years))

        shape = (len(years), len(years) + 1, origins, classes.count)
        cells = np.ravel_multi_index((self.year, fate, self.origin, self.size), shape)
        self._fates, self._fate_of_row = np.unique(cells, return_inverse=True)
        fish_count = self.fish.max() + 1
        self._fates_of_fish = _indicator(
            self.fish[self.is_released],
            self._fate_of_row[self.is_released],
            (fish_count, len(self._fates)),
        )

        is_first = captures.earlier.to_numpy() == 0
        # One class more holds the whole catch, for the fish that have no length.
        first_shape = (len(years), origins, classes.count + 1)
        first_size = np.where(captures.length_cm.isna(), classes.count, self.size)
        first_cells = np.ravel_multi_index((self.year, self.origin, first_size), first_shape)
        self._first_of_fish = _indicator(
            self.fish[is_first], first_cells[is_first], (fish_count, int(np.prod(first_shape)))
        )
        self.female = captures.female.to_numpy() if has_sexes else np.full(len(captures), np.nan)
        female = self.female[is_first]
        self._may_be = np.nan_to_num(np.c_[female, 1 - female], nan=1.0)
        self.are_all_sexed = bool(np.isin(female, (0, 1)).all())

    def _log_fates(self, return_probability: Array) -> Array:
        """The log probability of each fate that some fish met, by sex."""
        never = 1 - anp.sum(return_probability, axis=2, keepdims=True)
        fates = anp.concatenate([return_probability, never], axis=2)
        by_sex = anp.reshape(anp.moveaxis(fates, 1, -1), (-1, anp.shape(fates)[1]))
        return anp.log(anp.maximum(sliced(by_sex, self._fates), 0) + LEAST_PROBABILITY)

    def _sex_shares(self, first_captures: Array) -> Array:
        """Each fish's probability of each sex, given only its record and its first capture."""
        if anp.shape(first_captures)[1] == 1:
            return np.ones((len(self._may_be), 1))
        of_any_length = anp.sum(first_captures, axis=-1, keepdims=True)
        first_captures = anp.concatenate([first_captures, of_any_length], axis=-1)
        by_sex = anp.reshape(anp.moveaxis(first_captures, 1, -1), (-1, 2)) + LEAST_PROBABILITY
        weights = _times(self._first_of_fish, by_sex) * self._may_be
        return weights / anp.sum(weights, axis=1, keepdims=True)

    def by_fish(self, return_probability: Array, first_captures: Array) -> Array:
        """The log probability of all that befell each fish, given the expected `first_captures`."""
        if_of_each_sex = anp.exp(_times(self._fates_of_fish, self._log_fates(return_probability)))
        probability = anp.sum(self._sex_shares(first_captures) * if_of_each_sex, axis=1)
        return anp.log(probability + 1e-300)

    def by_capture(self, return_probability: Floats, first_captures: Floats) -> Floats:
        """The log probability of each row's fate, given the fish's earlier ones."""
        log_fate = (
            self._log_fates(return_probability)[self._fate_of_row] * self.is_released[:, None]
        )
        so_far = pd.DataFrame(log_fate).groupby(self.fish).cumsum().to_numpy()
        shares = self._sex_shares(first_captures)[self.fish]
        after = np.sum(shares * np.exp(so_far), axis=1)
        before = np.sum(shares * np.exp(so_far - log_fate), axis=1)
        return np.log((after + 1e-300) / (before + 1e-300))

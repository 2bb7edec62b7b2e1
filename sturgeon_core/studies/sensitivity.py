"""How much an answer moves when each input does."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from sturgeon_core.inputs.parameters import Parameters
from sturgeon_core.inputs.vocabulary import VOCABULARY

STEP = 0.1


class Drivers(NamedTuple):
    """An answer in words and as a function, its inputs, and the least change in it that matters."""

    what: str
    answer: Callable[[Parameters], float]
    names: Iterable[str]
    matters: float
    is_in_headline: bool = True


def one_at_a_time(
    answer: Callable[[Parameters], float], parameters: Parameters, names: Iterable[str]
) -> pd.DataFrame:
    """The answer with each input 10% lower and 10% higher, the largest swing first.

    A step that leaves the input's allowed range, or the model's, gives NaN.
    """

    def moved(name: str, factor: float) -> float:
        value = getattr(parameters, name)
        value = (
            round(value * factor) if isinstance(value, int) and _is_whole(name) else value * factor
        )
        try:
            return float(answer(parameters.changed(**{name: VOCABULARY[name].check(name, value)})))
        except ValueError:
            return np.nan

    rows = [(name, moved(name, 1 - STEP), moved(name, 1 + STEP)) for name in names]
    frame = pd.DataFrame(rows, columns=["input", "lower", "higher"])
    frame["swing"] = (frame[["lower", "higher"]] - answer(parameters)).abs().max(axis=1)
    # Swings that differ only by rounding keep the order of `names`.
    order = (-frame.swing / frame.swing.max()).round(5).sort_values(kind="stable").index
    return frame.loc[order].reset_index(drop=True)


def _is_whole(name: str) -> bool:
    return "whole" in VOCABULARY[name].allowed

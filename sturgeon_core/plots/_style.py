"""The colours and marks that every figure shares."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import MaxNLocator

# Okabe and Ito's palette
BLUE = "#0072B2"
ORANGE = "#E69F00"
GREEN = "#009E73"
RED = "#D55E00"
PURPLE = "#CC79A7"
SKY = "#56B4E9"
GREY = "#666666"
PALE = "#bbbbbb"
LENGTH = "Fork length (cm)"
COLOURS = (BLUE, ORANGE, GREEN, RED, PURPLE, SKY)


def band(axes: Axes, x: Any, low: Any, high: Any, alpha: float = 0.25, **style: Any) -> None:
    """A shaded interval."""
    axes.fill_between(x, low, high, alpha=alpha, linewidth=0, **style)


def yearly_line(axes: Axes, table: pd.DataFrame, colour: str, label: str) -> None:
    """A table's `estimate` by `year`, in a band from `low` to `high`."""
    band(axes, table.year, table.low, table.high, color=colour)
    axes.plot(table.year, table.estimate, color=colour, label=label)


def whole_years(axis: Axis) -> None:
    """Put the ticks on round calendar years."""
    axis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))

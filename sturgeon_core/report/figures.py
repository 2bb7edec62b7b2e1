"""One colour-blind-safe style for every figure."""

import io
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from sturgeon_core.plots._style import (
    BLUE,
    COLOURS,
    GREEN,
    GREY,
    LENGTH,
    ORANGE,
    PALE,
    PURPLE,
    RED,
    SKY,
    band,
    whole_years,
)

__all__ = [
    "BLUE",
    "COLOURS",
    "GREEN",
    "GREY",
    "LENGTH",
    "ORANGE",
    "PALE",
    "PURPLE",
    "RED",
    "SKY",
    "WIDTH_PIXELS",
    "band",
    "benchmark",
    "in_total_length",
    "mosaic",
    "panels",
    "png",
    "row",
]

WIDTH_PIXELS = 720

_STYLE: dict[Any, Any] = {
    "axes.formatter.useoffset": False,
    "axes.prop_cycle": f"cycler(color={list(COLOURS)})",
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 11,
    "font.size": 10.5,
    "legend.fontsize": 9.5,
    "legend.frameon": False,
    "lines.linewidth": 2,
    "lines.markersize": 5,
    "text.parse_math": False,  # a dollar sign in a river's name is a dollar sign
}


def panels(columns: int = 1, rows: int = 1, height: float = 3.4, **sharing: Any) -> Any:
    """The axes of a new figure in the book's style."""
    mpl.rcParams.update(_STYLE)
    return Figure((7.2, height), layout="constrained").subplots(rows, columns, **sharing)


def mosaic(names: list[list[str]], height: float) -> Any:
    """Panels by name. A name that is repeated spans its places."""
    mpl.rcParams.update(_STYLE)
    return Figure((7.2, height), layout="constrained").subplot_mosaic(names)  # type: ignore[arg-type]


def row(columns: int, height: float = 3, **sharing: Any) -> Any:
    """Panels side by side, as an array even if there is one."""
    return panels(columns, height=height, squeeze=False, **sharing)[0]


def benchmark(axes: Axes, level: float, label: str = "") -> None:
    """A dashed horizontal line, labelled at its right end."""
    axes.axhline(level, color=GREY, linestyle="--", linewidth=1, zorder=1)
    place = axes.get_yaxis_transform()
    axes.annotate(
        label,
        (1, level),
        (0, 2),
        place,
        "offset points",
        ha="right",
        va="bottom",
        color=GREY,
        size=9,
    )


def _figure(axes: Any) -> Any:
    return (axes if isinstance(axes, Axes) else axes.flat[0]).figure


def in_total_length(axes: Any) -> None:
    """Relabel the fork lengths of a figure, for a river that works in total length."""
    for text in _figure(axes).findobj(Text):
        if text.get_text() == LENGTH:
            text.set_text("Total length (cm)")


def png(axes: Any, label: str = "") -> bytes:
    """Finish the figure that holds `axes`. `label` marks simulated or rebuilt data."""
    figure = _figure(axes)
    for panel in figure.axes:
        for axis in (panel.xaxis, panel.yaxis):
            _plain_ticks(axis)
    if label:
        figure.suptitle(label, x=0.995, ha="right", size=9.5, weight="bold", color=RED)
    buffer = io.BytesIO()
    figure.set_dpi(130)
    # `savefig` would draw everything twice, the first time only to lay it out.
    FigureCanvasAgg(figure).print_png(buffer, metadata={"Software": None})
    return buffer.getvalue()


def _plain_ticks(axis: Any) -> None:
    """Write 20,000 for 2e4, but leave calendar years and named ticks alone."""
    plain = FuncFormatter(lambda value, _: f"{value:,.10g}")
    if axis.get_scale() == "log":
        if "Log" in type(axis.get_major_formatter()).__name__:
            axis.set_major_formatter(plain)
        axis.set_minor_formatter(NullFormatter())
        low, high = sorted(axis.get_view_interval())
        if high < 30 * low:
            axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    elif type(axis.get_major_formatter()).__name__ == "ScalarFormatter":
        if axis.get_label_text().startswith("Year"):
            whole_years(axis)
        elif max(map(abs, axis.get_view_interval())) > 3000:
            axis.set_major_formatter(plain)

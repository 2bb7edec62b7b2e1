"""Numbers and lists in words."""

import math
from collections.abc import Callable, Iterable


def number(value: float, digits: int = 3) -> str:
    """A number to a few significant digits; large ones keep every digit before the point."""
    if not math.isfinite(value):
        return "–" if math.isnan(value) else "∞" if value > 0 else "-∞"
    return f"{value:,.0f}" if abs(value) >= 10**digits - 0.5 else f"{value + 0.0:,.{digits}g}"


def rough(value: float) -> str:
    """A number rounded to three significant digits, however large."""
    return number(float(f"{value:.3g}"))


def rounded(fish: float, how: Callable[[float], int] = round) -> str:
    """A number of fish to two significant digits, which is as well as any is known."""
    unit = 10 ** max(len(str(int(fish))) - 2, 0)
    return f"{how(fish / unit) * unit:,}"


def rounded_limits(low: float, high: float) -> str:
    """Its interval, rounded outward so that it holds all that it did."""
    return f"{rounded(low, math.floor)} to {rounded(high, math.ceil)}"


def span(low: float, high: float, spec: str = "") -> str:
    """An interval in words."""
    return " to ".join(format(end, spec) if spec else number(end) for end in (low, high))


def limits(ends: Iterable[float], spec: str = "") -> str:
    """The same, from a pair."""
    low, high = ends
    return span(low, high, spec)


def trend(growth_rate: float) -> str:
    """A yearly growth rate in words, such as "declining by 2.1% a year"."""
    change = f"{abs(growth_rate - 1):.1%}"
    if change == "0.0%":
        return "steady"
    return f"{'growing' if growth_rate > 1 else 'declining'} by {change} a year"


def in_words(items: Iterable[object]) -> str:
    """A list as "a, b and c"."""
    *most, last = [str(item) for item in items] or ["none"]
    return f"{', '.join(most)} and {last}" if most else last

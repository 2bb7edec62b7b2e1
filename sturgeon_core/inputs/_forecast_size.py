"""How large a forecast may be, so that it ends in a minute or two."""

from collections.abc import Iterator, Mapping
from typing import Any

DRAWS = (200, 5000)  # the fewest and the most
LONG_RUN = 50  # years, for which every option is followed
MOST_YEARS = 200
_MOST_WORK = 50_000_000  # options times draws times years


def problems(options: int, values: Mapping[str, Any], events: Any) -> Iterator[str]:
    """Why so many options cannot be followed for so long, on so many draws."""
    if "forecast_years" not in values:
        return
    years = max(values["forecast_years"], LONG_RUN)
    if "target_year" in values and events is not None and "date" in events:
        to_target = values["target_year"] - events.date.max().year
        years = max(years, to_target) if to_target <= MOST_YEARS else years
    replicates = min(values["replicates"], DRAWS[1])
    if options * replicates * years > _MOST_WORK:
        yield (
            f"{options} options times {replicates:,} `replicates` times {years} years is "
            f"{options * replicates * years:,}; the limit is {_MOST_WORK:,}. Set "
            f"`replicates` to {_MOST_WORK // (options * years):,} or fewer, or compare "
            "fewer options or years."
        )

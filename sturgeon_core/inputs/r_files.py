"""The data frames in an R file."""

import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from sturgeon_core.errors import InputError


def frames(
    path: Path, content: bytes, time_zone: str | None, notes: list[str]
) -> dict[str, pd.DataFrame]:
    """Each data frame by name. A workspace's other objects are passed over."""
    import rdata  # slow to import, and rarely needed

    def instants(seconds: Any, attributes: Mapping) -> Any:
        zone = str(next(iter(attributes.get("tzone", [""])))) or time_zone
        return _local(pd.to_datetime(_floats(seconds), unit="s", utc=True), zone, notes)

    classes = {
        **rdata.conversion.DEFAULT_CLASS_MAP,
        "Date": lambda days, _: pd.to_datetime(_floats(days), unit="D"),
        "POSIXct": instants,
        "POSIXlt": _calendar_days,
    }
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # tibbles fall back to data frames, as wanted
        parsed = rdata.parser.parse_data(content, extension=path.suffix.lower())
        converter = rdata.conversion.SimpleConverter(
            classes, default_encoding=parsed.extra.encoding
        )
        objects = (
            {path.stem: parsed.object} if path.suffix.lower() == ".rds" else _named(parsed.object)
        )
        found = {name: converter.convert(item) for name, item in objects.items() if _is_frame(item)}
    return {name: item for name, item in found.items() if isinstance(item, pd.DataFrame)}


def _named(pairs: Any) -> dict[str, Any]:
    """The items of one of R's linked lists, unconverted."""
    items = {}
    while pairs is not None and pairs.info.type.name == "LIST":
        symbol = pairs.tag.referenced_object or pairs.tag
        items[symbol.value.value.decode(errors="replace")], pairs = pairs.value
    return items


def _is_frame(item: Any) -> bool:
    return item.info.type.name == "VEC" and "row.names" in _named(item.attributes)


def _floats(values: Any) -> np.ndarray:
    return np.ma.filled(np.ma.asarray(values).astype(float), np.nan)


def _calendar_days(parts: Mapping, _: Mapping) -> Any:
    year, month, day = (_floats(parts[name]) for name in ("year", "mon", "mday"))
    return pd.to_datetime(pd.DataFrame({"year": year + 1900, "month": month + 1, "day": day})).array


def _local(times: pd.DatetimeIndex, zone: str | None, notes: list[str]) -> pd.DatetimeIndex:
    if zone:
        try:
            return times.tz_convert(zone).tz_localize(None)
        except (KeyError, ValueError, OSError):
            raise InputError(
                f"the time zone {zone!r} is unknown. Write it as America/Vancouver."
            ) from None
    times = times.tz_localize(None)
    clock = (times - times.round("D")).dropna()
    # Plain dates are saved as local midnights, which summer time moves by an hour.
    are_days = len(clock) > 1 and clock.max() - clock.min() <= pd.Timedelta(hours=1)
    notes.append(
        "the times have no time zone, so a date may be a day out. They are read as "
        f"{'local midnights' if are_days else 'UTC'}. Set `time_zone`, such as America/Vancouver."
    )
    return times.round("D") if are_days else times

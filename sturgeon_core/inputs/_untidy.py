"""The simulated river's tag records as a field crew might keep them, for the guide's worked example."""

import numpy as np
import pandas as pd

_TITLE = "SIMULATED sturgeon tagging records: no real fish\n\n"
_UNTAGGED, _OTHER_SPECIES, _NET_DEATHS = 0.02, 150, 6


def field_records(tags: pd.DataFrame) -> str:
    """The same captures as CSV text, with a title, house headers and codes, bycatch and a slip.

    The true numbers of fish stay as they were. A fish released without a tag gets its tag when
    next caught, and fish die in the net only in the last survey.
    """
    rng, tags = np.random.default_rng(3), tags.reset_index(drop=True)
    dates = pd.to_datetime(tags.date)
    is_untagged = ~tags.tag.duplicated() & (rng.random(len(tags)) < _UNTAGGED)
    records = pd.DataFrame(
        {
            "Date": dates,
            "Species": "WST",
            "Mark": tags.tag.mask(is_untagged, "NT"),
            "Size": (10 * tags.length_cm).round().astype(int),
            "Fate": "REL",
            "Gear": tags.gear,
        }
    )
    records.loc[records.index[dates == dates.max()][-_NET_DEATHS:], "Fate"] = "DIED"
    recaptures = tags.index[
        tags.tag[~is_untagged].duplicated().reindex(tags.index, fill_value=False)
    ]
    records.loc[recaptures[0], "Size"] //= 10  # a digit dropped
    bycatch = records.iloc[rng.choice(len(records), _OTHER_SPECIES, replace=False)].assign(
        Species="GST", Mark="NT", Size=rng.integers(600, 1600, _OTHER_SPECIES), Fate="REL"
    )
    records = pd.concat([records, bycatch]).sort_index(kind="stable")
    return _TITLE + records.to_csv(index=False, lineterminator="\n", date_format="%d-%b-%Y")

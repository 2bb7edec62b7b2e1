"""Fish without a length move no answer, and a headline says when they could."""

import numpy as np
import pandas as pd
import pytest

from benchmarks.designs import rivers
from sturgeon_core import assessment, studies
from sturgeon_core.estimate import _unmeasured


@pytest.fixture(scope="module")
def river():
    return rivers.river(np.random.default_rng(1), story="steady", seasons=12, scale=0.25)


def without_lengths(river, which):
    events = river.given["tag_events"].assign(date=lambda rows: pd.to_datetime(rows.date))
    events = events.sort_values("date", kind="stable")
    year = events.date.dt.year
    luck = np.random.default_rng(2).random(len(events))
    is_unmeasured = {
        "none": luck < 0,
        "early years": year < year.min() + 6,
        "new fish": ~events.tag.duplicated() & (luck < 0.5),
        "recaptures": events.tag.duplicated(),
        "large": events.length_cm > events.length_cm.quantile(0.8),
        "small": events.length_cm < events.length_cm.quantile(0.2),
    }
    return events.assign(length_cm=events.length_cm.mask(is_unmeasured[which]))


def summary(river, which):
    given = river.given | {"tag_events": without_lengths(river, which), "length_class_cm": 2}
    return assessment.fit(studies.read_river(**given)).status.summary.estimate.xs("all", level=1)


@pytest.fixture(scope="module")
def measured(river):
    return summary(river, "none")


@pytest.mark.parametrize("which", ["early years", "new fish"])
def test_the_fit_is_as_with_every_length(which, river, measured):
    found = summary(river, which)
    assert found["abundance"] == pytest.approx(measured["abundance"], rel=0.05)
    assert found["trend"] == pytest.approx(measured["trend"], abs=0.007)


@pytest.mark.parametrize("which", ["early years", "new fish", "recaptures", "large", "small"])
def test_the_recaptures_show_whether_they_are_of_one_size(which, river):
    gap = _unmeasured.gap(without_lengths(river, which))
    assert gap.distorts_sizes == (which in ("large", "small"))
    assert "no length" in gap.words


def test_only_the_large_unmeasured_is_the_headlines_reason(river):
    given = river.given | {"tag_events": without_lengths(river, "large"), "length_class_cm": 2}
    outcome = studies.run("river_assessment", **given | {"replicates": 200})
    assert outcome.answer.startswith("No verdict. 20% of the captures have no length")
    assert "mostly the large fish" in outcome.answer


@pytest.mark.parametrize("new_share", [0, 0.5])
@pytest.mark.parametrize("recaptured_share", [0, 0.5, 1])
def test_leaving_them_out_keeps_petersens_count(new_share, recaptured_share, rng):
    first, second = (rng.choice(20_000, 6000, replace=False) for _ in range(2))
    dates = pd.to_datetime(["2001-06-01", "2002-06-01"]).repeat(6000)
    events = pd.DataFrame({"tag": np.r_[first, second], "date": dates, "length_cm": 100.0})
    share = np.where(events.tag.duplicated(), recaptured_share, new_share)
    events["length_cm"] = events.length_cm.mask(rng.random(len(events)) < share)
    sized = _unmeasured.of_known_size(events)
    marked, caught = sized.groupby("date").size()
    assert marked * caught / sized.tag.duplicated().sum() == pytest.approx(20_000, rel=0.08)
    assert sized.length_cm.eq(100).all()

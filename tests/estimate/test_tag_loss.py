import numpy as np
import pandas as pd
import pytest

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.estimate.tag_loss import fit_loss


def double_tagged(rng, fish, rates):
    first = pd.DataFrame(
        {"tag": range(fish), "date": pd.Timestamp(2001, 6, 1), **dict.fromkeys(rates, "X")}
    )
    years = rng.integers(1, 9, fish)
    kept = {
        kind: np.where(rng.exponential(1 / rate, fish) > years, "X", "")
        for kind, rate in rates.items()
    }
    later = first.assign(date=first.date + pd.to_timedelta(365.25 * years, "D"), **kept)
    return pd.concat([first, later[(later[list(rates)] != "").any(axis=1)]])


def test_each_rate_is_recovered_though_fish_that_lose_both_vanish(rng):
    events = double_tagged(rng, 5000, {"pit": 0.03, "floy": 0.2})
    assert fit_loss(events, "pit", ["floy"]).rate == pytest.approx(0.03, abs=0.006)
    floy = fit_loss(events, "floy", ["pit"])
    assert floy.rate == pytest.approx(0.2, abs=0.015)
    assert floy.low < floy.rate < floy.high


def test_no_loss_has_the_closed_form_limit(rng):
    events = double_tagged(rng, 50, {"pit": 1e-9, "floy": 1e-9})
    years = events.groupby("tag").date.agg(np.ptp).dt.days.sum() / 365.25
    found = fit_loss(events, "pit", ["floy"])
    assert (found.rate, found.low, found.high) == pytest.approx((0, 0, 1.92 / years), rel=0.01)


def test_a_kind_that_was_not_read_is_not_lost(rng):
    events = double_tagged(rng, 50, {"pit": 1e9, "floy": 0.01})
    with pytest.raises(NotEstimableError, match="0 fish with both"):
        fit_loss(events, "pit", ["floy"])

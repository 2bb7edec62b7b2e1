import numpy as np
import pandas as pd
import pytest

from sturgeon_core.cli.check import check_river
from sturgeon_core.errors import InputError
from sturgeon_core.inputs.parameters import resolve


def monthly(months, zones=1):
    rng = np.random.default_rng(1)
    dates = pd.date_range("2000-01-01", periods=months, freq="MS").repeat(20)
    tags = np.concatenate([rng.choice(500, 20, replace=False) for _ in range(months)])
    return pd.DataFrame({"tag": tags, "date": dates, "zone": [f"z{t % zones}" for t in tags]})


def check(folder, events, settings=""):
    events.to_csv(folder / "tags.csv", index=False)
    (folder / "river.yaml").write_text(f"river: Test\ntag_events: tags.csv\n{settings}")
    notes = []
    check_river(folder / "river.yaml", None, lambda _: None, notes.append)
    return " ".join(notes)


def test_check_refuses_one_occasion_too_many(tmp_path):
    assert "With 240 occasions" in check(tmp_path, monthly(240), "occasions_per_year: 12")
    with pytest.raises(InputError, match=r"241 occasions; the limit is 240.* to 6 or fewer"):
        check(tmp_path, monthly(241), "occasions_per_year: 12")


def test_check_refuses_histories_that_are_too_long(tmp_path):
    with pytest.raises(InputError, match="240"):
        check(tmp_path, pd.DataFrame({"ch": ["1" * 241, "10" * 120 + "1"]}))


def test_a_default_gives_way_to_the_limit():
    def per_year(months):
        given = {"river": "Test", "tag_events": monthly(months)}
        return resolve("fraser_assessment", given).parameters.occasions_per_year

    assert (per_year(240), per_year(241)) == (12, 6)


def test_check_says_which_models_many_zones_leave_out(tmp_path):
    assert "by zone are left out" not in check(tmp_path, monthly(24, zones=8))
    assert "With 9 zones" in check(tmp_path, monthly(24, zones=9))

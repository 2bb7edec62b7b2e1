import json

import numpy as np
import pandas as pd
import pytest

from benchmarks.designs import tags
from sturgeon_core.errors import NotEstimableError
from sturgeon_core.estimate.cjs import fit_cjs
from sturgeon_core.estimate.tag_census import census

pytestmark = pytest.mark.filterwarnings("error")

RICH = {"fish": 8000, "years": 8, "z": 0.1, "capture": 0.15}


def near(estimate, truth):
    return abs(estimate.value - truth) < 3.5 * estimate.se


def assert_recovered(found, truth):
    assert near(found.mortality, truth.z)
    assert near(found.abundance, truth.abundance(found.least_length_cm)[found.abundance.year])


def test_a_thinly_sampled_steady_stock_is_covered(rng):
    covered = []
    for _ in range(20):
        events, truth = tags.steady(rng)
        found = census(events)
        fish = found.abundance
        assert found.mortality.low >= 0
        assert found.recruitment != "failed"
        if not fish.doubts:
            covered.append(fish.low < truth.abundance()[fish.year] < fish.high)
    assert sum(covered) >= 15


@pytest.mark.parametrize(
    "design",
    [
        {"killed": 0.6, "replacement": 2},
        {"half_caught_cm": 75},
        {"half_caught_cm": 75, "unmeasured": 0.3},
        {"later_z": 0.25},
        {"zone_effort": (2, 0.5, 0.3)},
        {"zone_effort": (2, 0.5, 0.3), "killed": 0.3},
    ],
    ids=str,
)
def test_ordinary_surveys_give_back_their_truth(rng, design):
    events, truth = tags.survey(rng, **RICH | design)
    found = census(events)
    assert_recovered(found, truth)
    assert found.abundance.year == events.date.dt.year.max()
    assert found.recruitment != "failed"
    assert found.sizes.startswith("fish of at least" if "length_cm" in events else "all sizes")


def test_the_order_of_rows_does_not_matter(rng):
    events, _ = tags.survey(rng, half_caught_cm=75, killed=0.1, capture=0.2)
    found, shuffled = census(events), census(events.sample(frac=1, random_state=1))
    assert shuffled.abundance.value == pytest.approx(found.abundance.value, rel=1e-4)


@pytest.mark.parametrize("column", ["origin", "group"])
def test_wild_fish_are_counted_apart(rng, column):
    events, truth = tags.survey(rng, **RICH, replacement=0, stocked=600, stocked_catchability=2)
    found = census(events.drop(columns="origin").assign(**{column: events.origin.str.title()}))
    assert_recovered(found, truth)
    assert near(found.wild_abundance, truth.abundance(wild=True).iloc[-1])
    assert found.recruitment == "failed"


def test_hatchery_fish_alone_give_no_wild_abundance(rng):
    found = census(tags.survey(rng, capture=0.2)[0].assign(origin="hatchery"))
    assert found.wild_abundance is None
    assert "wild" in found.reasons["wild_abundance"]
    assert found.recruitment == "unknown"


@pytest.mark.parametrize("replacement", [0, 1])
def test_entries_are_ruled_out_only_where_the_tags_agree(rng, replacement):
    events, truth = tags.survey(rng, **RICH, replacement=replacement)
    found = census(events, entries=False)
    assert_recovered(found, truth)
    assert found.recruitment in (truth.recruitment, "unknown")
    assert any("deaths only" in note for note in found.notes) == (replacement == 0)


def test_a_spawning_run_is_pooled_by_year(rng):
    events, _ = tags.survey(rng, **RICH | {"capture": 0.4}, spawns_every=(2, 4), months=(5, 6, 7))
    found = census(events, per_year=12)
    assert found.method.startswith("Cormack")
    assert any("skip spawning" in doubt for doubt in found.mortality.doubts)
    assert found.abundance.doubts
    assert found.recruitment == "unknown"


def test_fish_that_mix_are_followed_within_the_year_as_far_as_allowed(rng):
    events, truth = tags.survey(rng, **RICH, months=tuple(range(1, 13)))
    found = census(events, per_year=4)
    assert "4 occasions a year" in found.method
    assert_recovered(found, truth)


@pytest.mark.parametrize("fault", [{"catchability_cv": 0.6}, {"transients": 0.4}], ids=str)
def test_unequal_catchability_withholds_abundance_but_leaves_mortality(rng, fault):
    events, truth = tags.survey(rng, **RICH | fault)
    found = census(events)
    assert any("more readily" in doubt for doubt in found.abundance.doubts)
    assert near(found.mortality, truth.z)


def test_a_size_that_the_gear_catches_poorly_is_doubted(rng):
    events, _ = tags.survey(rng, **RICH | {"fish": 20000}, half_caught_cm=150)
    events = events[events.length_cm < 175]
    assert any("just above 50 cm" in d for d in census(events, reference_length_cm=50).doubts)


def test_a_handful_of_recaptures_is_withheld(rng):
    found = census(tags.survey(rng, capture=0.01)[0])
    assert all(e is None or e.doubts for e in (found.mortality, found.abundance))
    assert found.recruitment == "unknown"


def test_two_seasons_give_a_number_only_without_entries(rng):
    events, truth = tags.survey(rng, years=2, capture=0.3, replacement=0)
    found = census(events)
    assert (found.mortality, found.abundance) == (None, None)
    assert "three seasons" in found.reasons["mortality"]
    fish = census(events, entries=False).abundance
    assert fish.year == tags.FIRST_YEAR
    assert near(fish, truth.abundance().iloc[0])


def test_no_recaptures_are_not_estimable(rng):
    with pytest.raises(NotEstimableError, match="caught again"):
        census(tags.steady(rng)[0].drop_duplicates("tag"))


def test_mortality_is_never_negative():
    table = pd.DataFrame(
        {"ch": ["110", "101", "100", "011", "010"], "count": [20, 25, 455, 20, 480]}
    )
    found = census(table, times=np.array([2001, 2002, 2003]))
    assert (found.mortality.value, found.mortality.low) == (0, 0)
    assert found.mortality.doubts


def test_the_dippers_agree_with_mark(outside, answers):
    lines = outside("methods/dipper.inp").read_text().splitlines()
    found = census(pd.DataFrame({"ch": [line[:7] for line in lines if line[:7].isdigit()]}))
    survival = answers("mark_recapture", "dipper.inp", "phi(.)p(.)")["phi"]
    assert fit_cjs(found.captures).latest("survival").estimate == pytest.approx(survival, abs=1e-5)
    assert np.exp(-found.mortality.value) == pytest.approx(survival, abs=0.01)


@pytest.mark.parametrize("river", ["steady", "failed_recruitment", "hatchery"])
def test_independently_simulated_rivers(private, river):
    folder = private(f"rivers/{river}")
    truth = json.loads((folder / "truth.json").read_text())
    found = census(pd.read_csv(folder / "tags.csv", parse_dates=["date"]), reference_length_cm=100)
    assert not found.doubts
    assert near(found.mortality, truth["natural_mortality"])
    assert near(found.abundance, truth["abundance"])
    assert near(found.wild_abundance, truth["wild_abundance"])
    assert found.recruitment == ("continues" if river == "steady" else "failed")

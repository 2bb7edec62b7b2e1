import pandas as pd
import pytest

from sturgeon_core.report import claims, record
from sturgeon_core.report.pages import afterwards, scorecard


def verdict(name, value, calibrated=False):
    entry = {name: {"value": value, "why": "because", "calibrated": calibrated}}
    return claims.scorecard({"kootenai_projection": entry}).set_index("id").verdict


@pytest.mark.parametrize(
    ("name", "value", "calibrated", "expected"),
    [
        ("equilibrium_adults", 3300, False, "reproduced"),
        ("equilibrium_adults", 3301, False, "differs"),
        ("equilibrium_adults", float("inf"), False, "differs"),
        ("equilibrium_adults", float("nan"), False, "not computed"),
        ("wild_2002", 635, False, "reproduced"),
        ("wild_1980", 6813, False, "consistent"),
        ("wild_1980", 6813, True, "calibrated"),
        ("wild_1980", 1, True, "inconclusive"),
        ("wild_1980", 1, False, "inconclusive"),
        ("abundance_2000", 760, False, "not checkable"),
    ],
)
def test_verdicts(name, value, calibrated, expected):
    verdicts = verdict(name, value, calibrated)
    assert verdicts[name] == expected
    assert set(verdicts.drop(name)) == {"not computed"}


def test_open_ranges():
    assert [claims.is_met(value, "..1", "") for value in (-5, 1, 1.01)] == [True, True, False]
    assert [claims.is_met(value, "0..", "") for value in (-0.1, 0, 9)] == [False, True, True]


def test_a_misspelt_claim_is_an_error():
    with pytest.raises(KeyError, match="no claim"):
        verdict("equilibrium_adult", 1)


def test_values_tolerances_and_bases_are_the_shared_lists(private):
    fixed = ["study", "id", "published", "tolerance", "basis"]
    theirs = pd.read_csv(private("claims.csv"), dtype=str, keep_default_na=False)
    assert claims.published()[fixed].equals(theirs[fixed])


def test_misses_with_one_cause_are_one_finding_and_a_sum_is_no_test():
    def entry(value, **more):
        return {"value": value, "why": "because", "calibrated": False} | more

    entries = {
        "equilibrium_adults": entry(1, finding="One cause"),
        "equilibrium_spawners": entry(1, finding="One cause"),
        "equilibrium_share_subadult": entry(0.31, finding="One cause"),
        "broodstock_to_2015": entry(113, is_test=False),
        "broodstock_to_2030": entry(1, is_test=False),
    }
    scores = claims.scorecard({"kootenai_projection": entries}).set_index("id").loc[list(entries)]
    assert claims.counted_as(scores).tolist() == [
        "differs",
        "differs",
        "reproduced",
        "no test",
        "differs",
    ]
    assert scores.is_test.tolist() == [True, True, True, False, True]
    assert claims.explanations(scores).count("**One cause** (differs; 2 claims)") == 1


@pytest.fixture(scope="module")
def stored(root):
    records = {path.stem: record.read(path) for path in (root / "notebooks").glob("*.ipynb")}
    return scorecard.scores(records).set_index(["study", "id"])


def test_every_miss_has_a_cause_and_only_printed_inputs_can_differ(stored):
    missed = stored[stored.verdict.isin(["differs", "inconclusive"])]
    assert (missed.explanation.str.len() > 60).all()
    assert ((missed.verdict == "differs") == (missed.basis == "printed")).all()


@pytest.mark.parametrize(
    ("study", "claim", "expected", "tolerance"),
    [
        ("kootenai_projection", "years_to_50_low_survival", 17, 0),
        ("kootenai_projection", "years_to_50_high_survival", 48, 0),
        ("kootenai_projection", "spawners_2002", 81, 0.5),
        ("kootenai_projection", "year_spawners_below_30", 2016, 0),
        ("fraser_assessment", "year_10000_adults", 2009, 1),
        ("fraser_assessment", "year_quarter_eggs", 2030, 1),
        ("fraser_assessment", "year_half_eggs", 2059, 1),
        ("fraser_assessment", "abundance_from_mark_rate", 50000, 0.01),
        ("minimum_viable_population", "recruitment_wald", 3.623, 0.001),
        ("minimum_viable_population", "recruitment_likelihood_ratio", 2.636, 0.001),
        ("minimum_viable_population", "trend_likelihood_ratio", 7.236, 0.001),
        ("minimum_viable_population", "trend_wald", 1.92, 0.005),
        ("minimum_viable_population", "mvp_lower", 4486, 3),
        ("sacramento_harvest", "elasticity_adult", 0.85, 0.01),
    ],
)
def test_claims_agree_with_an_independent_calculation(stored, study, claim, expected, tolerance):
    assert float(stored.computed[study, claim]) == pytest.approx(expected, abs=tolerance)


def test_the_reading_that_is_not_scored_is_shown(stored):
    # 0.795 is from an independent calculation.
    note = stored.explanation["fraser_two_habitat", "juvenile_share_lowest"]
    assert "0.795 from the printed example" in note


def test_the_kootenai_rerun_is_a_product_of_the_later_survivals():
    paper, two_years, no_deaths = (
        run.river.equilibrium().adults for run in afterwards.kootenai_reruns().values()
    )
    assert two_years / paper == pytest.approx(0.45 * 0.84 / (0.6 * 0.9))
    assert no_deaths / paper == pytest.approx(0.45 * 0.84 / (0.6 * 0.9**8))

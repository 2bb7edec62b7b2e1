import pytest

from sturgeon_core.report import claims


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
        ("wild_1980", 1, True, "differs"),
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


def test_the_claims_are_the_shared_list_unchanged(root, shared):
    assert (root / "data" / "claims.csv").read_text() == (shared.parent / "claims.csv").read_text()

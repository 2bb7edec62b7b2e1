import pandas as pd
import pytest

from sturgeon_core.errors import InputError
from sturgeon_core.inputs.parameters import resolve
from sturgeon_core.inputs.river_file import read_river_file


def test_every_problem_is_reported_at_once():
    with pytest.raises(InputError) as caught:
        resolve(
            "kootenai_projection", {"adult_mortalty": 0.1, "annual_release": -1, "adult_age": 150}
        )
    assert len(caught.value.problems) == 3


@pytest.mark.parametrize(
    ("given", "advice"),
    [
        ({"observed_survival": 91.3}, "above 0 and below 1. Write a fraction"),
        ({"slot_min_cm": 320, "slot_max_cm": 350}, r"below `growth_linf_cm` \(308.5"),
        ({"survival_se": 0.3}, "too large for a beta .* below 0.228"),
        ({"egg_survival_se": 0.05}, "too large for a beta .* below 0.0447"),
        ({"observed_exploitation": 0.3}, "nothing is left for natural mortality"),
        ({"early_survival": "0.2, 0.5, 0.8"}, "one value for each of the 3"),
        ({"replicates": 10**9}, "at most 200,000"),
        ({"projection_years": 10**6}, "at most 1000"),
        ({"exploitation": "nan"}, "must be a number"),
        ({"exploitation": True}, "must be a number"),
        ({"environment": "yearly"}, "'fixed' or 'annual'"),
    ],
)
def test_impossible_values_are_refused_with_the_range(given, advice):
    with pytest.raises(InputError, match=advice):
        resolve("sacramento_harvest", given)


def test_only_the_published_values_are_the_source_study():
    assert resolve(
        "kootenai_projection", {"seed": 7, "adult_mortality": "0.087", "quantile": 0.5}
    ).is_source
    assert not resolve("kootenai_projection", {"adult_mortality": 0.06}).is_source
    assert not resolve("kootenai_projection", {"river": "Nechako"}).is_source


def test_another_river_borrows_biology_but_not_history():
    inputs = resolve("kootenai_projection", {"river": "Nechako"})
    assert inputs.parameters.growth_k == 0.0145
    assert inputs.parameters.past_exploitation is None
    assert inputs.tables == {}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_river_file_as_windows_saves_it(tmp_path, encoding):
    text = 'river: Rivière\r\nadult_mortality: 1e-3\r\nadult_age: 010\r\nfish_table: "tables\\new.csv"\r\n'
    (tmp_path / "river.yaml").write_bytes(
        f"{text}tag_events: tables\\tags.csv\r\n".encode(encoding)
    )
    given = read_river_file(tmp_path / "river.yaml")
    assert given.pop("fish_table") == str(tmp_path / "tables" / "new.csv")
    assert given.pop("tag_events") == str(tmp_path / "tables" / "tags.csv")
    p = resolve("kootenai_projection", given | {"subadult_age": 5}).parameters
    assert (p.river, p.adult_mortality, p.adult_age) == ("Rivière", 0.001, 10)


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("seed: 1\nriver: A\nseed: 2\n", "line 3: `seed` is given twice"),
        ("river: !!python/name:os.getcwd ''\n", "tags are not allowed"),
        ("a: &a [*a]\n", "cannot be nested"),
        ("seed:1\n", "space after the colon"),
        ("river: a: b\n", "line 1"),
    ],
)
def test_a_faulty_river_file(tmp_path, text, advice):
    (tmp_path / "river.yaml").write_text(text)
    with pytest.raises(InputError, match=advice):
        read_river_file(tmp_path / "river.yaml")


@pytest.mark.parametrize(
    ("study", "given", "expected"),
    [
        ("fraser_assessment", {}, {"weight_a": 3.74e-6, "abundance_estimate": 34100}),
        ("fraser_assessment", {"river": "Other"}, {"weight_a": 4.16e-6, "bycatch_gillnet_kg": 0}),
        (
            "fraser_assessment",
            {
                "river": "Lower Fraser River",
                "catch_history": pd.DataFrame({"year": [2004], "catch_kg": 5}),
            },
            {"weight_a": 4.16e-6, "abundance_estimate": 50000, "bycatch_gillnet_kg": 5610},
        ),
        ("kootenai_projection", {"annual_release": 5}, {"spawning_ceiling": 0.333}),
        ("kootenai_projection", {"spawning_odds": 0.5}, {"spawning_ceiling": None}),
        ("kootenai_projection", {"river": "Other"}, {"spawning_ceiling": None}),
        ("minimum_viable_population", {"zero_percent": 0.5}, {"added_percent": None}),
        (
            "minimum_viable_population",
            {
                "population_table": pd.DataFrame(
                    {"population": ["A"], "abundance": 9, "percent_small": 5}
                )
            },
            {"added_percent": None, "merged_share": "weighted", "sparsity_method": "kernel"},
        ),
    ],
)
def test_what_suits_a_paper_is_kept_from_a_users_own_data(study, given, expected):
    found = vars(resolve(study, given).parameters)
    assert {name: found[name] for name in expected} == expected

"""What untagged fish, doubtful rows, sex, origin and species do to an answer."""

import numpy as np
import pandas as pd
import pytest

from sturgeon_core import studies
from sturgeon_core.models import surveys
from sturgeon_core.models.life_history import VonBertalanffy


@pytest.fixture
def steady(rng):
    """Captures from a steady 4,000 fish."""
    caught, _ = surveys.simulate_captures([4000] + [400] * 9, 0.9, np.full(10, 0.15), rng)
    fish, year = np.nonzero(caught)
    return pd.DataFrame({"tag": [f"A{n}" for n in fish], "year": 2010 + year})


def estimates(**tables):
    found = studies.run("kootenai_projection", **tables)
    return found, {each["quantity"]: each for each in found.provenance["estimates"]}


def test_fish_released_without_a_tag_count_in_abundance(steady, rng):
    is_tagged = pd.Series(rng.random(len(steady)) < 0.4).groupby(steady.tag).cummax()
    _, found = estimates(tag_events=steady.assign(tag=steady.tag.where(is_tagged, "NT")))
    assert found["Abundance"]["value"] == pytest.approx(4000, rel=0.15)
    assert found["Total mortality"]["value"] == pytest.approx(0.105, abs=0.04)


def test_no_headline_turns_on_doubtful_rows(steady):
    events = pd.concat([steady, pd.DataFrame({"tag": [steady.tag.iloc[-1], "B1"], "year": 2024})])
    doubted, _ = estimates(tag_events=events)
    assert doubted.support == "withheld"
    assert "doubtful_rows" in doubted.answer
    left_out, _ = estimates(tag_events=events, doubtful_rows="leave_out")
    assert left_out.answer == estimates(tag_events=steady)[0].answer


def test_mixed_species_get_no_verdict(steady):
    events = steady.assign(species=np.where(steady.tag.str[-1] == "7", "green", "white"))
    assert estimates(tag_events=events)[0].support == "withheld"
    assert estimates(tag_events=events, tag_events_keep="species=white")[0].support == "assessed"


def sexed(rng, male_linf_cm):
    age, is_female = rng.integers(2, 45, 800), rng.random(800) < 0.5
    length = VonBertalanffy(1, 0.05).length(age) * np.where(is_female, 280, male_linf_cm)
    return pd.DataFrame(
        {
            "age": age,
            "length_cm": length * rng.lognormal(0, 0.05, 800),
            "sex": np.where(is_female, "F", "M"),
            "mature": (rng.logistic(np.where(is_female, 25, 14), 1.5) < age).astype(int),
        }
    )


def test_maturity_is_that_of_females_and_growth_is_compared(rng):
    found, _ = estimates(fish_table=sexed(rng, 240))
    assert found.parameters["adult_age"] == pytest.approx(25, abs=1)
    assert found.results["growth_by_sex_p"] < 0.001
    assert estimates(fish_table=sexed(rng, 280))[0].results["growth_by_sex_p"] > 0.01


def test_the_ages_of_hatchery_fish_give_no_mortality(rng):
    age = 3 + rng.geometric(0.1, 2000)
    fish = pd.DataFrame({"age": age, "length_cm": VonBertalanffy(280, 0.05).length(age)})
    _, found = estimates(fish_table=fish.assign(origin=np.where(age < 15, "H", "W")))
    assert "Hatchery fish" in " ".join(found["Total mortality"]["doubts"])
    assert not estimates(fish_table=fish.assign(origin="W"))[1]["Total mortality"]["doubts"]

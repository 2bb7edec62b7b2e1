import numpy as np
import pandas as pd
import pytest

from benchmarks.designs import programmes, rivers
from sturgeon_core import assessment, studies
from sturgeon_core.models.individuals import FishByFish
from sturgeon_core.models.life_history import VonBertalanffy


@pytest.fixture(scope="session")
def every_source():
    """A small stocked river with a table for every likelihood term.

    The catches, indices and sexes are made up, so it serves for gradients and not for estimates.
    """
    rng = np.random.default_rng(1)
    given = rivers.river(rng, "hatchery", seasons=8, scale=0.25, effort=2).given
    events = given["tag_events"]
    fish = pd.factorize(events.tag)[0]
    is_last_capture = ~events.tag.duplicated(keep="last")
    events = events.assign(
        sex=np.array(["F", "M", "M", "F", None])[fish % 5],
        removed=(is_last_capture & (fish % 40 == 0)).astype(int),
        length_cm=events.length_cm.mask(events.date.dt.year == 2017),
    )
    years = np.arange(2017, 2025)
    others = {
        "tag_events": events,
        "catch_history": pd.DataFrame({"year": years[2:], "catch_number": 300}),
        "survey_series": pd.DataFrame({"year": years[::2], "abundance": 9000, "cv": 0.2}),
        "catch_rates": pd.DataFrame({"year": years, "cpue": 1 + years % 3}),
        "abundance_estimate": 9000,
        "abundance_cv": 0.2,
        "period_starts": [2020],
        "tag_loss": 0.01,
        "length_class_cm": 4,
    }
    del given["observed_exploitation"]
    return studies.read_river(**given | others)


@pytest.fixture(scope="session")
def every_event():
    """A small programme with gears, zones, effort, tagged releases, antennas and dead fish.

    Its gears, effort and gaps are made up, so it serves for gradients and not for estimates.
    """
    rng = np.random.default_rng(1)
    settings = {"seasons": 7, "scale": 0.25, "effort": 2, "stock": 0.3}
    given = programmes.tagged_releases(rng, **settings).given
    events = given["tag_events"].query("date >= '2015-01-01' or event == 'capture'")
    caught = events[(events.event == "capture") & (events.date < "2024-01-01")]
    last_caught = events[events.event == "capture"].groupby("tag").date.max()
    a_year_on = caught.assign(date=caught.date + pd.Timedelta(days=400), length_cm=np.nan)
    seen = a_year_on[::3].assign(event="detection")
    dead = a_year_on[caught.date == last_caught[caught.tag].to_numpy()][1::20].assign(event="dead")
    events = pd.concat([events, seen[~seen.tag.isin(dead.tag)], dead], ignore_index=True)
    is_small = events.length_cm + rng.normal(0, 5, len(events)) < 28
    events = events.assign(
        gear=np.where(events.event == "capture", np.where(is_small, "net", "line"), ""),
        zone=rng.choice(["upper", "lower"], len(events)),
        length_cm=events.length_cm.mask(rng.random(len(events)) < 0.05),
    )
    cells = pd.MultiIndex.from_product([range(2018, 2025), ["net", "line"]], names=["year", "gear"])
    effort = pd.DataFrame({"effort": rng.uniform(50, 100, len(cells))}, cells).reset_index()
    more = {"tag_events": events, "survey_effort": effort, "tag_loss": 0.01, "length_class_cm": 4}
    return studies.read_river(**given | more)


@pytest.fixture(scope="session")
def simple_truth():
    """Eight surveys of fish that die at 0.2 a year."""
    plan = pd.DataFrame({"recruits": 2000, "effort": [0] * 30 + [0.3] * 8}, range(1983, 2021))
    return FishByFish(VonBertalanffy(200, 0.1), 0.2).simulate(plan, np.random.default_rng(1))


@pytest.fixture(scope="session")
def simple_fit(simple_truth):
    river = studies.read_river(
        tag_events=simple_truth.captures.drop(columns="age"),
        observed_exploitation=0,
        reference_length_cm=100,
        length_class_cm=10,
    )
    return assessment.fit(river)

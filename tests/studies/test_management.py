"""Forecasts and options against the same simulated fish, living on."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest

from benchmarks.designs import rivers
from sturgeon_core.inputs.parameters import resolve
from sturgeon_core.studies.ledger import Ledger
from sturgeon_core.studies.river_assessment import model, records
from sturgeon_core.studies.river_assessment.checks import Checked
from sturgeon_core.studies.river_assessment.management import (
    comparing,
    explorer,
    forecast,
    outlook,
    reverse,
)
from sturgeon_core.studies.river_assessment.simpler import Simpler

MATURITY = {"maturity_length_cm": 35, "maturity_sd_cm": 5}


def start(river, **given):
    values = river.given | {"length_class_cm": 2, "replicates": 300, "forecast_years": 10} | given
    run = Ledger(resolve("river_assessment", values))
    return run, records.gather(run.data, run.parameters, run.field, run.given)


@cache
def fitted(story):
    """A small species, which is quick to fit."""
    river = rivers.river(np.random.default_rng(1), story, seasons=14, scale=0.25, effort=2)
    run, found = start(river)
    return river, model.fit(found, run.parameters)


def draw(story, **given):
    river, fit = fitted(story)
    run, found = start(river, **given)
    return outlook.draw(run, found, fit, Checked(), Simpler())


def results(story, **given):
    return forecast.project(draw(story, **given)).log.results


def compare(story, rows, **given):
    table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("option").reset_index()
    return comparing.compare(draw(story, **given), table)


def test_each_option_moves_the_fish_as_it_moves_the_simulated_ones():
    river, _ = fitted("hatchery")
    plans = {
        "closed": {"exploitation": 0, "releases": 3000},
        "fished": {"exploitation": 0.15, "releases": 3000},
        "unstocked": {"exploitation": 0, "releases": 0},
        "bloom": {"exploitation": 0, "releases": 3000, "die_off": 0.4 * (np.arange(20) == 15)},
    }
    true = pd.Series(
        {
            name: np.mean(
                [
                    river.future(np.random.default_rng(n), 20, **plan).abundance(25)[2044]
                    for n in range(3)
                ]
            )
            for name, plan in plans.items()
        }
    )
    rows = {
        n: {"exploitation": p["exploitation"], "annual_release": p["releases"]}
        for n, p in plans.items()
    }
    rows["bloom"] |= {"die_off": 0.4, "die_off_year": 2040}
    fish = compare("hatchery", rows, forecast_years=20).table.set_index("option").fish[true.index]
    assert fish.closed == pytest.approx(true.closed, rel=0.2)
    assert (fish / fish.closed).tolist() == pytest.approx((true / true.closed).tolist(), abs=0.05)


def test_spawning_potential_is_that_of_the_simulated_fish():
    found = results("steady", exploitation=0.1, **MATURITY)
    true = fitted("steady")[0].spawning_potential(0.1, 35, 5)
    assert found["spawning_potential_ratio"] == pytest.approx(true, abs=0.03)
    assert found["spawning_support"] == "what_if"


def test_the_newest_year_classes_do_not_steer_the_forecast():
    river, fit = fitted("steady")
    x = fit.fit.x.copy()
    x[fit.fit.priors.places["recruits"].stop - np.arange(1, 4)] += 2
    run, found = start(river)
    boom = outlook.draw(run, found, replace(fit, fit=replace(fit.fit, x=x)), Checked(), Simpler())
    assert forecast.project(boom).log.results["forecast_abundance"] == pytest.approx(
        results("steady")["forecast_abundance"], rel=0.02
    )


def test_no_change_goes_on_with_the_last_harvest_and_the_recent_releases():
    fished, stocked = (draw(story).ground for story in ("overfished", "hatchery"))
    truth = fitted("overfished")[0].truth
    in_slot = truth.alive[2024].length_cm.between(25, 37.5).sum()
    assert fished.practice.rate(fished.plan) == pytest.approx(
        (truth.harvested.year == 2024).sum() / in_slot, rel=0.2
    )
    history = fitted("hatchery")[0].given["release_history"]
    assert stocked.practice.released(stocked.plan) == pytest.approx(history.number.tail(3).mean())


def test_catches_after_the_tags_are_taken_before_the_plan_starts():
    catches = fitted("overfished")[0].given["catch_history"]

    def later(fish):
        more = pd.DataFrame({"year": [2025, 2026], "catch_number": fish})
        return draw("overfished", catch_history=pd.concat([catches, more]), exploitation=0.01)

    ground = later([77, 0]).ground
    assert (ground.from_year, ground.end_year) == (2027, 2036)
    paths = ground.paths([ground.plan], 2027)
    assert paths.catch[0, :, 1] == pytest.approx(77)
    assert paths.exploitation[0, 0, 2:] == pytest.approx([0, 0.01])
    assert not ground.practice.exploitation.any()
    assert "catch of 2025 is more than" in later([1e6, 0]).why_not


def test_releases_too_young_to_have_been_caught_still_grow_up():
    young = pd.DataFrame({"year": [2023, 2024], "number": 20_000})
    with_them, without = (
        results("steady", annual_release=0, **more) for more in ({"release_history": young}, {})
    )
    assert with_them["forecast_wild_abundance"] == pytest.approx(without["forecast_wild_abundance"])
    assert with_them["forecast_abundance"] > 1.5 * without["forecast_abundance"]
    assert "borrowed from the Kootenai" in with_them["forecast_answer"]


def test_a_survival_that_the_tags_refute_is_not_borrowed():
    never_caught = {"release_history": pd.DataFrame({"year": range(2005, 2025), "number": 5000})}
    found = results("steady", **never_caught)
    assert found["forecast_abundance"] == pytest.approx(results("steady")["forecast_abundance"])
    assert "failing to survive" in found["forecast_answer"]
    assert (
        "No released fish has been caught"
        in draw("steady", annual_release=5000, **never_caught).why_not
    )


def test_without_origins_no_change_of_release_is_forecast():
    blind = {
        "tag_events_ignore": "origin",
        "release_history": fitted("hatchery")[0].given["release_history"],
    }
    assert "counted as recruits" in draw("steady", annual_release=0, **blind).why_not
    found = compare("steady", {"Stop": {"annual_release": 0}}, **blind)
    assert [plan.name for plan in found.plans] == ["No change"]
    assert "leaves out “Stop”" in found.answer


def test_a_skipped_or_unrecorded_release_is_said():
    history = fitted("hatchery")[0].given["release_history"]
    skipped = draw(
        "hatchery", release_history=history.assign(number=history.number * (history.year < 2024))
    ).ground
    assert skipped.practice.released(skipped.plan) > 0
    ended = draw("hatchery", release_history=history.query("year < 2022"))
    assert "no hatchery fish are released" in forecast.project(ended).answer
    assert "stocking ended then" in ended.log.warnings[0]


def test_the_draws_start_from_the_assessed_count():
    ground = draw("hatchery", replicates=1000).ground
    drawn = forecast.limits(ground.paths([ground.plan], 2025).fish[0, :, 0])
    assert drawn == pytest.approx(
        ground.status.summary.loc["abundance", "all"].to_numpy(), rel=0.04
    )


def test_options_are_judged_in_the_targets_year():
    rows = {"Bloom": {"die_off": 0.6, "die_off_year": 2045}}
    table = compare("steady", rows, target_abundance=100, target_year=2047).table
    assert set(table.year) == {2047}
    assert table.fish[1] < 0.7 * table.fish[0]
    assert "none is compared" in compare("steady", rows, forecast_years=1).answer


def test_borrowed_maturity_is_named_or_refused():
    lent = draw("steady", target_adults=500)
    assert (
        forecast.project(lent)
        .log.results.keys()
        .isdisjoint({"forecast_adults", "spawning_potential_ratio"})
    )
    assert "cannot suit" in lent.log.warnings[-1]
    assert not lent.ground.target.adults
    assert forecast.project(draw("steady", **MATURITY)).spawners.startswith(
        "If fish mature at about 35 cm"
    )


def test_the_rivers_own_females_give_maturity_and_fecundity(rng):
    length = rng.uniform(15, 60, 600)
    mature = length > rng.normal(36, 4, 600)
    eggs = np.where(mature, length**3.4 * rng.lognormal(0, 0.1, 600), np.nan)
    found = draw(
        "steady", fish_table=pd.DataFrame({"length_cm": length, "mature": mature, "eggs": eggs})
    )
    gauge, centres = found.ground.biology.gauge, fitted("steady")[1].fit.data.classes.centres
    assert np.interp(0.5, gauge.adult, centres) == pytest.approx(36, abs=1.5)
    assert np.log(gauge.eggs[-1] / gauge.eggs[-2]) / np.log(
        centres[-1] / centres[-2]
    ) == pytest.approx(3.4, abs=0.1)
    assert forecast.project(found).log.results["spawning_support"] == "assessed"


def test_both_recruitments_are_shown_beyond_a_generation():
    short, long = (
        forecast.project(draw("steady", exploitation=0.2, forecast_years=n, **MATURITY))
        for n in (5, 60)
    )
    assert "spawning output" not in short.answer
    assert "proportional to spawning output" in long.answer
    assert (
        long.log.results["forecast_following_abundance"]
        < 0.7 * long.log.results["forecast_abundance"]
    )
    early = [
        each.course.query("year == 2029 and measure == 'fish'").estimate.tolist()
        for each in (short, long)
    ]
    assert early[0] == pytest.approx(early[1])


def test_options_that_hardly_differ_are_said_to_be_alike():
    rows = {"A": {"exploitation": 0.1}, "B": {"exploitation": 0.102}, "C": {"exploitation": 0.3}}
    found = compare("steady", rows, target_abundance=1)
    table = found.table.set_index("option")
    assert table.cannot_be_told_from.to_dict() == {
        "No change": (),
        "A": ("B",),
        "B": ("A",),
        "C": (),
    }
    assert "“A” and “B” cannot be told apart" in found.answer
    assert (table.target_chance == 1).all()


def test_a_quota_that_the_slot_cannot_give_is_named():
    (note,) = compare("steady", {"Greedy": {"quota": 1e5}}).notes
    assert "“Greedy”: the slot runs short" in note


def test_the_usual_options_start_from_no_change():
    names = [
        plan.name for plan in comparing.compare(draw("hatchery", exploitation=0.05), None).plans
    ]
    assert names[:2] == ["No change", "Your plan"]
    assert {"Half the harvest", "No releases", "A die-off"} <= set(names)


@pytest.mark.parametrize(
    ("story", "lever", "share", "worse"),
    [
        ("steady", "exploitation", 0.5, lambda u: u + 0.005),
        ("hatchery", "annual_release", 1.5, lambda fish: 0.9 * fish),
        ("failed", "recruitment_frequency", 1, lambda share: share - 0.01),
    ],
)
def test_a_limit_meets_the_target_and_the_next_value_does_not(story, lever, share, worse):
    wanted = share * fitted(story)[0].results()["abundance"]
    ground = draw(story, target_abundance=wanted, target_year=2050).ground
    value = reverse.limit(ground, lever)
    plans = [replace(ground.plan, **{lever: each}) for each in (value, worse(value))]
    enough, short = (ground.paths(plans, 2050).fish[..., -1] >= wanted).mean(axis=1)
    assert enough >= 0.8 > short


def test_none_does_is_an_answer():
    future = draw("failed", forecast_years=3)
    found = reverse.solve(future, forecast.project(future), 9200)
    assert set(found.log.results.values()) == {None}
    assert "No exploitation rate meets it" in found.log.asides[0]
    assert "Too soon to say" in found.log.asides[1]


def test_the_crowded_release_meets_the_target_when_crowding_is_simulated():
    wanted = 1.5 * fitted("hatchery")[0].results()["abundance"]
    future = draw(
        "hatchery", target_abundance=wanted, forecast_years=25, half_survival_release=20_000
    )
    found = reverse.solve(future, forecast.project(future), 20_000).log.results
    assert found["smallest_crowded_release"] > found["smallest_release"]
    assert reverse.limit(future.ground, "annual_release") == pytest.approx(
        found["smallest_crowded_release"], rel=0.1
    )


def test_the_explorer_starts_at_the_forecast():
    future = draw("steady", exploitation=0.07)
    planned = forecast.project(future)
    (row,) = explorer.grid(future, planned).query("is_start").to_dict("records")
    assert row["Exploitation"] == "7%"
    assert row["estimate 2034"] == pytest.approx(planned.log.results["forecast_abundance"], abs=1)

"""The parts for gears, zones and other events, against closed forms; and their gradients."""

import numpy as np
import pandas as pd
import pytest
from autograd import grad

from sturgeon_core.assessment import Model, Refuge, _strata
from sturgeon_core.assessment._captures import yearly_captures
from sturgeon_core.assessment._observations import Effort, GearShares, Recaptures, observations
from sturgeon_core.assessment._optimum import Optimum
from sturgeon_core.assessment._part_names import OF_TABLES, TRIED
from sturgeon_core.assessment._parts.die_off import DieOff
from sturgeon_core.assessment._parts.growth import Growth
from sturgeon_core.assessment._parts.immigration import Immigration
from sturgeon_core.assessment._parts.levelling_mortality import LevellingMortality
from sturgeon_core.assessment._parts.mortality_change import MortalityChange
from sturgeon_core.assessment._parts.selectivity_change import SelectivityChange
from sturgeon_core.assessment._parts.transients import Transients
from sturgeon_core.assessment._parts.unequal_catchability import UnequalCatchability
from sturgeon_core.assessment._parts.yearly_mortality import YearlyMortality
from sturgeon_core.assessment._parts.zones import Zones
from sturgeon_core.assessment._scores import Departure, at_least
from sturgeon_core.assessment._state import total_by
from sturgeon_core.inputs._model_parts import PARTS

EVERY_PART = Model(
    availability=Refuge(),
    growth=Growth(period_starts=(2021,)),
    selectivity_changes=(SelectivityChange(2019, 2023),),
    unequal_catchability=UnequalCatchability(),
    zones=Zones(size_movement=True, zone_selectivity=True),
    mortality=LevellingMortality(),
    transients=Transients(),
    immigration=Immigration(),
    mortality_changes=(YearlyMortality(), MortalityChange(2020)),
    die_offs=(DieOff(2020, 2022),),
)
each_model = pytest.mark.parametrize("model", [Model(), EVERY_PART], ids=["simplest", "every part"])


def stock(data, model, values=None):
    return Optimum.at_priors(data, model).with_values(values or {}).population


def test_the_fixture_has_every_part_that_tables_imply(every_event):
    assert every_event.implied_parts == list(OF_TABLES)
    assert list(every_event.gears) == ["line", "net"]
    assert every_event.years[0] == 2015 < every_event.survey_years[0]
    assert every_event.without(OF_TABLES).implied_parts == []


def test_a_river_file_can_name_every_part():
    assert {*OF_TABLES, *TRIED} == set(PARTS)


@each_model
def test_the_gradient_in_each_parameter(every_event, model, rng):
    start = Optimum.at_priors(every_event, model)
    x = start.x + 0.02 * rng.random(len(start.x))
    nll = start.negative_log_likelihood
    gradient = grad(nll)(x)
    for name, place in start.parameter_set.places.items():
        step = 1e-4 * rng.standard_normal(len(x)) * start.parameter_set.mask(name)
        slope = (nll(x + step) - nll(x - step)) / 2e-4
        assert gradient @ step / 1e-4 == pytest.approx(slope, rel=1e-4, abs=1e-3), name
        assert gradient[place].any() or not step.any(), name


def test_remembered_arrays_are_renewed_when_their_parameter_moves(every_event):
    start = Optimum.at_priors(every_event, EVERY_PART)
    sources = observations(every_event)

    def terms(population):
        return [source.negative_log_likelihood(population) for source in sources]

    population = start.population
    terms(population)
    for name in start.parameter_set.declared:
        x = start.x + 0.01 * start.parameter_set.mask(name)
        moved = type(population)(every_event, EVERY_PART, population.values.moved(x, name))
        assert terms(moved) == pytest.approx(terms(start.population_at(x))), name


def test_fish_by_fish_and_tallied_recaptures_agree_where_fish_hardly_differ(every_event):
    classes = Model(unequal_catchability=UnequalCatchability(), transients=Transients())
    by_fish = stock(every_event, classes, {"catchability_sd": 1e-6})
    tallied = stock(every_event, Model(transients=Transients()))
    nll = Recaptures().negative_log_likelihood
    assert nll(by_fish) == pytest.approx(nll(tallied))
    assert by_fish.by_length() == pytest.approx(tallied.by_length(), abs=1e-4)


def test_the_next_years_outcomes_have_their_closed_forms(every_event):
    """With no selectivity and no movement, each is a product of a few rates."""
    values = {
        "natural_mortality": 0.2,
        "catchability": 0.1,
        "detection_rate": 0.3,
        "recovery_probability": 0.25,
        "movement_odds": 1e-9,
    }
    for gear in ("", "net "):
        values |= {f"{gear}l50_cm": 0.1, f"{gear}selectivity_width_cm": 0.1}
    population = stock(every_event, Model(), values)
    year = int(np.flatnonzero(every_event.tags.is_sampled)[-2])
    assert every_event.years[year] == 2023
    probability = population.return_probability[year, 0, year + 1, :, 0, 0, 0, 8]
    by_outcome = dict(zip(population.fates.outcomes, probability, strict=True))
    alive = np.exp(-0.2 - 0.01)
    assert by_outcome["capture", 0] == pytest.approx(alive * -np.expm1(-0.2))
    assert by_outcome["detection", 0] == pytest.approx(alive * np.exp(-0.2) * -np.expm1(-0.3))
    assert by_outcome["dead", 0] == pytest.approx(-np.expm1(-0.2) * 0.25)
    assert by_outcome["capture", 1] == pytest.approx(0, abs=1e-6)


def test_a_hatchery_fish_enters_once_whether_or_not_it_is_tagged(every_event):
    def stocked(data):
        population = stock(data, Model(), {"release_survival": 0.25})
        return total_by(population.entering + population.stocked, "year", "origin")[:, 1]

    released = every_event.releases.loc[every_event.years].to_numpy()
    assert stocked(every_event) * np.exp(-0.1) == pytest.approx(0.25 * released)
    assert stocked(every_event.without(["releases"])) == pytest.approx(stocked(every_event))


def test_a_die_off_takes_its_share_and_no_usual_year_has_it(every_event):
    values = {"die_off 2020-2022": 0.36, "natural_mortality": 0.1}
    population = stock(every_event, Model(die_offs=(DieOff(2020, 2022),)), values)
    survival = pd.Series(population.natural_survival[:, 0, 0, 0, 0, 0, 5], every_event.years)
    assert (survival.loc[2019:2022] * np.exp(0.1)).tolist() == pytest.approx([1, 0.8, 0.8, 1])
    assert population.net_mortality == pytest.approx(0.1)


def test_immigrants_are_a_share_of_the_survivors_and_offset_the_losses(every_event):
    values = {"immigration": 0.04, "natural_mortality": 0.1}
    population = stock(every_event, Model(immigration=Immigration()), values)
    arrivals = total_by(population.immigrants, "year")[0]
    assert arrivals == pytest.approx(0.04 * np.exp(-0.1) * population.numbers[0].sum())
    assert np.exp(-population.net_mortality) == pytest.approx(1.04 * np.exp(-0.1))


def test_passing_fish_are_caught_and_not_counted(every_event):
    with_them = stock(every_event, Model(transients=Transients()), {"transients": 0.2})
    without = stock(every_event, Model())
    passing = with_them.first_captures - without.first_captures
    first = int(every_event.tags.is_sampled.argmax())
    residents = without.numbers[first] * without.capture_probability[first]
    assert passing[first].sum() == pytest.approx(0.2 * residents.sum())
    assert with_them.numbers[first] == pytest.approx(without.numbers[first])


def test_three_classes_have_the_lognormals_cv(every_event):
    classes = UnequalCatchability()
    values = stock(
        every_event, Model(unequal_catchability=classes), {"catchability_sd": 0.3}
    ).values
    relative = classes.relative(values)
    variance = np.cov(relative, aweights=classes.shares, ddof=0)
    assert variance / (relative @ classes.shares) ** 2 == pytest.approx(np.expm1(0.09), rel=0.01)


def test_earlier_growth_and_selectivity_are_multiples_of_the_later(every_event):
    values = {"period_growth_ratio": 1.5, "selectivity_shift 2019-2023": 2.0, "l50_cm": 15}
    population = stock(every_event, EVERY_PART, values)
    length_cm = every_event.classes.centres
    earlier, later = (population.growth_by_period[:, 0] @ length_cm - length_cm)[:, 4]
    assert earlier / later == pytest.approx(1.5, rel=0.01)
    by_year = pd.DataFrame(population.selectivity_by_year[:, 0], every_event.years, length_cm)
    assert by_year.loc[2019, 30] == pytest.approx(0.5)
    assert by_year.loc[2019, 30] < by_year.loc[2021, 30] < by_year.loc[2023, 30]


def test_gears_share_each_catch_and_effort_is_summed_over_the_zones(every_event):
    population = stock(every_event, Model(), {"catchability": 0.1, "efficiency": 0.002})
    expected = GearShares().expected(population).sum(axis=1)
    assert expected == pytest.approx(GearShares().observed(population).sum(axis=1))
    assert Effort().expected(population) == pytest.approx(2 * 0.1 / 0.002)


def test_a_year_has_one_row_and_a_death_follows_the_last_survey_lived_to():
    events = pd.DataFrame(
        [
            ("A", "2001-03-01", "release"),
            ("A", "2001-06-01", "capture"),
            ("A", "2002-02-01", "detection"),
            ("A", "2002-06-01", "capture"),
            ("A", "2003-02-01", "dead"),
            ("B", "2001-02-01", "detection"),
            ("B", "2002-06-01", "capture"),
            ("B", "2003-10-01", "dead"),
            ("C", "2004-06-01", "capture"),
            ("C", "2004-10-01", "dead"),
        ],
        columns=["tag", "date", "event"],
    )
    rows = yearly_captures(events.assign(date=pd.to_datetime(events.date), length_cm=50.0))
    assert rows.groupby("fish")[["year", "event"]].agg(list).to_numpy().tolist() == [
        [[2002, 2004], ["capture", "dead"]],
        [[2001, 2002, 2003], ["release", "capture", "dead"]],
        [[2004], ["capture"]],
    ]


def test_zones_beyond_the_limit_join_their_neighbours(rng):
    """Twelve zones lie in a row, and a fish is caught again in its own or the next."""
    first = rng.integers(0, 12, 6000)
    second = np.clip(first + rng.integers(-1, 2, len(first)), 0, 11)
    zone = np.c_[first, second].ravel()
    captures = pd.DataFrame({"fish": np.arange(len(zone)) // 2, "zone": zone.astype(str)})
    groups = _strata.zone_groups(captures.assign(earlier=np.arange(len(zone)) % 2), years=15)
    along_the_river = [groups[str(zone)] for zone in range(12)]
    assert len(set(along_the_river)) == 5
    assert sum(np.not_equal(along_the_river[1:], along_the_river[:-1])) == 4


def test_a_minor_gear_joins_the_one_with_its_sizes():
    gears = {"net": (500, 60.0), "line": (500, 150.0), "rod": (10, 140.0), "trawl": (10, 40.0)}
    rows = [(gear, length_cm) for gear, (fish, length_cm) in gears.items() for _ in range(fish)]
    captures = pd.DataFrame(rows, columns=["gear", "length_cm"]).assign(is_measured=True)
    groups = _strata.gear_groups(captures)
    assert groups == {"net": "net", "line": "line", "rod": "line", "trawl": "net"}


def test_no_more_deaths_are_averted_than_occur():
    limited = at_least(Departure(size=-34.0, score=-5.0), least_size=-0.05)
    assert limited.size == -0.05
    assert abs(limited.score) < 0.3


def test_the_page_of_equations_names_every_term_and_parameter(every_event, root):
    page = (root / "book" / "likelihood.md").read_text(encoding="utf-8")
    declared = Optimum.at_priors(every_event, EVERY_PART).parameter_set.declared
    names = {name.removeprefix("net ").split()[0] for name in declared}
    names |= {source.name for source in observations(every_event)} | set(TRIED)
    assert not [name for name in names if f"`{name}`" not in page]

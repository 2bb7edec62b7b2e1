"""Each part, against a closed form; and every gradient, on a river that reaches every term."""

import numpy as np
import pytest
from autograd import grad

from sturgeon_core.assessment import (
    ConstantMortality,
    DomedSelectivity,
    LengthMortality,
    LogisticSelectivity,
    Model,
    Refuge,
    SpawningRun,
)
from sturgeon_core.assessment._observations import FirstCaptures, Recaptures, observations
from sturgeon_core.assessment._optimum import Optimum
from sturgeon_core.assessment._parts.transients import Transients
from sturgeon_core.assessment._parts.unequal_catchability import UnequalCatchability
from sturgeon_core.assessment._state import PRESENT, total_by

MODELS = {
    "simplest": Model(),
    "dome and refuge": Model(selectivity=DomedSelectivity(), availability=Refuge()),
    "run": Model(mortality=LengthMortality(), availability=SpawningRun()),
    "classes by inferred sex": Model(
        availability=SpawningRun(by_sex=True, infers_sex=True),
        unequal_catchability=UnequalCatchability(),
        transients=Transients(),
    ),
    "run by sex": Model(availability=SpawningRun(by_sex=True)),
    "run by inferred sex": Model(availability=SpawningRun(by_sex=True, infers_sex=True)),
}
TERMS = [
    "untagged",
    "recaptures",
    "growth",
    "ages",
    "harvest",
    "survey_series",
    "catch_rates",
    "abundance_estimate",
]
each_model = pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)


def stock(data, model, **values):
    return Optimum.at_priors(data, model).with_values(values).population


def off_the_priors(data, model, rng):
    start = Optimum.at_priors(data, model)
    x = start.x + 0.02 * rng.random(len(start.x))
    return start, x


def test_the_fixture_reaches_every_term_and_parameter(every_source):
    assert [source.name for source in observations(every_source)] == TERMS
    assert every_source.tags.unmeasured.any()
    assert every_source.tags.killed_share.any()
    for model in MODELS.values():
        assert all(np.size(parameter.prior_median) for parameter in model.parameters(every_source))


@each_model
@pytest.mark.parametrize("term", TERMS)
def test_each_terms_gradient_in_each_parameter(every_source, model, term, rng):
    start, x = off_the_priors(every_source, model, rng)
    source = observations(every_source)[TERMS.index(term)]

    def nll(x):
        return source.negative_log_likelihood(start.population_at(x))

    gradient = grad(nll)(x)
    assert gradient.any()
    for name in start.parameter_set.declared:
        step = 1e-4 * rng.standard_normal(len(x)) * start.parameter_set.mask(name)
        slope = (nll(x + step) - nll(x - step)) / 2e-4
        assert gradient @ step / 1e-4 == pytest.approx(slope, rel=1e-4, abs=1e-3), name


@each_model
def test_every_parameter_bears_on_the_likelihood(every_source, model, rng):
    start, x = off_the_priors(every_source, model, rng)
    gradient = grad(start.negative_log_likelihood)(x)
    for name, place in start.parameter_set.places.items():
        assert np.abs(gradient[place]).max() > 1e-6, name


@each_model
def test_remembered_arrays_are_renewed_when_their_parameter_moves(every_source, model, rng):
    start, x = off_the_priors(every_source, model, rng)
    population = start.population_at(x)
    assert population.numbers.any()
    assert population.return_probability.any()
    for name in start.parameter_set.declared:
        moved_x = x + 0.01 * start.parameter_set.mask(name)
        moved = type(population)(every_source, model, population.values.moved(moved_x, name))
        afresh = start.population_at(moved_x)
        np.testing.assert_allclose(moved.numbers, afresh.numbers, atol=1e-9, err_msg=name)
        np.testing.assert_allclose(moved.return_probability, afresh.return_probability, atol=1e-12)


@each_model
def test_the_chance_of_return_is_that_of_following_a_fish_forward(every_source, model):
    population = stock(every_source, model)
    states = len(model.availability.states)
    sex, origin, length, released = len(population.growth) - 1, 1, 6, 1
    fish = np.zeros((states, every_source.classes.count))
    fish[PRESENT, length] = 1
    for year in range(released + 1, len(every_source.years)):
        fish = (
            fish * population.survival[year - 1, 0, origin, 0, 0] * np.exp(-every_source.tag_loss)
        )
        fish = fish @ population.growth[sex]
        if states > 1:
            fish = (fish[:, None] * population.transition[sex]).sum(axis=0)
        caught = fish * population.capture_probability[year, 0, 0, 0, 0]
        returning = population.return_probability[released, sex, year, 0, origin, 0, 0, length]
        assert returning == pytest.approx(caught.sum(), abs=1e-12)
        fish = fish - caught
    assert not population.return_probability[released, :, : released + 1].any()


def test_fish_by_fish_and_tallied_recaptures_agree_where_all_are_sexed(every_source):
    captures = every_source.captures
    sexed = every_source.with_captures(captures.assign(female=(captures.fish % 2).astype(float)))
    returning = [[0.1, 0.2, 0.3, 0.4, 0.5], [0.5] * 5]
    population = stock(sexed, MODELS["run by sex"], return_probability=returning)
    histories = population.histories
    arrays = population.return_probability, population.never_met, population.new_fish
    tallied = Recaptures().negative_log_likelihood(population)
    assert -histories.by_history(*arrays) @ histories.fish_by_history == pytest.approx(tallied)
    assert -histories.by_capture(*arrays).sum() == pytest.approx(tallied)


def test_logistic_selectivity(every_source):
    values = stock(every_source, Model(), l50_cm=20, selectivity_width_cm=2).values
    length_cm = np.array([20, 20 + 2 * np.log(19), 500])
    selectivity = LogisticSelectivity().at(length_cm, values, every_source)
    assert selectivity == pytest.approx([0.5, 0.95, 1])


def test_a_dome_bends_only_beyond_the_median(every_source):
    values = stock(every_source, Model(selectivity=DomedSelectivity()), dome=[-0.5, -1]).values
    length_cm = np.array([every_source.small_cm, every_source.median_cm, every_source.large_cm])
    domed = DomedSelectivity().at(length_cm, values, every_source)
    logistic = LogisticSelectivity().at(length_cm, values, every_source)
    assert domed / logistic == pytest.approx([1, 1, np.exp(-1.5)])


def test_the_forms_of_mortality(every_source):
    model = Model(mortality=LengthMortality())
    values = stock(every_source, model, natural_mortality=0.08, mortality_exponent=1).values
    length_cm = every_source.median_cm * np.array([0.5, 1, 2])
    assert ConstantMortality().at(length_cm, values, every_source) == pytest.approx([0.08] * 3)
    assert LengthMortality().at(length_cm, values, every_source) == pytest.approx(
        [0.16, 0.08, 0.04]
    )


def test_mortality_by_period_and_origin(every_source):
    ratios = {"period_mortality_ratio": 2, "hatchery_mortality_ratio": 3}
    population = stock(every_source, Model(), natural_mortality=0.1, **ratios)
    rate = -np.log(population.natural_survival[:, 0, :, 0, 0, 0, 5])
    assert rate[every_source.years == 2019][0] == pytest.approx([0.2, 0.6])
    assert rate[every_source.years == 2020][0] == pytest.approx([0.1, 0.3])


def test_growth_follows_von_bertalanffys_line_and_loses_no_fish(every_source):
    line = {"growth_increment_cm": 3, "growth_slowing": 0.5, "growth_bend": 0.01}
    growth = stock(every_source, Model(), **line).growth[0]
    length_cm = every_source.classes.centres
    increment_cm = 3 * (1 - 0.5 * (length_cm / every_source.median_cm - 1))
    assert growth.sum(axis=1) == pytest.approx(1)
    assert (growth @ length_cm - length_cm)[2:8] == pytest.approx(increment_cm[2:8], abs=0.01)


def test_the_gear_catches_nothing_in_a_year_without_a_survey(every_source):
    population = stock(every_source, Model(), catchability=0.2, l50_cm=1, selectivity_width_cm=1)
    probability = population.capture_probability[:, 0, 0, 0, 0, PRESENT, -1]
    assert not every_source.tags.is_sampled.all()
    assert probability == pytest.approx(-np.expm1(-0.2) * every_source.tags.is_sampled)


def test_the_fishery_takes_its_rates(every_source):
    rates = {"fishing_mortality": np.log(2), "unrecorded_exploitation": 0.1}
    assert stock(every_source, Model(), **rates).exploitation == pytest.approx(
        [0.1] * 2 + [0.5] * 6
    )


def test_recruits_and_releases_enter_as_they_are_declared(every_source):
    population = stock(every_source, Model(), recruits=500, release_survival=0.25)
    wild, hatchery = total_by(population.entering, "year", "origin").T
    released = every_source.releases.loc[every_source.years].to_numpy()
    assert wild == pytest.approx(500)
    assert hatchery * np.exp(-0.1) == pytest.approx(0.25 * released)


def test_the_initial_stock_is_steady_until_its_deviations_say_otherwise(every_source):
    population = stock(every_source, Model(), recruits=500, natural_mortality=0.1)
    wild = total_by(population.numbers, "year", "origin")[0, 0]
    assert wild == pytest.approx(500 / -np.expm1(-0.1))


def test_a_refuge_keeps_its_share_away_and_its_spells(every_source):
    model = Model(availability=Refuge())
    population = stock(every_source, model, share_away=0.4, refuge_mixing=0.25)
    transition = population.transition[0, :, :, 0]
    assert np.array([0.6, 0.4]) @ transition == pytest.approx([0.6, 0.4])
    assert transition[0, 1] == pytest.approx(0.1)
    assert Refuge().durations(population.values) == pytest.approx({"present": 10, "away": 1 / 0.15})


def test_a_run_holds_one_adult_in_as_many_as_the_years_between_runs(every_source):
    returning = [[0.01, 0.2, 0.3, 0.4, 0.25], [0.5] * 5]
    run = SpawningRun(by_sex=True)
    population = stock(every_source, Model(availability=run), return_probability=returning)
    years = run.durations(population.values)
    assert population.transition.sum(axis=2) == pytest.approx(1)
    assert years["male"] == pytest.approx(2)
    in_the_long_run = np.linalg.matrix_power(population.transition[0, :, :, -1], 2000)[PRESENT]
    assert in_the_long_run[PRESENT] == pytest.approx(1 / years["female"])


def test_the_sexes_divide_the_young_and_differ_in_size(every_source):
    model = Model(availability=SpawningRun(by_sex=True))
    population = stock(every_source, model, female_share=0.6, female_size_ratio=1.2)
    assert population.yearlings().sum(axis=1) == pytest.approx([0.6, 0.4])
    female_cm, male_cm = population.growth[:, 5] @ every_source.classes.centres
    assert female_cm > male_cm


def test_a_year_without_lengths_counts_in_the_catch(every_source):
    def nll(first_catchability):
        catchability = np.r_[first_catchability, np.full(len(every_source.years) - 1, 0.1)]
        population = stock(every_source, Model(), catchability=catchability)
        assert not FirstCaptures().observed(population)[0].any()
        return FirstCaptures().negative_log_likelihood(population)

    assert nll(1e-4) > nll(0.1) + 100


def test_the_page_of_equations_names_every_term_and_parameter(every_source, root):
    page = (root / "book" / "likelihood.md").read_text(encoding="utf-8")
    names = set(TERMS)
    for model in MODELS.values():
        names |= set(Optimum.at_priors(every_source, model).parameter_set.declared)
    assert not [name for name in names if f"`{name}`" not in page]

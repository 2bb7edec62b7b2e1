"""A fit, as a scientist meets it in Python."""

import pickle
import re
from dataclasses import replace

import autograd.numpy as anp
import numpy as np
import pytest
from matplotlib.figure import Figure

from sturgeon_core import assessment, plots, studies
from sturgeon_core.assessment import Parameter, _draws, _projection, _status
from sturgeon_core.errors import InputError, NotEstimableError
from sturgeon_core.report.pages._worked import run_page


class Senescence:
    """A form of mortality that the library does not know."""

    def parameters(self, data):
        return [
            Parameter("young_mortality", "per year", 0.1, prior_sd=1.5),
            Parameter("ageing", "per metre", 0.0, prior_sd=1.0, link="identity"),
        ]

    def at(self, length_cm, values, data):
        return values.young_mortality * anp.exp(values.ageing * length_cm / 100)


def test_it_recovers_a_simulated_truth(simple_fit, simple_truth):
    truth = simple_truth.abundance(100)
    assert simple_fit.abundance.estimate.to_numpy() == pytest.approx(truth.to_numpy(), rel=0.08)
    mortality = simple_fit.parameters.loc["natural_mortality", ""]
    assert mortality.estimate == pytest.approx(0.2, abs=0.015)
    assert mortality.unit == "per year"
    assert simple_fit.parameters.estimate["extra_tag_loss", ""] == 0
    assert not [check for check in simple_fit.diagnostics() if check.severity == "fail"]


def test_it_prints_a_short_summary(simple_fit):
    lines = repr(simple_fit).splitlines()
    assert len(lines) < 10
    assert re.search(r"Fish of 100 cm and over +[\d,]+ \([\d,]+ to [\d,]+\) in 2020", lines[2])
    assert "DID NOT CONVERGE" in repr(replace(simple_fit, has_converged=False))


def test_it_can_be_saved_and_opened(simple_fit):
    opened = pickle.loads(pickle.dumps(simple_fit))
    assert repr(opened) == repr(simple_fit)


def test_the_information_is_near_the_hessian(simple_fit):
    """The standard errors come from the Fisher information, so hold them to the cost's curvature."""
    root = simple_fit.covariance_root
    hessian = (
        [
            simple_fit.cost_and_gradient(simple_fit.x + 0.01 * axis)[1]
            - simple_fit.cost_and_gradient(simple_fit.x - 0.01 * axis)[1]
            for axis in root.T
        ]
        @ root
        / 0.02
    )
    covariance = root @ np.linalg.inv(hessian) @ root.T
    for name in ("natural_mortality", "l50_cm", "catchability"):
        place = simple_fit.parameter_set.places[name]
        by_hessian = np.sqrt(np.diag(covariance)[place])
        assert np.linalg.norm(root[place], axis=1) == pytest.approx(by_hessian, rel=0.1)


def test_overdispersion_widens_the_intervals(simple_fit):
    weights = {name: weight / 4 for name, weight in simple_fit.weights.items()}
    scattered = replace(simple_fit, weights=weights).optimize().with_information()
    before, after = (
        np.ptp(np.log(fit.status.summary.loc["natural_mortality", "all"]))
        for fit in (simple_fit, scattered)
    )
    assert 1.5 < after / before < 2.1  # twice, but for the priors


def test_a_new_form_of_mortality_is_fitted_and_projected(simple_fit, rng):
    fit = simple_fit.refit(mortality=Senescence(), fixed={"ageing": 0.5})
    assert fit.has_converged
    assert fit.likelihood.negative_log_likelihood.sum() > simple_fit.likelihood.iloc[:, 0].sum()
    length_cm = fit.data.classes.centres
    gauge = _projection.Gauge(*np.ones((4, len(length_cm))))
    futures = _draws.draw_futures(fit, gauge, 20, 2, rng, release_survival=0.5).futures
    rate = -np.log(futures.survival_by_class[:, 0])
    assert rate[:, 10] / rate[:, 0] == pytest.approx(np.exp(0.5))


def test_the_projection_continues_the_fits_own_years(simple_fit, rng):
    """Started from the year before the last, it must arrive at the fit's last year."""
    population = simple_fit.population
    classes = simple_fit.data.classes
    gauge = _projection.Gauge(classes.within(100), *np.ones((3, classes.count)))
    futures = _draws.draw_futures(simple_fit, gauge, 2, 1, rng, release_survival=0.5).futures[:1]
    numbers = np.zeros_like(futures.numbers)
    numbers[0, 0] = population.by_length()[-2, 0]
    survival = np.exp(-population.natural_mortality()) * np.ones((1, 2))
    futures = replace(futures, numbers=numbers, growth=population.growth, survival=survival)
    paths = _projection.project(futures, gauge, [_projection.Option(gauge.counted)], 1)
    fitted = _status.counted(population, 100)[-2:, 0]
    assert paths.fish[0, 0] == pytest.approx(fitted, rel=0.005)


def test_a_refit_to_earlier_years_sees_nothing_of_the_later(simple_fit, simple_truth):
    earlier = simple_fit.refit(simple_fit.data.until(2017))
    assert earlier.abundance.index[-1] == earlier.data.years[-1] == 2017
    assert earlier.abundance.estimate[2017] == pytest.approx(simple_truth.abundance(100)[2017], 0.1)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"selectivty": assessment.DomedSelectivity()}, "no part `selectivty`"),
        ({"selectivity": assessment.DomedSelectivity}, "Give a part"),
        ({"selectivity": assessment.Refuge()}, "Give a part"),
        ({"fixed": {"dome": [1, 2, 3]}, "selectivity": assessment.DomedSelectivity()}, "shape"),
        ({"fixed": {"mortality": 0.1}}, "no parameter `mortality`"),
        ({"fixed": {"natural_mortality": -0.1}}, "cannot be -0.1"),
        ({"availability": assessment.SpawningRun(by_sex=True)}, "No capture has a `sex`"),
        ({"availability": "seldom"}, "`availability` is 'seldom'"),
    ],
)
def test_a_wrong_change_is_named(simple_fit, change, words):
    with pytest.raises(InputError, match=words):
        assessment.fit(simple_fit.data, **change)
    with pytest.raises(InputError, match=words):
        simple_fit.refit(**change)


def test_a_part_may_be_named_and_its_parameters_fixed(simple_fit):
    change = {"availability": "refuge", "fixed": {"share_away": 0.2}}
    for fit in (assessment.fit(simple_fit.data, **change), simple_fit.refit(**change)):
        assert fit.parameters.estimate["share_away", ""] == pytest.approx(0.2)
        assert fit.abundance.estimate[2020] > simple_fit.abundance.estimate[2020]
    with pytest.raises(InputError, match="from 2015 to 2020"):
        simple_fit.data.until(2014)


def test_too_few_tags_are_refused_with_the_reason(simple_truth):
    two_seasons = simple_truth.captures.query("date < '2015-01-01'")
    with pytest.raises(NotEstimableError, match="three seasons"):
        studies.read_river(tag_events=two_seasons.drop(columns="age"))


def test_plots_draw_the_fits_numbers_on_the_callers_axes(simple_fit):
    ax = Figure().subplots()
    assert plots.abundance(simple_fit, ax) is ax
    assert ax.lines[0].get_ydata() == pytest.approx(simple_fit.abundance.estimate.to_numpy())
    for plot in (plots.recruitment, plots.year_classes, plots.sizes, plots.selectivity):
        assert plot(simple_fit, Figure().subplots()).has_data()
    with pytest.raises(InputError, match="always within reach"):
        plots.within_reach(simple_fit, ax)


def test_the_books_page_runs_and_its_first_block_is_short(root):
    page = (root / "book" / "assess_in_python.md").read_text(encoding="utf-8")
    assert len(re.search(r"(?s)```python\n(.*?)```", page)[1].splitlines()) <= 15
    outputs, names = run_page("assess_in_python")
    assert outputs[0].count("Fit to") == 2
    assert names["ax"].lines
    for attribute in re.findall(r"`fit\.(\w+)", page):
        assert hasattr(names["fit"], attribute)
    bell, logistic = (names[fit].likelihood.iloc[:, 0] for fit in ("netted", "fit"))
    assert bell["untagged"] > logistic["untagged"] + 10

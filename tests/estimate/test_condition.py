import pytest

from sturgeon_core.estimate import condition
from sturgeon_core.models.life_history import PowerLaw


def test_recovers_a_power_law_and_a_drop_in_condition(rng):
    truth, length = PowerLaw(4e-6, 3.1), rng.uniform(60, 250, 2000)
    weight = truth.at(length) * rng.lognormal(0, 0.1, 2000)
    fit = condition.fit_power_law(length, weight)
    assert abs(fit.curve.b - 3.1) < 3 * fit.b_se
    assert fit.log_sd == pytest.approx(0.1, rel=0.05)
    relative = condition.relative_weight(length, weight, truth)
    assert relative.mean() == pytest.approx(100.5, abs=0.7)
    assert condition.wilcoxon_p(relative[:1000], 0.92 * relative[1000:]) < 1e-6
    assert condition.wilcoxon_p(relative[:1000], relative[1000:]) > 0.01

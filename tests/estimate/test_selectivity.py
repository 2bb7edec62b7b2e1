from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

from sturgeon_core.estimate.selectivity import fit_selectivity, length_classes

NAMES = {
    "norm.loc": "normal location",
    "norm.sca": "normal scale",
    "lognorm": "lognormal",
    "binorm.sca": "bimodal",
}


def catch_table(outside, name):
    if name == "gillnet.csv":
        table = pd.read_csv(outside(f"methods/{name}"), index_col=0)
        return table.rename(columns=lambda text: float(text.removeprefix("mesh_"))), None
    fish = pd.read_csv(outside(f"california/{name}"))
    return pd.crosstab(length_classes(fish.FL, 5), fish.MeshSize), [1, 1, 2]


@pytest.mark.parametrize("name", ["gillnet.csv", "trammel_catch.csv"])
def test_matches_tropfishr(outside, answers, name):
    catch, power = catch_table(outside, name)
    for theirs, expected in answers("selectivity", name).items():
        fit = fit_selectivity(catch, NAMES[theirs], power)
        values = list(expected["estimates"].values())
        assert fit.deviance <= expected["deviance"]
        if theirs == "binorm.sca":
            # TropFishR stopped short of the optimum, so compare the deviance at its estimates.
            at_theirs = replace(fit, parameters=[*values[:4], 1 / values[4] - 1]).retention(
                catch.index
            )
            fitted = (
                at_theirs
                / at_theirs.sum(axis=1, keepdims=True)
                * catch.sum(axis=1).to_numpy()[:, None]
            )
            assert 2 * special.rel_entr(catch.to_numpy(), fitted).sum() == pytest.approx(
                expected["deviance"], abs=0.01
            )
            continue
        mode, spread = fit.parameters
        if theirs == "lognorm":  # TropFishR gives the curve's standard deviation in cm
            variance = (spread / mode) ** 2
            spread = mode * np.exp(1.5 * variance) * np.sqrt(np.expm1(variance))
        assert fit.deviance == pytest.approx(expected["deviance"], abs=0.01)
        assert [mode, spread] == pytest.approx(values, rel=5e-3)


def test_the_gamma_curve_is_recovered_whatever_the_population(rng):
    lengths, meshes, power = np.arange(30.0, 160, 5), np.array([4, 5, 7.0]), np.array([1, 3, 2])
    density = stats.gamma.pdf(lengths[:, None] / (meshes / 4), 17, scale=4)  # mode 64, spread 16
    catch = pd.DataFrame(1e5 * rng.random((len(lengths), 1)) * power * density, lengths, meshes)
    assert fit_selectivity(catch, "gamma", power).parameters == pytest.approx([64, 16], rel=1e-5)

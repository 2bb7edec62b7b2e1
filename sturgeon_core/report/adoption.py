"""Pass a user's growth and weight data on to a study's model."""

from numpy.typing import ArrayLike

from sturgeon_core.estimate.condition import PowerFit, fit_power_law
from sturgeon_core.estimate.growth import GrowthFit, fit_or_hold
from sturgeon_core.report.study import Study


def adopt_growth(
    study: Study, ages: ArrayLike, lengths_cm: ArrayLike, table: str = "fish_table"
) -> GrowthFit | None:
    """Fit growth and use it. L∞ is held at `growth_linf_cm` if that is given or undetermined."""
    fit = None
    with study.attempt("Growth"):
        fit = fit_or_hold(
            ages, lengths_cm, study.parameters.growth_linf_cm, study.was_given("growth_linf_cm")
        )
        if fit.note and study.was_given(table):
            study.warn(fit.note)
        if study.was_given("growth_k") or study.was_given("growth_t0"):
            study.warn(
                f"The growth curve fitted to `{table}` is not used, since you gave your own."
            )
        else:
            free = {} if fit.is_linf_held else {"growth_linf_cm": fit.curve.linf_cm}
            study.adopt(table, growth_k=fit.curve.k, growth_t0=fit.curve.t0, **free)
    return fit


def growth_limits(study: Study, fit: GrowthFit | None) -> dict[str, dict[str, float]]:
    """Growth parameters at the 95% limits of length at maturity; none unless the fit is in use."""
    if fit is None or study.origin("growth_k") != "estimated":
        return {}
    curves = fit.limits(study.parameters.adult_age)
    return {
        f"Growth at its {side} limit": {
            f"growth_{name}": value for name, value in vars(curve).items()
        }
        for side, curve in zip(("lower", "upper"), curves, strict=True)
    }


def adopt_weight(study: Study, lengths_cm: ArrayLike, weights_kg: ArrayLike) -> PowerFit | None:
    """Fit weight at length and use it, unless either of its parameters is given."""
    fit = None
    with study.attempt("Weight at length"):
        fit = fit_power_law(lengths_cm, weights_kg)
        if not (study.was_given("weight_a") or study.was_given("weight_b")):
            study.adopt("fish_table", weight_a=fit.curve.a, weight_b=fit.curve.b)
    return fit

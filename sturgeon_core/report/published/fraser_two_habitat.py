"""Nelson et al. (2005): stand-ins for their samples, and their claims."""

from dataclasses import replace

import numpy as np
import pandas as pd

from sturgeon_core.inputs import simulated
from sturgeon_core.models.two_habitat import TwoHabitats
from sturgeon_core.report.published import source_only
from sturgeon_core.report.study import Study
from sturgeon_core.studies.fraser_two_habitat import growth_rate as steps

_UNPUBLISHED = "lambda_sg1 lambda_sg2 delta_aic_c lambda_cpue slow_growth_shift length_trend_p"
_BOUND = 0.96  # the paper's, for the samples of its Figure 9


@source_only
def simulate_samples(study: Study) -> None:
    """Stand in for the lengths and the catch rates."""
    p, model = study.parameters, study.parameters.make(TwoHabitats)
    study.stand_in(
        "Simulated samples", length_frequencies=simulated.habitat_lengths(p, p.generator("lengths"))
    )
    rates = simulated.catch_rates(model.growth_rate(), p.generator("catch rates"))
    study.stand_in("Simulated catch rates", catch_rates=rates)
    study.say(f"""The Fraser samples are unpublished. The next sections use five slough samples of
        300 fish, two river samples of 800 and some catch rates, **simulated** from the printed
        parameters: variant C, with λ of {model.growth_rate():.3f} and a bound of
        {model.highest_growth_rate():.3f}. They test the method, and cannot confirm the paper. The
        sections after them use the printed parameters.""")
    why = "The lengths and catch rates are unpublished. The methods are shown on simulated ones."
    study.not_checkable(why, *_UNPUBLISHED.split())


@source_only
def compare_intervals(study: Study) -> None:
    """The kind of interval that the paper gives, and the coverage of ours."""
    study.say("""The paper's intervals are averages over slough samples, so they do not show that λ
        was below 1.""")
    study.coverage()


@source_only
def compare_growth_rate(study: Study, model: TwoHabitats) -> None:
    """λ, and another population with the same lengths."""
    study.claim("lambda_example", model.growth_rate())
    moved = model.along_ridge(_BOUND)
    study.say(f"""For example, a birth rate of {moved.birth_rate:.2f}, slough mortality of
        {moved.slough_mortality:.4f} and a river intercept of {moved.river_mortality_base:.4f} give
        λ = {moved.growth_rate():.2f}, with the lengths of the printed rates.""")


@source_only
def compare_elasticities(study: Study, model: TwoHabitats, raised: dict[str, pd.Series]) -> None:
    """The elasticities, and how low that of juvenile survival goes."""
    for stage, share in model.stage_elasticities().items():
        study.claim(f"elasticity_{stage.replace('slough', 'slough_juvenile')}", share)
    lowest = pd.Series({name: shares.min() for name, shares in raised.items()})
    why = f"""The paper does not say how far it raised each rate; we go as far as no mortality.
        Halving adult mortality gives
        {replace(model, adult_scale=0.5).stage_elasticities()["juvenile"]:.2f}, and raising any
        other rate leaves at least {lowest.drop("Adult survival").min():.2f}."""
    study.claim("juvenile_share_lowest", lowest.min(), why)


@source_only
def compare_needs(study: Study, found: steps.Population) -> None:
    """The results of Figure 9, at four points that fit the same lengths."""
    model, rows = found.model, []
    for each in (model.along_ridge(0.9), model, model.along_ridge(_BOUND), found.ridge()[-1]):
        needs = steps.survival_needed(each, 1.05)
        gains = np.array(list(needs.needed["slough"].values())) / needs.present["slough"] - 1
        no_intercept = replace(each, river_mortality_base=0).growth_rate()
        rows.append((each.growth_rate(), *gains, needs.no_river_deaths, no_intercept))
    headers = (
        "λ:.3f | Slough gain for λ = 1:+.0% | For λ = 1.05:+.0% | λ, no juvenile river deaths:.3f"
    )
    caption = """The paper's Figure 9 results at four points that fit the same lengths. The second
        row is the printed one."""
    study.rows("ridge", rows, f"{headers} | λ, no river intercept:.3f", caption)
    _, printed, bound, _ = rows
    study.say(f"""The paper says that about 50% more slough survival would stop the decline, that
        60% would give 1.05, and that no change in the river could reach 1. At λ = 0.96, its bound
        for the samples of Figure 9, the gains are {bound[1]:.0%} and {bound[2]:.0%}. So a higher
        point on the line can explain the first figure, but none explains the second. No point from
        0.90 up keeps λ under 1 when all juvenile river deaths are removed: the least is
        {min(row[3] for row in rows):.3f}. Removing only the intercept does. The case for putting
        sloughs first rests on that reading.""")
    why = f"""Removing only the intercept of river mortality gives {printed[4]:.3f}, which may be
        what Figure 9 varied."""
    study.claim("lambda_no_river_juvenile_deaths", printed[3], why)
    why = f"At λ = 0.96, which fits the same lengths, the two gains are {bound[1]:.2f} and {bound[2]:.2f}."
    study.claim("slough_gain_to_stabilise", printed[1], why)
    study.claim("slough_gain_to_grow", printed[2], why)

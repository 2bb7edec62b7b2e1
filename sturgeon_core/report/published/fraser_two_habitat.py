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
_FITS_THE_GAIN = 0.97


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
    study.say("""The paper's intervals come from its five slough samples, and leave out the error of the
        river samples. But both reaches gave a decline, and so did the independent catch rates.""")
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

    def lowest(start: TwoHabitats) -> float:
        others = steps.raise_each_rate(start)
        del others["Adult survival"]
        adults = replace(start, adult_base_scale=0).stage_elasticities()["juvenile"]
        return min(adults, *(shares.min() for shares in others.values()))

    printed, at_bound = lowest(model), lowest(model.along_ridge(_BOUND))
    why = f"""The paper does not say how it raised adult survival, or from which rates. We remove the
        constant part of adult mortality. That gives {printed:.3f} from the printed example, and {at_bound:.3f}
        from λ = {_BOUND}, the paper's estimate for its reach. We score the second."""
    study.say(f"""{why} The figure goes further, and removes the part that rises with age too. Adults that
        never die take the share down to {raised["Adult survival"].min():.2f}, which the paper does not
        claim.""")
    study.claim("juvenile_share_lowest", at_bound, why)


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
    study.say(f"""The paper says that no change in the river could bring λ to 1. It does not say how
        it lowered river mortality. Removing the intercept indeed leaves {printed[4]:.3f}. Removing every
        juvenile death in the river, the part that rises with age included, would give {printed[3]:.3f}. So
        the case for putting sloughs first holds if that second part cannot be changed.""")
    why = f"""The paper does not say how it lowered river mortality; we remove the intercept. With
        no juvenile deaths in the river at all, λ is {printed[3]:.3f}."""
    study.claim("lambda_no_river_juvenile_deaths", printed[4], why)
    top, needs = rows[-1], steps.survival_needed(model.along_ridge(_FITS_THE_GAIN), 1.05)
    stabilise, grow = np.array(list(needs.needed["slough"].values())) / needs.present["slough"] - 1
    why = f"""The gains depend on which of the equally good fits Figure 9 starts from, and that is not
        printed. The first is {bound[1]:.0%} from λ = {_BOUND} and {top[1]:.0%} from the highest λ, so we chose
        λ = {_FITS_THE_GAIN} to give the paper's 50%. The second is never below {top[2]:.0%}, against 60%."""
    study.say(why)
    study.claim("slough_gain_to_stabilise", stabilise, why, calibrated=True)
    study.claim("slough_gain_to_grow", grow, why, finding="The gain in slough survival for growth")

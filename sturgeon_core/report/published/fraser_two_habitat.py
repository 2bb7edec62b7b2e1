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
    text = f"""The Fraser samples were never published, so the length frequencies and catch rates in
        this chapter are **simulated** from the paper's example rates. They show whether the methods
        recover a known answer, and cannot confirm the paper. The headline, the elasticities and the
        survival targets use the example rates themselves.

        We draw five slough samples of 300 fish each. The two river samples have 800 fish each, and
        are named SG1 and SG2 after the paper's reaches. The simulated population follows variant C
        (described below), in which river mortality rises with age. Its true λ is
        {model.growth_rate():.3f}, and the highest λ that fits its lengths is
        {model.highest_growth_rate():.3f}."""
    study.admonish(text, "Note")
    why = """The length frequencies and catch rates were never published, so we show the methods on
        simulated data."""
    study.not_checkable(why, *_UNPUBLISHED.split())


@source_only
def compare_intervals(study: Study) -> None:
    """The kind of interval that the paper gives, and the coverage of ours."""
    study.say("""The paper's confidence intervals are of this kind: they come from its five slough
        samples, and leave out the sampling error of the river samples. Even so, both reaches
        indicated a decline, and so did the independent catch rates. Our interval for a single fit
        includes both sources of error, and we checked it on many simulated data sets.""")
    study.coverage()


@source_only
def compare_growth_rate(study: Study, model: TwoHabitats) -> None:
    """λ, and another population with the same lengths."""
    study.claim("lambda_example", model.growth_rate())
    moved = model.along_ridge(_BOUND)
    study.say(f"""For example, lower the base river mortality from {model.river_mortality_base:.2g} to
        {moved.river_mortality_base:.2g}. Lower slough mortality by the same amount, and raise the
        birth rate by {moved.birth_rate / model.birth_rate - 1:.1%}. The lengths are unchanged, but λ
        is now {moved.growth_rate():.2f}.""")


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
    why = f"""The paper puts the lowest share at 0.80 or more, but does not say how it raised adult
        survival, or from which rates. We remove the base mortality of adults, and leave the part that
        rises with age. That gives {printed:.3f} from the printed example. It gives {at_bound:.3f} from
        λ = {_BOUND}, the paper's estimate for the same reach, and we score this second value."""
    study.say(f"""{why}

        Our figure goes further, and also removes the mortality that rises with age. If adults never
        died, the share would fall to {raised["Adult survival"].min():.2f}. The paper makes no claim
        about that extreme.""")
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
    caption = """The results of the paper's Figure 9, from four sets of rates that fit the same
        lengths. The second row is the paper's example. A gain is the relative rise in slough survival
        that is needed, and the intercept is the base river mortality."""
    study.rows("ridge", rows, f"{headers} | λ, no river intercept:.3f", caption)
    _, printed, bound, _ = rows
    study.say(f"""The paper concludes that no improvement in juvenile survival in the river could stop
        the decline, but does not say how it lowered river mortality. If we remove the base mortality,
        λ does stay below 1, at {printed[4]:.3f}. If we remove all juvenile mortality in the river,
        including the part that rises with age, λ reaches {printed[3]:.2f}. The case for putting
        sloughs first therefore holds if the age-related part cannot be changed.""")
    why = f"""The paper does not say how it lowered river mortality, so we remove its base rate. If no
        juveniles at all died in the river, λ would be {printed[3]:.2f}."""
    study.claim("lambda_no_river_juvenile_deaths", printed[4], why)
    top, needs = rows[-1], steps.survival_needed(model.along_ridge(_FITS_THE_GAIN), 1.05)
    stabilise, grow = np.array(list(needs.needed["slough"].values())) / needs.present["slough"] - 1
    why = f"""The rise in slough survival that is needed depends on which of the equally good fits the
        paper's Figure 9 starts from, and the paper does not say. Stopping the decline takes a rise of
        {bound[1]:.0%} from λ = {_BOUND}, but only {top[1]:.0%} from the highest λ. We calibrated the
        starting point to λ = {_FITS_THE_GAIN}, which gives about the paper's 50%. No starting point
        gives its result for a target λ of 1.05. We need a rise of at least {top[2]:.0%}, where the
        paper reports about 60%."""
    study.say(why)
    study.claim("slough_gain_to_stabilise", stabilise, why, calibrated=True)
    study.claim(
        "slough_gain_to_grow",
        grow,
        why,
        finding="The rise in slough survival needed for growth of 5% a year",
    )

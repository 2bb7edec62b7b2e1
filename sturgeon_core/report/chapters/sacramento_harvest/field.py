"""Show what the net survey and the reward tags estimate."""

import numpy as np
import pandas as pd

from sturgeon_core.estimate.selectivity import CURVES
from sturgeon_core.report.figures import BLUE, GREEN, GREY, LENGTH, ORANGE, PALE, panels, row
from sturgeon_core.report.study import Study
from sturgeon_core.studies.evidence import breeding, life_history, nets
from sturgeon_core.studies.headline import marked
from sturgeon_core.wording import in_words, rough, span


def show_catch(study: Study, found: nets.Catch) -> None:
    """The nets' curves, and the lengths and ages before and after correction."""
    show_selectivity(study, found)
    show_composition(study, found)


def show_selectivity(study: Study, found: nets.Catch) -> None:
    """The candidate selectivity curves, best first."""
    if found.survey.fish is None or not (curves := found.survey.selectivity_fits):
        return
    rows = [(f.curve, *f.parameters[:2], f.deviance, f.deviance / f.df) for f in curves]
    headers = "Curve | Mode (cm) | Spread (cm) | Deviance:.1f | Mean deviance:.2f"
    caption = f"""{study.label("fish_table") or "Your catch"}: the candidate selectivity curves, best
        first. The mode and spread are those of the smallest mesh."""
    study.rows("selectivity", rows, headers, caption)
    failed = [name for name in CURVES if name not in {fit.curve for fit in curves}]
    unfitted = f"The {in_words(failed)} curve{'s' * (len(failed) > 1)} could not be estimated from these data."
    study.say(f"""The {curves[0].curve} curve fits best, and is used to correct the catch.
        {unfitted * bool(failed)}""")


def show_composition(study: Study, found: nets.Catch) -> None:
    """The lengths and ages of the catch, before and after any correction for selectivity."""
    if found.survey.fish is None:
        return
    curves, lengths = found.survey.selectivity_fits, found.survey.length_frequency
    axes, label = row(1 + bool(curves) + bool(found.aged)), study.label("fish_table")
    ax, what = axes[int(bool(curves))], "length and age" if found.aged else "length"
    caption = f"The {what} composition of the catch, with no correction for selectivity."
    meaning = f"With no estimate of selectivity, the {what} composition is taken as caught"
    ax.bar(
        lengths.index, lengths.caught, study.parameters.length_class_cm, color=PALE, label="Caught"
    )
    if curves:
        grid = np.linspace(lengths.index.min(), lengths.index.max(), 100)
        retention = curves[0].retention(grid)
        axes[0].plot(grid, retention / retention.max(), label=[f"{m:g}" for m in curves[0].meshes])
        axes[0].set(xlabel=LENGTH, ylabel="Relative retention", ylim=(0, 1.35))
        tight = {"columnspacing": 0.6, "handlelength": 0.8, "borderaxespad": 0, "fontsize": 8.5}
        axes[0].legend(title="Mesh", ncols=3, loc="upper center", **tight)
        ax.plot(lengths.corrected, color=BLUE, label="Corrected")
        caption = f"""The selectivity of each mesh (left), and the {what} composition of the catch.
            Bars show the fish as caught, and the line over them is corrected for selectivity."""
        meaning = "The correction gives more weight to the lengths that the nets retain poorly"
    ax.set(xlabel=LENGTH, ylabel="Number of fish")
    ax.legend()
    if (caught := found.caught_ages) and (true := found.true_ages):
        axes[-1].bar(caught.share.index, 100 * caught.share, 1, color=PALE)
        if curves:
            axes[-1].plot(100 * true.share, color=BLUE)
        axes[-1].set(xlabel="Age (years)", ylabel="Share of fish (%)")
        ages = pd.DataFrame(
            {"caught": caught.share, "corrected": true.share, "corrected_se": true.se}
        )
        study.keep("ages", ages.reset_index(names="age"))
    fig = study.figure("frequencies", axes, caption, label)
    study.keep("lengths", lengths.reset_index())
    study.say(f"{meaning} ({fig}).")
    study.remark(found)


def show_growth(study: Study, found: life_history.Growth, classic: life_history.Growth) -> None:
    """Length at age, the fitted curve and the slot; and the `classic` curve if it is another."""
    if found.fit is None or "age" not in found.points:
        return
    p, points, curve, ax = study.parameters, found.points, found.fit.curve, panels(height=3)
    means, top = points.groupby("age").length_cm.mean(), min(p.slot_max_cm, points.length_cm.max())
    ax.plot(points.age[:4000], points.length_cm[:4000], ".", color=GREY, alpha=0.15)
    ax.plot(means, "o", color=ORANGE, label="Mean at age")
    ax.plot(means.index, curve.length(means.index), label="Fitted curve")
    if other := classic.fit.curve if classic.fit and classic.fit.curve != curve else None:
        ax.plot(means.index, other.length(means.index), "k--", linewidth=1, label="Least squares")
    ax.axhspan(
        p.slot_min_cm,
        top,
        color=GREEN,
        alpha=0.12,
        linewidth=0,
        label="Slot" + marked(study, "slot_min_cm"),
    )
    ax.set(xlabel="Age (years)", ylabel=LENGTH)
    ax.legend()
    how = "Back-calculated length" if "fin_rays" in found.log.tables else "Length at capture"
    caption = f"""{how} against age, with the fitted von Bertalanffy curve. Grey points are
        individual lengths, and the shaded band is the harvest slot."""
    caption += " The dashed curve ignores the selectivity of the nets." * bool(other)
    fig = study.figure("growth", ax, caption, study.label("fish_table"))
    study.say(f"""In the fitted curve ({fig}), L∞ is {"held at" * found.fit.is_linf_held}
        {rough(curve.linf_cm)} cm and k is {curve.k:.2g} a year. Its t0 is {curve.t0:.2f} years.""")
    if other:
        held = "held at" if classic.fit and classic.fit.is_linf_held else "of"
        study.say(f"""Least squares, which ignores selectivity, gives a k of {other.k:.2g} with an L∞
            {held} {rough(other.linf_cm)} cm.""")


def show_reproduction(study: Study, found: breeding.Reproduction) -> None:
    """The age at maturity, and how fecundity rises."""
    if found.ogive is not None:
        half, error = found.ogive.loc["half"]
        study.say(f"Half the females are mature at age {half:.1f} (standard error {error:.1f}).")
    if fit := found.fecundity:
        study.say(f"""Fecundity is proportional to length to the power {fit.curve.b:.2f} (standard
            error {fit.b_se:.2f}).""")


def show_survival(study: Study, found: nets.Survival) -> None:
    """The catch curves side by side."""
    if not found.fits:
        return
    rows = [(f.method, f.first_age, f.survival, f.z, f.z_se, " ".join(f.notes)) for f in found.fits]
    headers = "Method | From age | Survival:.3f | Z:.3f | SE of Z:.3f | Notes"
    caption = f"""{study.label("fish_table") or "Your catch"}: annual survival and total mortality
        (Z) by each catch-curve method. SE is the standard error."""
    study.rows("catch_curves", rows, headers, caption)
    first, raw = found.fits[0], found.uncorrected
    text = f"The {first.method} estimate of annual survival is {first.survival:.2f}."
    if raw and round(raw.survival, 6) != round(first.survival, 6):
        text += f" Without the correction for selectivity it would be {raw.survival:.2f}."
    study.say(text)


def show_exploitation(study: Study, found: nets.Rewards) -> None:
    """Reporting rates, and exploitation over the years."""
    if taken := found.taken:
        whose = "Simulated" if study.label("reward_tags") else "Your"
        caption = f"{whose} tags: the reporting rate for each reward."
        rates = taken.reporting.items()
        study.rows("reporting_rates", rates, "Reward:g | Reporting rate:.2f", caption)
        yearly = taken.by_year.exploitation
        study.say(f"""The mean exploitation rate is {taken.mean:.1%}. The yearly estimates range from
            {span(yearly.min(), yearly.max(), ".1%")}.""")
        study.keep("exploitation", taken.by_year.reset_index())
        study.remark(found)

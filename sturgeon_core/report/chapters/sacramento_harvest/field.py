"""Show what the net survey and the reward tags estimate."""

import numpy as np
import pandas as pd

from sturgeon_core.estimate.selectivity import CURVES
from sturgeon_core.report.figures import BLUE, GREEN, GREY, LENGTH, ORANGE, PALE, panels, row
from sturgeon_core.report.study import Study
from sturgeon_core.studies.evidence import breeding, life_history, nets
from sturgeon_core.studies.headline import marked
from sturgeon_core.wording import in_words, span


def show_catch(study: Study, found: nets.Catch) -> None:
    """The nets' curves, and the lengths and ages before and after correction."""
    if found.survey.fish is None:
        return
    curves, lengths = found.survey.selectivity_fits, found.survey.length_frequency
    axes, label = row(1 + bool(curves) + bool(found.aged)), study.label("fish_table")
    ax, caption = axes[int(bool(curves))], "The catch, with no correction for selectivity."
    ax.bar(
        lengths.index, lengths.caught, study.parameters.length_class_cm, color=PALE, label="Caught"
    )
    if curves:
        grid = np.linspace(lengths.index.min(), lengths.index.max(), 100)
        retention = curves[0].retention(grid)
        axes[0].plot(grid, retention / retention.max(), label=[f"{m:g}" for m in curves[0].meshes])
        axes[0].set(xlabel=LENGTH, ylabel="Retention", ylim=(0, 1.35))
        tight = {"columnspacing": 0.6, "handlelength": 0.8, "borderaxespad": 0}
        axes[0].legend(title="Mesh", ncols=3, loc="upper center", **tight)
        ax.plot(lengths.corrected, color=BLUE, label="Corrected")
        caption = "The catch before and after correction for the nets' selectivity."
    ax.set(xlabel=LENGTH, ylabel="Fish")
    ax.legend()
    if (caught := found.caught_ages) and (true := found.true_ages):
        axes[-1].bar(caught.share.index, 100 * caught.share, 1, color=PALE)
        axes[-1].plot(100 * true.share, color=BLUE)
        axes[-1].set(xlabel="Age (years)", ylabel="Share of fish (%)")
        ages = pd.DataFrame(
            {"caught": caught.share, "corrected": true.share, "corrected_se": true.se}
        )
        study.keep("ages", ages.reset_index(names="age"))
    study.figure("frequencies", axes, caption, label)
    study.keep("lengths", lengths.reset_index())
    if curves:
        rows = [(f.curve, *f.parameters[:2], f.deviance, f.deviance / f.df) for f in curves]
        headers = "Curve | Mode (cm) | Spread (cm) | Deviance:.1f | Mean deviance:.2f"
        caption = f"{label or 'Your catch'}: the curves for the smallest mesh. The first is used."
        study.rows("selectivity", rows, headers, caption)
        if failed := [name for name in CURVES if name not in {fit.curve for fit in curves}]:
            study.say(f"The data cannot fix the {in_words(failed)} curve.")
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
    how = "back-calculated from fin rays" if "fin_rays" in found.log.tables else "at capture"
    study.figure("growth", ax, f"Length at age, {how}.", study.label("fish_table"))
    study.say(f"""L∞ is {"held at" * found.fit.is_linf_held} {curve.linf_cm:.0f} cm, k is
        {curve.k:.4f} and t0 is {curve.t0:.2f}.""")
    if other:
        study.say(f"""Least squares, which ignores the nets' selectivity, gives {other.linf_cm:.0f}
            cm and {other.k:.4f}.""")


def show_reproduction(study: Study, found: breeding.Reproduction) -> None:
    """The age at maturity, and how fecundity rises."""
    if found.ogive is not None:
        half, error = found.ogive.loc["half"]
        study.say(f"Half the females are mature at age {half:.1f} (SE {error:.1f}).")
    if fit := found.fecundity:
        study.say(f"Fecundity rises as length to the power {fit.curve.b:.2f} (SE {fit.b_se:.2f}).")


def show_survival(study: Study, found: nets.Survival) -> None:
    """The catch curves side by side."""
    if rows := [
        (f.method, f.first_age, f.survival, f.z, f.z_se, " ".join(f.notes)) for f in found.fits
    ]:
        headers = "Method | From age | Survival:.3f | Z:.3f | SE of Z:.3f | Notes"
        caption = (
            f"{study.label('fish_table') or 'Your catch'}: total mortality by three catch curves."
        )
        study.rows("catch_curves", rows, headers, caption)
    if raw := found.uncorrected:
        study.say(f"Without the correction for selectivity, survival would be {raw.survival:.3f}.")


def show_exploitation(study: Study, found: nets.Rewards) -> None:
    """Reporting rates, and exploitation over the years."""
    if taken := found.taken:
        rates = in_words(f"{rate:.2f} at {reward:g}" for reward, rate in taken.reporting.items())
        yearly = taken.by_year.exploitation
        study.say(f"""Reporting rates by reward are {rates}. Exploitation runs from
            {span(yearly.min(), yearly.max(), ".1%")} over the years, with a mean of {taken.mean:.1%}.""")
        study.keep("exploitation", taken.by_year.reset_index())
        study.remark(found)

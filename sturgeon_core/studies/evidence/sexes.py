"""What differs between females and males."""

from collections.abc import Callable

import pandas as pd
from scipy import special

from sturgeon_core._reuse import reused
from sturgeon_core.estimate import growth as fitting
from sturgeon_core.estimate.growth import GrowthFit
from sturgeon_core.inputs.parameters import Parameters
from sturgeon_core.studies.evidence.life_history import having, sound
from sturgeon_core.studies.findings import Finding, Log

_SEXES = ("female", "male")
_LEAST_OF_EACH = 20


def females(
    fish: pd.DataFrame | None, log: Log, *columns: str, or_unsexed: bool = False
) -> pd.DataFrame | None:
    """The females that have these values. A table without sexes is taken to hold only females."""
    if (rows := having(fish, *columns)) is None or having(rows, "sex") is None:
        return rows
    kept = rows.sex != "male" if or_unsexed else rows.sex == "female"
    if others := (~kept).sum():
        log.warn(
            f"`{columns[-1]}` is taken from females; {others:,} other fish are not used for it."
        )
    return rows[kept] if kept.any() else None


@reused
def compare_growth(
    fish: pd.DataFrame | None, events: pd.DataFrame | None, p: Parameters
) -> Finding:
    """Test one curve against a curve for each sex: by length at age, or else by tagged fish."""
    if _has_both(aged := having(fish, "age", "sex")) and aged is not None:
        log, age = Log("fish_table"), round(aged.age.quantile(0.75))
        with log.attempt("Growth by sex"):
            held = fitting.fit_or_hold(aged.age, aged.length_cm, p.growth_linf_cm).is_linf_held
            fits, chance = _test(
                aged,
                lambda rows: fitting.fit_or_hold(rows.age, rows.length_cm, p.growth_linf_cm, held),
            )
            female, male = (fit.curve.length(age) for fit in fits)
            _say(
                log,
                chance,
                f"At age {age} females are {female:.0f} cm long, and males {male:.0f} cm",
            )
        return Finding(log=log)
    if (measured := having(sound(events), "length_cm", "sex")) is None:
        return Finding()
    log, gains = Log("tag_events"), fitting.tag_increments(measured)
    gains["sex"] = measured.groupby("tag").sex.first()
    if _has_both(gains):
        with log.attempt("Growth by sex"):
            fits, chance = _test(
                gains, lambda rows: fitting.fit_fabens(rows.length_cm, rows.gain_cm, rows.years)
            )
            size = gains.length_cm.median()
            female, male = (fit.curve.k * (fit.curve.linf_cm - size) for fit in fits)
            _say(
                log,
                chance,
                f"At {size:.0f} cm females grow {female:.1f} cm a year, and males {male:.1f} cm",
            )
    return Finding(log=log)


def _has_both(rows: pd.DataFrame | None) -> bool:
    return rows is not None and min((rows.sex == sex).sum() for sex in _SEXES) >= _LEAST_OF_EACH


def _test(
    rows: pd.DataFrame, fit: Callable[[pd.DataFrame], GrowthFit]
) -> tuple[list[GrowthFit], float]:
    """Each sex's curve, and the P value of the F test that one curve serves both."""
    pooled, apart = fit(rows), [fit(rows[rows.sex == sex]) for sex in _SEXES]
    shared, *own = (each.estimates.se.count() for each in (pooled, *apart))
    rss, extra, left = (
        sum(each.rss for each in apart),
        max(sum(own) - shared, 1),
        len(rows) - sum(own),
    )
    ratio = max(pooled.rss - rss, 0) / extra / max(rss / left, 1e-12)
    return apart, float(special.fdtrc(extra, left, ratio))


def _say(log: Log, chance: float, sizes: str) -> None:
    log.result(growth_by_sex_p=chance)
    if chance < 0.05:
        shown = "< 0.001" if chance < 0.001 else f"= {chance:.2g}"
        log.warn(f"""Growth differs between the sexes (P {shown}). {sizes}. One curve is used for
            both; for that of females, set `{log.tables[0]}_keep: sex=F`.""")
    else:
        log.warn(
            f"Growth shows no significant difference between the sexes (P = {chance:.2g}). {sizes}."
        )

"""Hold computed values against the published claims."""

import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

from sturgeon_core.inputs.resources import data_path
from sturgeon_core.report import markup

VERDICTS = ("reproduced", "consistent", "calibrated", "differs", "not checkable", "not computed")
_MET = {"printed": "reproduced", "rebuilt": "consistent"}


def published() -> pd.DataFrame:
    """The claims as listed, every value as text."""
    return pd.read_csv(data_path("claims.csv"), dtype=str, keep_default_na=False)


def is_met(value: float, claimed: str, tolerance: str) -> bool:
    """Whether a value is within tolerance of a number, or inside `a..b`, `..b` or `a..`."""
    low, is_range, high = claimed.partition("..")
    if is_range:
        return float(low or "-inf") <= value <= float(high or "inf")
    return abs(value - float(low)) <= float(tolerance) + 1e-12


def scorecard(entries: Mapping[str, Mapping[str, Mapping[str, Any]]]) -> pd.DataFrame:
    """Every claim of the studies in `entries`, with `computed`, `verdict` and `explanation`."""
    claims = published()
    claims = claims[claims.study.isin(entries)]
    for study, computed in entries.items():
        for name in computed.keys() - set(claims.id[claims.study == study]):
            raise KeyError(f"{study} has no claim {name!r} in data/claims.csv")
    scores = [_score(row, entries[row.study].get(row.id)) for row in claims.itertuples()]
    columns = ["computed", "verdict", "explanation"]
    return claims.join(pd.DataFrame(scores, claims.index, columns))


def _score(claim: Any, entry: Mapping[str, Any] | None) -> tuple[str, str, str]:
    if entry is not None and claim.basis == "unpublished":
        return "", "not checkable", entry["why"]
    if entry is None or entry["value"] is None or math.isnan(float(entry["value"])):
        return "", "not computed", entry["why"] if entry else "The book does not compute this yet."
    computed = f"{float(entry['value']):.8g}"
    if not is_met(float(computed), claim.published, claim.tolerance):
        return computed, "differs", entry["why"]
    return computed, "calibrated" if entry["calibrated"] else _MET[claim.basis], entry["why"]


def readable(scores: pd.DataFrame) -> pd.DataFrame:
    """A scorecard's rows as a reader wants them."""

    def figure(text: str, claim: str) -> str:
        is_year = claim.startswith(("Year of", "First year"))
        return f"{float(text):.0f}" if is_year and text != "inf" else markup.number(float(text), 4)

    def target(row: Any) -> str:
        low, is_range, high = row.published.partition("..")
        if not is_range:
            margin = f" ± {figure(row.tolerance, '')}" if float(row.tolerance) else ""
            return figure(low, row.claim) + margin
        if low and high:
            return f"{figure(low, row.claim)} to {figure(high, row.claim)}"
        return f"{low} or more" if low else f"{high} or less"

    rows = [
        (
            row.claim,
            target(row),
            figure(row.computed, row.claim) if row.computed else None,
            markup.Markdown(f"**{row.verdict}**" if row.verdict == "differs" else row.verdict),
        )
        for row in scores.itertuples()
    ]
    return pd.DataFrame(rows, columns=["Claim", "Published", "Computed", "Verdict"])


def explanations(scores: pd.DataFrame) -> str:
    """A list of the explanations, each once, under the claims that share it."""
    explained = scores[(scores.explanation != "") & (scores.verdict != "not computed")]
    return "\n".join(
        f"- *{markup.escape('; '.join(rows.claim) if len(rows) < 4 else _several(rows))}.* "
        f"{markup.message(str(why))}"
        for why, rows in explained.groupby("explanation", sort=False)
    )


def _several(rows: pd.DataFrame) -> str:
    return f"{rows.claim.iloc[0]}, and {len(rows) - 1} more"

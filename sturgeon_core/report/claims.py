"""Hold computed values against the published claims."""

import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

from sturgeon_core.inputs.resources import data_path
from sturgeon_core.report import markup

VERDICTS = (
    "reproduced",
    "consistent",
    "calibrated",
    "inconclusive",
    "differs",
    "not checkable",
    "not computed",
)
_MET = {"printed": "reproduced", "rebuilt": "consistent"}
# A miss on inputs that we rebuilt may be ours.
_MISSED = {"printed": "differs", "rebuilt": "inconclusive"}
_WHY_MISSED = {
    "differs": "from the paper's printed inputs",
    "inconclusive": "on inputs that we had to rebuild, so the fault may be ours",
}
_YEARS = ("Year of", "First year")
NO_TEST = "no test"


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
    """Every claim of the studies in `entries`, with `computed`, `verdict` and `explanation`.

    Misses with one cause share a `finding`. `is_test` is false for a pass that could not have failed.
    """
    claims = published()
    claims = claims[claims.study.isin(entries)]
    for study, computed in entries.items():
        for name in computed.keys() - set(claims.id[claims.study == study]):
            raise KeyError(f"{study} has no claim {name!r} in data/claims.csv")
    found = [entries[row.study].get(row.id) for row in claims.itertuples()]
    scores = map(_score, claims.itertuples(), found)
    table = claims.join(pd.DataFrame(scores, claims.index, ["computed", "verdict", "explanation"]))
    finding = pd.Series([(each or {}).get("finding") for each in found], table.index, object)
    is_test = pd.Series([(each or {}).get("is_test", True) for each in found], table.index, bool)
    is_missed = table.verdict.isin(_MISSED.values())
    return table.assign(
        finding=finding.where(finding.astype(bool), table.claim).where(is_missed, ""),
        is_test=is_missed | (is_test & table.verdict.isin(_MET.values())),
    )


def counted_as(scores: pd.DataFrame) -> pd.Series:
    """Each claim's verdict, with the passes that test nothing apart."""
    return scores.verdict.mask(scores.verdict.isin(_MET.values()) & ~scores.is_test, NO_TEST)


def _score(claim: Any, entry: Mapping[str, Any] | None) -> tuple[str, str, str]:
    if entry is not None and claim.basis == "unpublished":
        return "", "not checkable", entry["why"]
    if entry is None or entry["value"] is None or math.isnan(float(entry["value"])):
        return "", "not computed", entry["why"] if entry else "The book does not compute this yet."
    computed = f"{float(entry['value']):.8g}"
    if not is_met(float(computed), claim.published, claim.tolerance):
        return computed, _MISSED[claim.basis], entry["why"]
    return computed, "calibrated" if entry["calibrated"] else _MET[claim.basis], entry["why"]


def readable(scores: pd.DataFrame) -> pd.DataFrame:
    """A scorecard's rows as a reader wants them."""

    def figure(text: str, claim: str) -> str:
        is_year = claim.startswith(_YEARS)
        return f"{float(text):.0f}" if is_year and text != "inf" else markup.number(float(text), 4)

    def computed(row: Any) -> str:
        """Three figures, or as many more as it takes not to contradict the verdict."""
        value, claimed = float(row.computed), (row.published, row.tolerance)
        if row.claim.startswith(_YEARS):
            return figure(row.computed, row.claim)
        for digits in (3, 4, 5):
            if is_met(shown := float(f"{value:.{digits}g}"), *claimed) == is_met(value, *claimed):
                break
        return markup.number(shown, digits)

    def target(row: Any) -> str:
        low, is_range, high = row.published.partition("..")
        if not is_range:
            margin = f" ± {figure(row.tolerance, '')}" if float(row.tolerance) else ""
            return figure(low, row.claim) + margin
        if low and high:
            return f"{figure(low, row.claim)} to {figure(high, row.claim)}"
        return f"{low} or more" if low else f"{high} or less"

    marks = {"differs": "**{}**", NO_TEST: f"{{}} ({NO_TEST})"}
    rows = [
        (
            row.claim,
            target(row),
            computed(row) if row.computed else None,
            markup.Markdown(marks.get(kind, "{}").format(row.verdict)),
        )
        for row, kind in zip(scores.itertuples(), counted_as(scores), strict=True)
    ]
    return pd.DataFrame(rows, columns=["Claim", "Published", "Computed", "Verdict"])


def account(scores: pd.DataFrame) -> str:
    """How many of the testable claims hold, and the findings behind those that do not."""
    tests = scores[scores.is_test]
    held = tests.verdict.isin(_MET.values()).sum()
    parts = [f"Of the {len(tests)} published results that we can test, **{held} hold**."]
    for verdict, why in _WHY_MISSED.items():
        if len(missed := tests[tests.verdict == verdict]):
            items = "\n".join(f"- {markup.escape(name)}" for name in missed.finding.unique())
            parts += [f"We miss {len(missed)} {why}:", items]
    return "\n\n".join(parts)


def explanations(scores: pd.DataFrame) -> str:
    """The findings, and then the other explanations, each once under the claims that share it."""
    explained = scores[(scores.explanation != "") & (scores.verdict != "not computed")]
    items = []
    for finding, rows in explained[explained.finding != ""].groupby("finding", sort=False):
        kind = f"{rows.verdict.iloc[0]}{f'; {len(rows)} claims' * (len(rows) > 1)}"
        why = markup.message(" ".join(rows.explanation.unique()))
        items.append(f"- **{markup.escape(finding)}** ({kind}). {why}")
    for why, rows in explained[explained.finding == ""].groupby("explanation", sort=False):
        names = (
            "; ".join(rows.claim)
            if len(rows) < 4
            else f"{rows.claim.iloc[0]}, and {len(rows) - 1} more"
        )
        items.append(f"- *{markup.escape(names)}.* {markup.message(str(why))}")
    return "\n".join(items)

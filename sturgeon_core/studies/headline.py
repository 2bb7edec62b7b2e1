"""The forms of a headline: a condition that names what decides it, or a reason for giving none."""

from collections.abc import Iterable, Mapping

from sturgeon_core.models.life_history import VonBertalanffy
from sturgeon_core.studies.findings import Verdict
from sturgeon_core.studies.ledger import Ledger
from sturgeon_core.wording import in_words

_MATURE_FROM, _MATURE_BY = (
    0.3,
    0.85,
)  # of L∞: generous limits about the half at which sturgeon mature


def withheld(reasons: Iterable[str], remedy: str) -> Verdict:
    """Why there is no verdict, and which data would settle it."""
    return Verdict("withheld", f"No verdict. {' '.join(dict.fromkeys(reasons))} {remedy}")


def if_clause(run: Ledger, stated: Iterable[str], borrowable: Mapping[str, str]) -> str:
    """ "If ...": the `stated` conditions, and those of the `borrowable` that are not this river's.

    `borrowable` maps a parameter to the words for it.
    """
    lent = list(
        dict.fromkeys(words for n, words in borrowable.items() if run.origin(n) == "borrowed")
    )
    borrowed = [f"the borrowed values for {in_words(lent)} apply here"] * bool(lent)
    *most, last = [*stated, *borrowed]
    return f"If {', '.join(most)}, and {last}" if most else f"If {last}"


def misfit_adult_age(run: Ledger, borrowed: str, age: float) -> str:
    """Why the age at maturity that comes with a `borrowed` input cannot suit the river's own growth."""
    if run.origin(borrowed) != "borrowed" or not run.is_own("growth_k"):
        return ""
    growth = run.parameters.make(VonBertalanffy, "growth_")
    if _MATURE_FROM <= (grown := growth.length(age) / growth.linf_cm) <= _MATURE_BY:
        return ""
    return (
        f"The borrowed adult age of {age:g} cannot suit this growth curve, on which fish of that age "
        f"are {grown:.0%} of their asymptotic length."
    )


def marked(run: Ledger, name: str) -> str:
    """A mark to follow a value that is borrowed."""
    return " (borrowed)" * (run.origin(name) == "borrowed")

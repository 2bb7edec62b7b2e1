"""Checks that span the rows or columns of one table."""

from collections.abc import Callable

import pandas as pd

from sturgeon_core.errors import InputError
from sturgeon_core.inputs.cells import refuse
from sturgeon_core.inputs.text import listed, rows


def apply(kind: str, frame: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """The frame with its categories in standard spelling, or an `InputError`."""
    frame = frame.copy()
    for rule in _RULES.get(kind, ()):
        rule(frame, notes)
    return frame


_ORIGINS = dict.fromkeys(["wild", "w", "natural"], "wild")
_ORIGINS |= dict.fromkeys(["hatchery", "h", "stocked"], "hatchery")
_Rule = Callable[[pd.DataFrame, list[str]], None]


def _one_of(name: str, *choices: str, blank: bool = False) -> _Rule:
    def rule(frame: pd.DataFrame, _: list[str]) -> None:
        if name in frame:
            spelt = frame[name].str.casefold().str.replace(r"[\W_]", "", regex=True)
            unknown = ~spelt.isin([*choices, *[""] * blank])
            refuse(frame[name], unknown, f"is unknown. Use {', '.join(choices)}.")
            frame[name] = spelt

    return rule


def _once(*names: str) -> _Rule:
    def rule(frame: pd.DataFrame, _: list[str]) -> None:
        repeated = frame.duplicated([name for name in names if name in frame], keep=False)
        if repeated.any():
            raise InputError(
                f"{rows(frame.index[repeated])}: {names[0]} "
                f"{listed(frame.loc[repeated, names[0]].unique())} is repeated. Keep one row for each."
            )

    return rule


def _unbroken(name: str, remedy: str) -> _Rule:
    def rule(frame: pd.DataFrame, _: list[str]) -> None:
        gaps = sorted(set(range(frame[name].min(), frame[name].max())) - set(frame[name]))
        if gaps:
            raise InputError(f"{name} {listed(gaps)} is missing. {remedy}")

    return rule


def _one_catch_a_row(frame: pd.DataFrame, _: list[str]) -> None:
    given = frame.filter(["catch_kg", "catch_number"]).notna().sum(axis=1)
    for wrong, fault in (
        (given == 0, "no catch, which is not read as zero"),
        (given > 1, "two catches"),
    ):
        if wrong.any():
            raise InputError(
                f"{rows(frame.index[wrong])} (year {listed(frame.year[wrong])}): {fault}. "
                "Give either a weight or a number of fish."
            )


def _tags_are_whole(frame: pd.DataFrame, _: list[str]) -> None:
    if "tag" not in frame:
        return
    refuse(
        frame["tag"],
        frame["tag"].str.fullmatch(r"\d([.,]\d+)?[eE]\+\d+"),
        "is a tag number that a spreadsheet rounded, so different fish now share it. "
        "Export the tags again with that column formatted as text.",
    )
    frame["tag"] = frame["tag"].str.upper()
    if "group" in frame:
        groups = frame.groupby("tag")["group"].transform("nunique")
        refuse(frame["tag"], groups > 1, "is in more than one group. Give each fish one group.")
    if "removed" in frame:
        removal = frame["date"].where(frame["removed"] == 1).groupby(frame["tag"]).transform("min")
        refuse(frame["tag"], frame["date"] > removal, "was caught after it was removed. Check it.")


def _wild_or_hatchery(frame: pd.DataFrame, notes: list[str]) -> None:
    if "origin" in frame:
        origin = frame["origin"].str.normalize("NFKC").str.rstrip(".").str.casefold().map(_ORIGINS)
        if len(unknown := frame["origin"][origin.isna() & (frame["origin"] != "")].unique()):
            notes.append(
                f"the origin {listed(map(repr, unknown))} is neither wild nor hatchery, and is "
                "taken as unknown."
            )
        frame["origin"] = origin.fillna("")


def _percentages(frame: pd.DataFrame, notes: list[str]) -> None:
    small = frame["percent_small"]
    if 0 < small.max() <= 1:
        notes.append("no `percent_small` is above 1. They are read as percentages, not fractions.")


def _limits_enclose(frame: pd.DataFrame, _: list[str]) -> None:
    enclosed = (frame.lower < frame.abundance) & (frame.abundance < frame.upper)
    refuse(frame.abundance.astype(object), ~enclosed, "is not between its lower and upper limits.")


def _some_fish(frame: pd.DataFrame, _: list[str]) -> None:
    if not frame.number.sum():
        raise InputError("every number is zero.")


def _plus_group_is_last(frame: pd.DataFrame, _: list[str]) -> None:
    wrong = frame.plus_group & (frame.age < frame.age.max())
    refuse(frame.age.astype(object), wrong, "has a plus sign, but is not the oldest age.")


def _rings_inside_ray(frame: pd.DataFrame, notes: list[str]) -> None:
    rings = frame.filter(like="annulus_")
    if rings.empty:
        raise InputError("no annulus columns. Name them `annulus_1`, `annulus_2` and so on.")
    if len(outside := frame.index[rings.max(axis=1) > frame.radius]):
        notes.append(
            f"{rows(outside)}: an annulus lies beyond the ray's edge. It is used as it is."
        )


def _both_habitats(frame: pd.DataFrame, _: list[str]) -> None:
    for habitat in {"slough", "river"} - set(frame.habitat):
        raise InputError(f"there is no {habitat} sample. The model needs both habitats.")


_RULES: dict[str, tuple[_Rule, ...]] = {
    "length_frequencies": (_one_of("habitat", "slough", "river"), _both_habitats),
    "catch_history": (
        _one_of("gear", "line", "gillnet", "mixed"),
        _one_catch_a_row,
        _once("year", "gear", "segment"),
        _unbroken("year", "It is not read as zero: add a row, with 0 if nothing was caught."),
    ),
    "tag_events": (_tags_are_whole, _wild_or_hatchery),
    "population_table": (_once("population"), _percentages),
    "survey_series": (_once("year"), _limits_enclose),
    "fish_table": (_one_of("stage", "immature", "maturing", "ripe", blank=True),),
    "fin_rays": (_rings_inside_ray,),
    "catch_at_age": (_once("age"), _plus_group_is_last),
    "start_abundance": (_once("age"), _unbroken("age", "Add a row, with 0 for none."), _some_fish),
    "wild_ages": (_once("age"), _some_fish),
    "release_history": (_once("year"), _unbroken("year", "Add a row, with 0 for no release.")),
    "reproduction": (_once("age"), _unbroken("age", "Add a row for it.")),
}

"""Checks that span the rows or columns of one table."""

from collections.abc import Callable, Collection

import pandas as pd

from sturgeon_core.errors import InputError
from sturgeon_core.inputs import labels
from sturgeon_core.inputs.cells import by_value, refuse
from sturgeon_core.inputs.headers import squeeze
from sturgeon_core.inputs.reading import ReadError, Reading, Remark
from sturgeon_core.inputs.text import listed, rows

_Rule = Callable[[pd.DataFrame, list[str]], None]


def apply(
    kind: str, frame: pd.DataFrame, notes: list[str], faulty: Collection[object] = ()
) -> pd.DataFrame:
    """The frame with its labels in standard spelling, or an `InputError` with every broken rule.

    Rows known to be `faulty` have gaps, and are not blamed again for those.
    """
    frame, found = frame.copy(), Reading()
    labels.unify(frame, notes)
    for rule in _RULES.get(kind, ()):
        with found.carry_on():
            try:
                rule(frame, notes)
            except ReadError as error:
                is_gap = rule in (_one_catch_a_row, _limits_enclose)
                if not (is_gap and all(label in faulty for label in error.remarks[0].rows)):
                    raise
    if found.problems:
        raise ReadError(*found.problems, remarks=found.remarks)
    return frame


def _fault(labels: pd.Index, message: str) -> ReadError:
    return ReadError(rows(labels) + message, remarks=[Remark("fault", labels, message.strip(": "))])


def _one_of(name: str, *choices: str, optional: bool = True) -> _Rule:
    def rule(frame: pd.DataFrame, _: list[str]) -> None:
        if name in frame:
            spelt = by_value(frame[name], squeeze)
            unknown = ~spelt.isin([*choices, ""])
            remedy = (
                "the table's `_recode` parameter can translate it"
                + ", or `_ignore` pass it over" * optional
            )
            refuse(frame[name], unknown, f"is unknown. Use {', '.join(choices)}; {remedy}.")
            frame[name] = spelt

    return rule


def _once(*names: str) -> _Rule:
    def rule(frame: pd.DataFrame, _: list[str]) -> None:
        keys = frame.filter(names)
        repeated = keys.duplicated(keep=False) & keys[names[0]].notna()
        if repeated.any():
            which = listed(
                f"{v:g}" if isinstance(v, float) else v for v in keys[names[0]][repeated].unique()
            )
            other = ", or map the column that tells them apart as `segment`" * ("segment" in names)
            raise _fault(
                frame.index[repeated],
                f": {names[0]} {which} is repeated. Keep one row for each{other}.",
            )

    return rule


def _unbroken(name: str, remedy: str) -> _Rule:
    def rule(frame: pd.DataFrame, _: list[str]) -> None:
        if frame[name].isna().any():
            return
        if gaps := sorted(
            set(range(int(frame[name].min()), int(frame[name].max()))) - set(frame[name])
        ):
            raise InputError(f"{name} {listed(gaps)} is missing. {remedy}")

    return rule


def _one_catch_a_row(frame: pd.DataFrame, _: list[str]) -> None:
    given = frame.filter(["catch_kg", "catch_number"]).notna().sum(axis=1)
    if (wrong := given != 1).any():
        faults = {0: "no catch, which is not read as zero", 2: "two catches"}
        what = " or ".join(faults[count] for count in given[wrong].unique())
        raise _fault(
            frame.index[wrong],
            f" (year {listed(frame.year[wrong])}): {what}. Give either a weight or a number of fish.",
        )


def _one_group_a_fish(frame: pd.DataFrame, notes: list[str]) -> None:
    if not {"tag", "group"} <= set(frame):
        return
    groups = frame.group.mask(frame.group == "").groupby(pd.factorize(frame.tag)[0])
    several = groups.transform("nunique") > 1
    refuse(
        frame.tag, several, "is in more than one group. Give each fish one, or ignore the column."
    )
    frame["group"] = groups.transform("first").fillna("unknown")


def _one_origin_and_sex_a_fish(frame: pd.DataFrame, notes: list[str]) -> None:
    """Each capture takes what any capture of the fish recorded. A stocked fish is never wild."""
    for name, (one, other), if_both in (
        ("origin", ("wild", "hatchery"), "hatchery"),
        ("sex", ("female", "male"), ""),
    ):
        if {"tag", name} <= set(frame):
            fish = pd.factorize(frame.tag)[0]
            is_one, is_other = (
                frame[name].isin([x]).groupby(fish).transform("any") for x in (one, other)
            )
            frame[name] = (
                frame[name].mask(is_one, one).mask(is_other, other).mask(is_one & is_other, if_both)
            )
            if len(both := frame.index[is_one & is_other]):
                notes.append(
                    f"{rows(both)}: one fish is both {one} and {other}, and is taken as {if_both or 'unknown'}."
                )


def _blank_zones(frame: pd.DataFrame, notes: list[str]) -> None:
    if "zone" in frame and len(blank := frame.index[frame.zone.isin([""])]):
        notes.append(f"{rows(blank)}: no zone.")
        frame["zone"] = frame.zone.mask(frame.zone == "")


def _stages_are_females(frame: pd.DataFrame, notes: list[str]) -> None:
    if {"sex", "stage"} <= set(frame):
        males = (frame.sex == "male") & (frame.stage != "")
        notes += [f"{rows(frame.index[males])}: the stage of a male is not used."] * bool(
            males.any()
        )
        frame["stage"] = frame.stage.mask(males, "")


def _percentages(frame: pd.DataFrame, notes: list[str]) -> None:
    small = frame["percent_small"]
    if 0 < small.max() <= 1:
        notes.append("no `percent_small` is above 1. They are read as percentages, not fractions.")


def _limits_enclose(frame: pd.DataFrame, _: list[str]) -> None:
    enclosed = (frame.lower < frame.abundance) & (frame.abundance < frame.upper)
    refuse(frame.abundance.astype(object), ~enclosed, "is not between its lower and upper limits.")


def _some_fish(frame: pd.DataFrame, _: list[str]) -> None:
    if (frame.number == 0).all():
        raise InputError("every number is zero.")


def _some_effort(frame: pd.DataFrame, _: list[str]) -> None:
    if (frame.effort == 0).all():
        raise InputError("every effort is zero. Give the effort, or leave this table out.")


def _one_unit_a_gear(frame: pd.DataFrame, _: list[str]) -> None:
    if "unit" not in frame:
        return
    stated = frame[frame.unit != ""]
    unit = by_value(stated.unit, lambda cell: squeeze(cell).removesuffix("s"))
    gear = stated.get("gear", pd.Series("", stated.index))
    differs = unit != unit.groupby(gear).transform("first")
    reason = (
        "is not the unit of this gear's first row. Convert the effort to one unit for each gear."
    )
    refuse(stated.unit, differs, reason)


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
    reach = (rings.max(axis=1) / frame.radius).median()
    if reach < 0.25:
        notes.append(
            f"the last annulus usually lies at {reach:.1%} of the radius, far from the ray's edge. "
            "Check that both are in one unit, and measured from the centre."
        )


def _both_habitats(frame: pd.DataFrame, _: list[str]) -> None:
    for habitat in {"slough", "river"} - set(frame.habitat):
        raise InputError(f"there is no {habitat} sample. The model needs both habitats.")


_RULES: dict[str, tuple[_Rule, ...]] = {
    "length_frequencies": (_one_of("habitat", "slough", "river", optional=False), _both_habitats),
    "catch_history": (
        _one_of("gear", "line", "gillnet", "mixed"),
        _one_catch_a_row,
        _once("year", "gear", "segment"),
        _unbroken("year", "It is not read as zero: add a row, with 0 if nothing was caught."),
    ),
    "tag_events": (_one_group_a_fish, _one_origin_and_sex_a_fish, _blank_zones),
    "survey_effort": (_blank_zones, _one_unit_a_gear, _some_effort),
    "population_table": (_once("population"), _percentages),
    "survey_series": (_once("year"), _limits_enclose),
    "fish_table": (_stages_are_females, _one_of("stage", "immature", "maturing", "ripe")),
    "fin_rays": (_rings_inside_ray,),
    "catch_at_age": (_once("age"), _plus_group_is_last),
    "start_abundance": (_once("age"), _unbroken("age", "Add a row, with 0 for none."), _some_fish),
    "wild_ages": (_once("age"), _some_fish),
    "release_history": (_once("year"), _unbroken("year", "Add a row, with 0 for no release.")),
    "reproduction": (_once("age"), _unbroken("age", "Add a row for it.")),
}

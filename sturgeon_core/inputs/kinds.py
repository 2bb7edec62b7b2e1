"""The kinds of value that a parameter can take, each able to check itself."""

from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, TypeAdapter, ValidationError

from sturgeon_core.errors import InputError


@dataclass(frozen=True)
class Parameter:
    """What a name means, its unit, and the values it allows."""

    meaning: str
    unit: str
    allowed: str
    annotation: Any

    @cached_property
    def _adapter(self) -> TypeAdapter:
        return TypeAdapter(self.annotation)

    def check(self, name: str, value: object) -> Any:
        """The value in its proper type, or an `InputError` that gives the allowed range."""
        try:
            if self.annotation is bool or not isinstance(value, bool):
                return self._adapter.validate_python(value)
        except ValidationError:
            pass
        unit = f"; {self.unit}" if self.unit else ""
        hint = " Write a fraction, not a percentage." if self._is_percentage(value) else ""
        raise InputError(
            f"`{name}` ({self.meaning}{unit}) is {value!r}, but must be {self.allowed}.{hint}"
        )

    def _is_percentage(self, value: object) -> bool:
        try:
            return "fraction" in self.unit and 1 < float(str(value).removesuffix("%")) <= 100
        except ValueError:
            return False


def number(meaning: str, unit: str, interval: str, kind: type = float) -> Parameter:
    """A number in an interval written as in mathematics: `[0, 1)` excludes 1."""
    low, high = (kind(float(end)) for end in interval[1:-1].split(","))
    lower, above = ("ge", "at least") if interval[0] == "[" else ("gt", "above")
    upper, below = ("le", "at most") if interval[-1] == "]" else ("lt", "below")
    bounds: dict[str, Any] = {lower: low, upper: high}
    noun = "a whole number" if kind is int else "a number"
    shown = [f"{end:,.12g}" if abs(end) >= 1e4 else f"{end:g}" for end in (low, high)]
    allowed = f"{noun} {above} {shown[0]} and {below} {shown[1]}"
    return Parameter(
        meaning, unit, allowed, Annotated[kind, Field(**bounds), BeforeValidator(_figure)]
    )


def whole(meaning: str, unit: str, interval: str) -> Parameter:
    """A whole number in an interval."""
    return number(meaning, unit, interval, int)


def year(meaning: str) -> Parameter:
    """A calendar year."""
    return whole(meaning, "year", "[1, 3000]")


def several(one: Parameter) -> Parameter:
    """A list of such values; text is split at commas."""
    item = one.annotation
    listed = Annotated[list[item], Field(min_length=1, max_length=1000), BeforeValidator(_items)]  # type: ignore[valid-type]
    return Parameter(one.meaning, one.unit, f"a list, each {one.allowed}", listed)


def choice(meaning: str, *choices: str, **synonyms: str) -> Parameter:
    """One of a few words, or one of the `synonyms` that stand for them."""

    def spelt(value: object) -> str:
        word = str(value).strip().lower().replace(" ", "_").replace("-", "_")
        return synonyms.get(word, word)

    annotation = Annotated[Literal[choices], BeforeValidator(spelt)]  # type: ignore[valid-type]
    return Parameter(meaning, "", " or ".join(map(repr, choices)), annotation)


def flag(meaning: str) -> Parameter:
    """True or false."""
    return Parameter(meaning, "", "true or false", bool)


def text(meaning: str, longest: int = 200) -> Parameter:
    """One line of text."""
    line = Field(
        min_length=1, max_length=longest, coerce_numbers_to_str=True, pattern=r"^[^\n\r\x00]*$"
    )
    return Parameter(meaning, "", f"one line of at most {longest} characters", Annotated[str, line])


def files(meaning: str) -> Parameter:
    """One name, or a list of them."""
    one = text(meaning, longest=4096).annotation
    either = one | Annotated[list[one], Field(min_length=1, max_length=1000)]  # type: ignore[valid-type]
    return Parameter(meaning, "", "a name on one line, or a list of them", either)


def words(meaning: str) -> Parameter:
    """A list of names; text is split at commas and semicolons."""
    commas = BeforeValidator(
        lambda value: value.replace(";", ",") if isinstance(value, str) else value
    )
    return Parameter(
        meaning,
        "",
        "names with commas between",
        Annotated[several(text(meaning)).annotation, commas],
    )


def mapping(meaning: str, example: str = "length_cm=Len (mm); age=Yrs") -> Parameter:
    """Pairs, as a YAML mapping or as `name=value; name=value`."""
    pairs = Annotated[dict[str, str], BeforeValidator(_pairs)]
    return Parameter(meaning, "", f"pairs such as `{example}`, each name once", pairs)


def _figure(value: object) -> object:
    """pydantic reads `5000` as a whole number but not `5e3`."""
    return float(value) if isinstance(value, str) and "e" in value.lower() else value


def _items(value: object) -> object:
    if isinstance(value, str):
        return [item.strip() for item in value.strip("[] ").split(",")]
    return value if isinstance(value, list | tuple) else [value]


def _pairs(value: object) -> object:
    if isinstance(value, dict):
        return {name: str(item) if type(item) is int else item for name, item in value.items()}
    if not isinstance(value, str):
        return value
    pairs = [pair.split("=", 1) for pair in value.split(";") if pair.strip()]
    found = {name.strip(): header.strip() for name, header in pairs}
    return found if len(found) == len(pairs) else value

"""Within a sweep, keep what a step found and hand it out again while its inputs are the same."""

import contextlib
import copy
import functools
from collections import deque
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from types import MethodType, SimpleNamespace
from typing import Any, NamedTuple, ParamSpec, TypeVar

from sturgeon_core.errors import InputError

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")

_KEPT = 16  # results of each step
_ABSENT = object()


class _Entry(NamedTuple):
    """For each argument, what was asked of it and the answer; and the result or the refusal."""

    asked: list[dict[Any, Any]]
    result: Any


Store = dict[Callable, deque[_Entry]]
_store: ContextVar[Store | None] = ContextVar("store", default=None)


@contextlib.contextmanager
def keeping(store: Store) -> Iterator[None]:
    """Let the steps marked `reused` or `shared` keep their results in `store`."""
    token = _store.set(store)
    try:
        yield
    finally:
        _store.reset(token)


def reused(step: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Mark a step that changes nothing. Each caller gets its own copy of the result.

    Of a set of parameters, or a method that gives tables by name, only what the step reads counts
    as an input. So no list of a fit's inputs can fall out of date.
    """
    return _kept(step, copy.deepcopy)


def shared(step: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """As `reused`, for a result that nobody changes. A table is thus the same object in each case."""
    return _kept(step, lambda result: result)


def _kept(step: Callable, duplicate: Callable[[Any], Any]) -> Callable:
    @functools.wraps(step)
    def wrapper(*arguments: Any, **named: Any) -> Any:
        if (store := _store.get()) is None or named:
            return step(*arguments, **named)
        entries = store.setdefault(step, deque(maxlen=_KEPT))
        entry = next((each for each in tuple(entries) if _suits(each, arguments)), None)
        if entry is None:
            asked: list[dict] = [{} for _ in arguments]
            try:
                # Copying reads all of any parameters that the result holds, so those count too.
                result = duplicate(step(*map(_watched, arguments, asked)))
            except InputError as error:
                result = error
            entries.appendleft(entry := _Entry(asked, result))
        if isinstance(entry.result, InputError):
            raise entry.result.with_traceback(None)
        return duplicate(entry.result)

    return wrapper


def _watched(argument: Any, asked: dict[Any, Any]) -> Any:
    """A stand-in for the argument that notes what is asked of it."""

    def ask(question: str | None) -> Any:
        return asked.setdefault(question, _answer(argument, question))

    if isinstance(argument, MethodType):
        return ask
    if not isinstance(argument, SimpleNamespace):
        return ask(None)
    kind: Any = type(argument)

    class Watched(kind):
        def __getattribute__(self, name: str) -> Any:
            if name == "__dict__" or not hasattr(kind, name):
                ask(name)
            return super().__getattribute__(name)

        def __deepcopy__(self, _: dict) -> Any:
            return kind(**vars(self))

    return Watched(**vars(argument))


def _answer(argument: Any, question: str | None) -> Any:
    if question is None:
        return argument
    if isinstance(argument, MethodType):
        return argument(question)
    values = vars(argument)
    return dict(values) if question == "__dict__" else values.get(question, _ABSENT)


def _suits(entry: _Entry, arguments: tuple) -> bool:
    return len(entry.asked) == len(arguments) and all(
        _is_same(answer, _answer(argument, question))
        for asked, argument in zip(entry.asked, arguments, strict=True)
        for question, answer in asked.items()
    )


def _is_same(one: Any, other: Any) -> bool:
    if one is other or type(one) is not type(other) or hasattr(one, "shape"):
        return one is other
    return one == other

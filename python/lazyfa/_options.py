"""The keyword arguments that calls share. A call refuses those that would mean nothing to it."""

from collections.abc import Iterable, Mapping
from threading import Event
from typing import Any, Literal, TypeAlias, TypedDict

from . import _native

Symbol: TypeAlias = str | bytes | int
Word: TypeAlias = Iterable[Symbol]


class Limits(TypedDict, total=False):
    timeout: float | None
    max_memory: int | None
    cancel: Event | None


class AuditOptions(Limits, total=False):
    max_states: int | None
    threads: int


class WordOptions(Limits, total=False):
    max_states: int | None
    alphabet: Word | None
    codes: bool


class Options(WordOptions, total=False):
    threads: int
    method: Literal["auto", "forward", "reverse", "sequential", "gate", "best"]


class QuestionOptions(Options, total=False):
    shortest: bool
    order: Literal["breadth", "smallest", "nearest"] | None


def checked(options: Mapping[str, Any], allowed: Any) -> dict[str, Any]:
    """`options`, if all are keys of the typed dictionary `allowed`."""
    for name in options:
        if name not in allowed.__optional_keys__:
            known = ", ".join(sorted(allowed.__optional_keys__))
            raise TypeError(f"unexpected keyword argument {name!r}; the options here are {known}")
    return dict(options)


def limited(limits: Mapping[str, Any]) -> _native.Call:
    return _native.Call(checked(limits, Limits))


def several(name: str, items: Iterable[Any]) -> tuple[Any, ...]:
    """The `items` of the argument `name`. A lone string would pass for a list of its letters."""
    if isinstance(items, str | bytes) or not isinstance(items, Iterable):
        raise TypeError(f"{name} must be a collection, such as [{items!r}]")
    return tuple(items)


def kept(symbols: Word) -> Word:
    """`symbols` in a form that can be read again. A tuple would make numbers of bytes."""
    return symbols if isinstance(symbols, str | bytes) else tuple(symbols)

"""The redundant patterns of a list."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING

from . import _native
from ._errors import InputError, reworded
from ._options import AuditOptions, checked, several
from ._patterns import letters, spelled

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True, repr=False, kw_only=True)
class Findings:
    """What `audit` found. Patterns go by their indices in the list."""

    holds: bool | None
    """False if there is a finding. Otherwise `None` if a pattern is unreadable or undecided, else true."""
    nothing: list[int]
    """The patterns that match nothing. They take no part in the other findings."""
    everything: list[int]
    """The patterns that match every text."""
    equal: list[list[int]]
    """The groups of patterns that match the same texts."""
    covered: dict[int, list[int]]
    """Each pattern with all those outside its group that cover it. Not with `first_match`."""
    never_fire: dict[int, list[int]]
    """With `first_match`, each pattern with some before it that cover it together."""
    overlaps: dict[tuple[int, int], str]
    """With `overlaps`, each pair of patterns with a text that both match."""
    unreadable: dict[int, InputError]
    """The patterns that are malformed or have no exact reading."""
    undecided: dict[int, str]
    """The patterns about which a question stays open, with the reason."""

    def __repr__(self) -> str:
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        shown = (f"{name}={value!r}" for name, value in values.items() if value or name == "holds")
        return f"Findings({', '.join(shown)})"


def audit(
    patterns: Iterable[str | re.Pattern[str]],
    *,
    dialect: str = "python",
    flags: str | int = "",
    search: bool = False,
    first_match: bool = False,
    overlaps: bool = False,
    effort: int = 200,
    **options: Unpack[AuditOptions],
) -> Findings:
    """Finds the patterns that match nothing or everything, or that others make redundant.

    They are read as by `Language.pattern`. With `first_match` only the first one that matches fires, as
    among routes. `overlaps` also finds each pair that shares a text. A question is left undecided after
    `effort` million steps, and so are those that a limit ends once all patterns are read.
    """
    if search and dialect in ("glob", "lucene"):
        raise ValueError(f"an audit matches the patterns of the dialect {dialect!r} whole")
    texts = []
    for pattern in several("patterns", patterns):
        text, own, over_bytes = spelled(pattern, dialect, flags)
        if over_bytes:
            raise TypeError("an audit takes patterns over characters, not bytes")
        texts.append(f"(?{own}){text}" if own and isinstance(pattern, re.Pattern) else text)
    settings = {
        "dialect": dialect,
        "flags": letters(flags, dialect),
        "search": search,
        "first_match": first_match,
        "overlaps": overlaps,
        "effort": effort,
    }
    found = _native.audit(_native.Call(checked(options, AuditOptions)), texts, settings)
    found["undecided"] = {index: reworded(reason) for index, reason in found["undecided"].items()}
    return Findings(**found)

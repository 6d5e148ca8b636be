"""How a language was made, which its pickle and its repr tell.

A chain of operators can be far longer than Python recurses. So a pickle has a flat list of steps.
"""

from __future__ import annotations

import reprlib
from collections.abc import Mapping
from typing import Any, TypeAlias

# The name of a method of `Language`, its operands, its further arguments and its keyword arguments.
# Without operands it is a static method. In a pickle, an operand is the index of an earlier step.
Step: TypeAlias = tuple[str, tuple[Any, ...], tuple[Any, ...], Mapping[str, Any]]

_OPERATORS = {
    "intersection": "&",
    "union": "|",
    "difference": "-",
    "symmetric_difference": "^",
    "concat": "+",
}
_BRIEF = reprlib.Repr()
_BRIEF.maxstring = 80


def steps(language: Any) -> list[Step]:
    """The steps that make `language`, each after its operands. One that is used twice stands once."""
    listed: list[Step] = []
    places: dict[int, int] = {}
    pending = [language]
    while pending:
        if id(pending[-1]) in places:
            pending.pop()
            continue
        name, operands, arguments, keywords = pending[-1]._portable()
        if missing := [operand for operand in operands if id(operand) not in places]:
            pending += missing
        else:
            places[id(pending.pop())] = len(listed)
            listed.append((name, tuple(places[id(operand)] for operand in operands), arguments, keywords))
    return listed


def shown(language: Any, depth: int = 4) -> str:
    """An expression for `language`, in which what is long or deep is left out."""
    name, operands, arguments, keywords = language._recipe
    if name == "build":
        return repr(language)
    if operands and depth == 0:
        return "..."
    parts = [shown(operand, depth - 1) for operand in operands]
    for index, operand in enumerate(operands):
        if operand._recipe[0] in (*_OPERATORS, "complement") and parts[index] != "...":
            parts[index] = f"({parts[index]})"
    if name in _OPERATORS:
        return f" {_OPERATORS[name]} ".join(parts)
    if name == "complement":
        return f"~{parts[0]}"
    owner, *rest = parts or ["Language"]
    rest += map(_BRIEF.repr, arguments)
    rest += (f"{key}={_BRIEF.repr(value)}" for key, value in keywords.items())
    return f"{owner}.{name}({', '.join(rest)})"

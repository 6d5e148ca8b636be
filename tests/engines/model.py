"""What the engines and lazyfa are asked, and what they can answer."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, Protocol

Mode = Literal["whole", "search"]


@dataclass(frozen=True)
class Case:
    """A pattern. Over bytes it stands for its UTF-8, and each character of a word is one byte."""

    pattern: str
    flags: str = ""
    over_bytes: bool = False


class Answer(NamedTuple):
    """Whether a word matches; `None` where the engine gave up."""

    whole: bool | None
    search: bool | None

    def of(self, mode: Mode) -> bool | None:
        return self.whole if mode == "whole" else self.search


class Rejected(Exception):
    """The engine finds the pattern invalid."""


class Unjudged(Exception):
    """The engine cannot tell what the pattern means."""


class Missing(Exception):
    """The engine is not installed."""


class Engine(Protocol):
    def __call__(self, case: Case, words: Sequence[str], /) -> list[Answer]:
        """One answer for each word. Raises `Rejected` or `Unjudged`."""

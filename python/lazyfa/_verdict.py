"""The answer to a question."""

from dataclasses import dataclass, field
from typing import Any, Literal


@dataclass(frozen=True, slots=True, repr=False)
class Verdict:
    """The answer to a question. It is true if it holds.

    An unknown answer is never a verdict: it raises `GaveUp`.
    """

    question: str
    """What was asked: included, equivalent, empty, universal, finite or cofinite."""
    witness: Any
    """The word behind a no: a `str` over characters, `bytes` over bytes, else a tuple of names.

    It is `None` after a yes. The empty word is a witness too, so test the verdict and not this.
    """
    side: Literal["left", "right"] | None
    """After an equivalence fails, the language that has the witness."""
    repeatable: slice | None = field(hash=False)
    """After finiteness fails, a part of the witness that can be dropped or repeated."""
    explored: int = field(compare=False)
    """The states that the answer took."""

    @property
    def holds(self) -> bool:
        """Whether the answer is yes."""
        return self.witness is None

    def __bool__(self) -> bool:
        return self.witness is None

    def __str__(self) -> str:
        if self:
            return self.question
        text = f"not {self.question}: {self.witness!r}"
        if self.side:
            text += f" is only on the {self.side}"
        if self.repeatable:
            text += f", in which {self.witness[self.repeatable]!r} can repeat"
        return text

    def __repr__(self) -> str:
        return f"<Verdict {self}>"

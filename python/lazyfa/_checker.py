"""Many questions that share their work."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from . import _native
from ._language import Language, ask, member
from ._options import Options, QuestionOptions, Word, WordOptions, checked, kept
from ._verdict import Verdict

if TYPE_CHECKING:
    from typing_extensions import Unpack

# Finiteness is not decided by a search, so these options of a checker do not apply to it.
_ANY_WITNESS = {"shortest": None, "order": None}


class Checker:
    """Answers questions, and keeps what they have in common, within `cache_capacity` bytes.

    Many candidates against one specification thus pay for it once. It knows an operand by identity, so
    keep the `Language`. Any number of threads can ask at once.

    The options are those of `Language`. They hold for each call, unless that call has its own.
    """

    __slots__ = ("_cache", "_capacity", "_options")

    def __init__(self, *, cache_capacity: int = 512 << 20, **options: Unpack[QuestionOptions]) -> None:
        self._options = checked(options, QuestionOptions)
        if (alphabet := options.get("alphabet")) is not None:
            self._options["alphabet"] = kept(alphabet)
        # A bad value fails here, and not at the first question.
        _native.Call(self._options)
        self._capacity = cache_capacity
        self._cache = _native.Cache(cache_capacity)

    @property
    def cache_size(self) -> int:
        """An estimate of the bytes that it keeps now."""
        return self._cache.size()

    def included(self, left: Language, right: Language, **options: Unpack[QuestionOptions]) -> Verdict:
        """See `Language.included_in`."""
        return self._ask("included", left, right, options)

    def equivalent(self, left: Language, right: Language, **options: Unpack[QuestionOptions]) -> Verdict:
        """See `Language.equivalent_to`."""
        return self._ask("equivalent", left, right, options)

    def empty(self, language: Language, **options: Unpack[QuestionOptions]) -> Verdict:
        """See `Language.is_empty`."""
        return self._ask("empty", language, language, options)

    def universal(self, language: Language, **options: Unpack[QuestionOptions]) -> Verdict:
        """See `Language.is_universal`."""
        return self._ask("universal", language, language, options)

    def finite(self, language: Language, **options: Unpack[Options]) -> Verdict:
        """See `Language.is_finite`."""
        return self._ask("finite", language, language, checked(options, Options) | _ANY_WITNESS)

    def cofinite(self, language: Language, **options: Unpack[Options]) -> Verdict:
        """See `Language.is_cofinite`."""
        return self._ask("cofinite", language, language, checked(options, Options) | _ANY_WITNESS)

    def accepts(self, language: Language, word: Word, **options: Unpack[WordOptions]) -> bool:
        """See `Language.accepts`."""
        return member(language, word, self._options | checked(options, WordOptions), self._cache)

    def _ask(self, question: str, left: Language, right: Language, options: Mapping[str, Any]) -> Verdict:
        return ask(question, left, right, {**self._options, **options}, self._cache)

    def __getstate__(self) -> dict[str, Any]:
        """A copy has the options, and has kept nothing yet."""
        return {"cache_capacity": self._capacity, **self._options}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Checker.__init__(self, **state)

    def __repr__(self) -> str:
        return f"Checker({', '.join(f'{name}={value!r}' for name, value in self.__getstate__().items())})"

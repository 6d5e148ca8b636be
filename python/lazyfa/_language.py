"""Languages, their operators and questions, and built automata."""

from __future__ import annotations

import builtins
import math
import os
import random
import shutil
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar, cast

from . import _native, _recipes
from ._errors import GaveUp, warn
from ._options import (
    Limits,
    Options,
    QuestionOptions,
    Symbol,
    Word,
    WordOptions,
    checked,
    kept,
    limited,
    several,
)
from ._patterns import Pattern, spelled
from ._verdict import Verdict

if TYPE_CHECKING:
    from typing_extensions import Unpack

State = TypeVar("State", bound=Hashable)
Label: TypeAlias = Symbol | tuple[str, str] | tuple[bytes, bytes] | None
Path: TypeAlias = str | os.PathLike[str]

# What the operands of a language read, and whether one of them calls back.
_CHARACTERS, _BYTES, _CALLBACKS = 1, 2, 4


class Language:
    """A regular language: a pattern, an automaton, a list of words, or an expression over others.

    It is immutable, and behaves like a set of words: `&`, `|`, `-`, `^`, `~`, `in`, `<=`, `==`, truth and
    iteration. `+` concatenates. An operator builds nothing; a question explores as far as it must.

    Calls that do work take these keyword arguments, as far as they apply. A limit raises `GaveUp`.

    timeout     seconds
    max_memory  bytes by which the process may grow; by default three quarters of what is free
    max_states  states to explore or build
    cancel      a `threading.Event` that ends the call when it is set
    alphabet    the only symbols that count
    codes       whether a numeric name, beside characters, is the character with that code
    threads     the most threads for long work; 1 by default, and 0 for one on each core
    method      "auto", "forward", "reverse", "sequential", "gate", or to build a complement "best"
    shortest    whether the witness must have the least length
    order       "breadth", "smallest" or "nearest"; by default they take turns
    """

    __slots__ = ("__weakref__", "_inner", "_recipe", "_states", "_traits")
    _inner: _native.Language
    _recipe: _recipes.Step
    _states: list[Any] | None
    _traits: int

    def __init__(self) -> None:
        raise TypeError("make a language with Language.pattern, read, parse or one of the from_ methods")

    @staticmethod
    def pattern(
        pattern: Pattern,
        *,
        dialect: str = "python",
        flags: str | int = "",
        search: bool = False,
        **limits: Unpack[Limits],
    ) -> Language:
        """The words that `pattern` matches whole or, with `search`, anywhere.

        It means what an engine means by it: `dialect` is "python", "rust", "js", "java", "pcre", "re2",
        "posix", "glob" or "lucene". `flags` are that engine's letters, or those of `re`. A compiled pattern
        brings its own. A pattern in `bytes` has words of bytes.
        """
        text, letters, over_bytes = spelled(pattern, dialect, flags)
        inner = _native.pattern(limited(limits), text, dialect, letters, search, over_bytes)
        keywords = _given(dialect=dialect != "python" and dialect, flags=flags, search=search)
        return _operand(inner, ("pattern", (), (pattern,), keywords))

    @staticmethod
    def read(
        path: Path,
        *,
        format: str | None = None,
        silent: Iterable[str] = (),
        hide: Iterable[str] = (),
        bytes: bool = False,
        **limits: Unpack[Limits],
    ) -> Language:
        """The automaton in a file, whose format is recognised unless `format` names it.

        Edges with a `silent` label read nothing. `hide` drops those actions, with any data, from every
        label. With `bytes`, intervals that declare no alphabet range over bytes.
        """
        how = (format, several("silent", silent), several("hide", hide), bytes)
        inner, warnings = _native.read(limited(limits), path, how)
        warn(warnings)
        return _operand(inner, ("read", (), (os.fspath(path),), _given(silent=how[1], hide=how[2])))

    @staticmethod
    def parse(
        content: str | builtins.bytes,
        *,
        format: str | None = None,
        silent: Iterable[str] = (),
        hide: Iterable[str] = (),
        bytes: bool = False,
        **limits: Unpack[Limits],
    ) -> Language:
        """The automaton in the `content` of a file. See `read`."""
        how = (format, several("silent", silent), several("hide", hide), bytes)
        encoded = content.encode() if isinstance(content, str) else content
        inner, warnings = _native.parse(limited(limits), encoded, how)
        warn(warnings)
        keywords = _given(format=format, silent=how[1], hide=how[2], bytes=bytes)
        return _operand(inner, ("parse", (), (content,), keywords))

    @staticmethod
    def from_words(words: Iterable[str] | Iterable[bytes], **limits: Unpack[Limits]) -> Language:
        """Exactly these words, over all characters or all bytes."""
        words = several("words", words)
        over_bytes = bool(words) and isinstance(words[0], bytes)
        if not all(isinstance(word, bytes if over_bytes else str) for word in words):
            raise TypeError("the words must be all str or all bytes")
        encoded = [word.encode() if isinstance(word, str) else word for word in words]
        return _operand(
            _native.from_words(limited(limits), encoded, over_bytes), ("from_words", (), (words,), {})
        )

    @staticmethod
    def from_edges(
        edges: Iterable[tuple[Hashable, Label, Hashable]],
        *,
        initial: Iterable[Hashable],
        accepting: Iterable[Hashable],
        symbols: Word = (),
        **limits: Unpack[Limits],
    ) -> Language:
        """The automaton with these edges `(source, label, target)`. A state is anything hashable.

        A label is a name, an `int` that stands for its digits, one byte, a range such as `("a", "z")`, or
        `None` for a silent step. With a range or a byte, the alphabet is all characters or all bytes.
        Otherwise it is the labels and the further `symbols`.
        """
        edges = tuple(map(tuple, edges))  # type: ignore[arg-type]
        initial, accepting = several("initial", initial), several("accepting", accepting)
        symbols = kept(symbols)
        inner, states = _native.from_edges(limited(limits), edges, initial, accepting, symbols)
        keywords = {"initial": initial, "accepting": accepting, **_given(symbols=symbols)}
        language = _operand(inner, ("from_edges", (), (edges,), keywords))
        language._states = states
        return language

    @staticmethod
    def from_callbacks(
        *,
        symbols: Word,
        initial: Iterable[State],
        successors: Callable[[State], Iterable[tuple[Symbol, State]]],
        accepts: Callable[[State], object],
        silent: Callable[[State], Iterable[State]] | None = None,
        subsumes: Callable[[State, State], object] | None = None,
        key: Callable[[State], Hashable] | None = None,
        distance: Callable[[State], int] | None = None,
    ) -> Language:
        """A system that is too large to store, or infinite. Only the states that a question needs are made.

        `successors` gives the pairs `(symbol, target)` of a state, and `silent` the targets of its steps
        that read nothing. `subsumes(strong, weak)` may be true only if `strong` accepts every word that
        `weak` does, and must be transitive; it is asked only about states with an equal `key`. `distance`
        guesses how many symbols are left until acceptance, and only steers the search.

        Each must give the same answer every time. They run on the thread that asks, and what they raise
        reaches it.
        """
        optional = {"silent": silent, "subsumes": subsumes, "key": key, "distance": distance}
        given = {name: callback for name, callback in optional.items() if callback is not None}
        callbacks: dict[str, Any] = {"successors": successors, "accepts": accepts, **given}
        for name, callback in callbacks.items():
            if not callable(callback):
                raise TypeError(f"{name} must be callable, not {callback!r}")
        if key is not None and subsumes is None:
            raise ValueError("key means nothing without subsumes")
        symbols, initial = kept(symbols), several("initial", initial)
        inner = _native.from_callbacks(symbols, initial, optional | callbacks)
        keywords = {"symbols": symbols, "initial": initial, **callbacks}
        return _made(inner, ("from_callbacks", (), (), keywords), _CALLBACKS)

    @staticmethod
    def nothing() -> Language:
        """The language without any word. It goes with every alphabet."""
        return _made(_native.Language.nothing(), ("nothing", (), (), {}), 0)

    @staticmethod
    def empty_word() -> Language:
        """The language whose only word is the empty one. It goes with every alphabet."""
        return _made(_native.Language.empty_word(), ("empty_word", (), (), {}), 0)

    def _apply(self, name: str, *arguments: Any) -> Language:
        return _made(getattr(self._inner, name)(*arguments), (name, (self,), arguments, {}), self._traits)

    def _combine(self, name: str, other: Language) -> Language:
        if not isinstance(other, Language):
            return NotImplemented
        inner = getattr(self._inner, name)(other._inner)
        return _made(inner, (name, (self, other), (), {}), self._traits | other._traits)

    def __and__(self, other: Language) -> Language:
        """The words in both."""
        return self._combine("intersection", other)

    def __or__(self, other: Language) -> Language:
        """The words in either."""
        return self._combine("union", other)

    def __sub__(self, other: Language) -> Language:
        """The words that `other` lacks."""
        return self._combine("difference", other)

    def __xor__(self, other: Language) -> Language:
        """The words in exactly one."""
        return self._combine("symmetric_difference", other)

    def __add__(self, other: Language) -> Language:
        """A word of this language followed by one of `other`."""
        return self._combine("concat", other)

    def __invert__(self) -> Language:
        """The other words over the alphabet of the question in which it is used."""
        return self._apply("complement")

    def star(self) -> Language:
        """Any number of its words in a row, none included."""
        return self._apply("star")

    def plus(self) -> Language:
        """One or more of its words in a row."""
        return self._apply("plus")

    def optional(self) -> Language:
        """Its words and the empty word."""
        return self._apply("optional")

    def repeat(self, least: int, most: int | None) -> Language:
        """From `least` to `most` of its words in a row. `None` is no bound. No copy is made."""
        if most is not None and most < least:
            raise ValueError(f"at least {least} and at most {most} are out of order")
        return self._apply("repeat", least, most)

    def reverse(self) -> Language:
        """Its words, each read from its end."""
        return self._apply("reverse")

    def left_quotient(self, prefixes: Language) -> Language:
        """What is left of its words that begin with a word of `prefixes`."""
        return self._combine("left_quotient", _language(prefixes))

    def right_quotient(self, suffixes: Language) -> Language:
        """What is left of its words that end with a word of `suffixes`."""
        return self._combine("right_quotient", _language(suffixes))

    def rename(self, names: Mapping[Any, Symbol]) -> Language:
        """Its words with each symbol among the keys of `names` replaced by its value."""
        return self._apply("rename", dict(names))

    def hide(self, symbols: Iterable[Symbol]) -> Language:
        """Its words without these symbols."""
        return self._apply("hide", several("symbols", symbols))

    def included_in(self, other: Language, **options: Unpack[QuestionOptions]) -> Verdict:
        """Is each of its words in `other`? The witness is one that is not."""
        return ask("included", self, other, options)

    def equivalent_to(self, other: Language, **options: Unpack[QuestionOptions]) -> Verdict:
        """Do both have the same words? The witness is in only one, which `Verdict.side` tells."""
        return ask("equivalent", self, other, options)

    def is_empty(self, **options: Unpack[QuestionOptions]) -> Verdict:
        """Has it no word? The witness is one of its words."""
        return ask("empty", self, self, options)

    def is_universal(self, **options: Unpack[QuestionOptions]) -> Verdict:
        """Has it every word over the alphabet? The witness is one that it lacks."""
        return ask("universal", self, self, options)

    def is_finite(self, **options: Unpack[Options]) -> Verdict:
        """Has it finitely many words? The witness has a `Verdict.repeatable` part."""
        return ask("finite", self, self, checked(options, Options))

    def is_cofinite(self, **options: Unpack[Options]) -> Verdict:
        """Does it lack only finitely many words? The witness has a `Verdict.repeatable` part."""
        return ask("cofinite", self, self, checked(options, Options))

    def accepts(self, word: Word, **options: Unpack[WordOptions]) -> bool:
        """Is `word` one of its words? A word is a `str`, `bytes`, or any sequence of symbols."""
        return _native.accepts(self._call(options, WordOptions), self._inner, self._fitting(word))

    def trace(self, word: Word, **options: Unpack[WordOptions]) -> list[tuple[int | None, Any]] | None:
        """A shortest run by which a stored automaton accepts `word`, or `None` if it does not.

        Each step is the position of the symbol that was read, and the state that it led to. The position
        is `None` for the initial state and for a silent step.
        """
        run = _native.trace(self._call(options, WordOptions), self._inner, self._fitting(word))
        if run is None or self._states is None:
            return run
        return [(position, self._states[number]) for position, number in run]

    def __contains__(self, word: Word) -> bool:
        return self.accepts(word)

    def __le__(self, other: Language) -> bool:
        return self.included_in(other).holds if isinstance(other, Language) else NotImplemented

    def __ge__(self, other: Language) -> bool:
        return other.included_in(self).holds if isinstance(other, Language) else NotImplemented

    def __lt__(self, other: Language) -> bool:
        return self <= other and not other <= self if isinstance(other, Language) else NotImplemented

    def __gt__(self, other: Language) -> bool:
        return other < self if isinstance(other, Language) else NotImplemented

    def __eq__(self, other: object) -> bool:
        """Whether both have the same words. So a language has no hash, as a `set` has none."""
        return self.equivalent_to(other).holds if isinstance(other, Language) else NotImplemented

    def __bool__(self) -> bool:
        """Whether it has a word."""
        return not self.is_empty()

    def __iter__(self) -> Iterator[Any]:
        """Its words, shortest first. There may be no end."""
        return self.words()

    def words(
        self, *, min_length: int = 0, max_length: int | None = None, **options: Unpack[Options]
    ) -> Iterator[Any]:
        """Its words, shortest first, made as they are taken. Limits bound each word apart."""
        words = _native.words(self._call(options, Options), self._inner, (min_length, max_length), None)
        return _each(words)

    def sample(
        self,
        *,
        min_length: int = 0,
        max_length: int | None = None,
        seed: int | None = None,
        **options: Unpack[Options],
    ) -> Iterator[Any]:
        """Endless uniform draws among its words, of which there must be finitely many of these lengths.

        The `seed` comes from the module `random` by default. The draws are not fit for secrets.
        """
        seed = random.getrandbits(64) if seed is None else seed % 2**64
        words = _native.words(self._call(options, Options), self._inner, (min_length, max_length), seed)
        return _each(words)

    def count(
        self, *, min_length: int = 0, max_length: int | None = None, **options: Unpack[Options]
    ) -> int | float:
        """The exact number of its words of these lengths: an `int`, or `math.inf`."""
        digits = _native.count(self._call(options, Options), self._inner, (min_length, max_length))
        return math.inf if digits is None else int.from_bytes(digits, "little")

    def build(
        self,
        *,
        determinize: bool = False,
        reduce: bool = False,
        complete: bool = False,
        **options: Unpack[Options],
    ) -> Automaton:
        """Its automaton, without useless states and silent steps.

        `reduce` merges states by simulation. `complete` adds a dead state if some state lacks an edge.
        """
        return self._build((determinize, False, reduce, complete), options)

    def minimize(self, *, complete: bool = False, **options: Unpack[Options]) -> Automaton:
        """Its minimal DFA, which has a dead state only if it is to be `complete`."""
        return self._build((True, True, False, complete), options)

    def _build(self, passes: tuple[bool, bool, bool, bool], options: Mapping[str, Any]) -> Automaton:
        built = _native.build(self._call(options, Options), self._inner, passes)
        recipe: _recipes.Step = ("build", (), (), {"complete": passes[3]})
        automaton = cast(Automaton, _operand(built.language(), recipe, Automaton))
        automaton._built = built
        return automaton

    def to_pattern(self, **options: Unpack[Options]) -> str:
        """A pattern for it in the dialect "rust". Over bytes, encode it before you read it back."""
        return _native.to_pattern(self._call(options, Options), self._inner)

    def to_text(self, *, format: str = "mata", **options: Unpack[Options]) -> str:
        """Its automaton as the content of a file, which `parse` reads."""
        text, warnings = _native.to_text(self._call(options, Options), self._inner, format)
        warn(warnings)
        return text

    def write(self, path: Path, *, format: str | None = None, **options: Unpack[Options]) -> None:
        """Writes its automaton to a file, which is replaced whole or left as it was.

        The format is by default that of the extension, or else Mata. A name that ends in `.gz` gets gzip.
        """
        warn(_native.save(self._call(options, Options), self._inner, path, format))

    def _call(self, options: Mapping[str, Any], allowed: Any) -> _native.Call:
        return _native.Call(checked(options, allowed), bool(self._traits & _CALLBACKS))

    def _fitting(self, word: Word) -> Word:
        if isinstance(word, bytearray | memoryview):
            word = bytes(word)
        if isinstance(word, str) and self._traits & _BYTES:
            raise TypeError("the words of this language are bytes, not str")
        if isinstance(word, bytes) and self._traits & _CHARACTERS:
            raise TypeError("the words of this language are str, not bytes")
        return word

    def _portable(self) -> _recipes.Step:
        """Its recipe, or the automaton itself where the source may be gone or was costly to build from."""
        name, _, _, keywords = self._recipe
        if name == "build":
            return name, (), (self._stored(),), keywords
        return self._stored() if name == "read" else self._recipe

    def _stored(self) -> _recipes.Step:
        try:
            text, _ = _native.to_text(limited({}), self._inner, "mata")
        except ValueError:
            # Mata has no way to write a name with a line end.
            if (symbols := self._inner.names()) is None:
                raise
            built = self.build()
            keywords = {"initial": built.initial, "accepting": built.accepting, "symbols": symbols}
            return "from_edges", (), (tuple(built.edges()),), keywords
        return "parse", (), (text,), {"format": "mata"}

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (_recipes.steps(self),)

    def __copy__(self) -> Language:
        return self

    def __deepcopy__(self, memo: object) -> Language:
        return self

    def __repr__(self) -> str:
        return _recipes.shown(self)


class Automaton(Language):
    """A language whose automaton was stored by `Language.build` or `Language.minimize`.

    Its states are numbers from 0, and every edge reads a symbol. In a notebook a small one draws itself,
    if Graphviz is installed.
    """

    __slots__ = ("_built",)
    _built: _native.Automaton

    @property
    def states(self) -> range:
        """All states."""
        return range(self._built.state_count())

    @property
    def initial(self) -> frozenset[int]:
        """The initial states."""
        return frozenset(self._built.initial())

    @property
    def accepting(self) -> frozenset[int]:
        """The accepting states."""
        return frozenset(self._built.accepting())

    @property
    def deterministic(self) -> bool:
        """Whether no word has two runs."""
        return self._built.is_deterministic()

    def edges(self, state: int | None = None) -> Iterator[tuple[int, Any, int]]:
        """The edges `(source, label, target)` of `state` or of all states, as `from_edges` takes them.

        Over all characters or all bytes a label is a range `(first, last)`. Otherwise it is a name.
        """
        if state is not None:
            return iter(self._built.edges(state))
        return (edge for source in self.states for edge in self._built.edges(source))

    def successors(self, state: int, symbol: Symbol) -> frozenset[int]:
        """The states that `symbol` leads to from `state`."""
        return frozenset(self._built.successors(state, symbol))

    def __repr__(self) -> str:
        count = len(self.states)
        return f"<Automaton: {'DFA' if self.deterministic else 'NFA'} with {count} state{'s' * (count != 1)}>"

    def _repr_svg_(self) -> str | None:
        """Without a picture, a notebook shows the repr."""
        if len(self.states) > 100 or shutil.which("dot") is None:
            return None
        try:
            return self.to_text(format="svg", timeout=5)
        except (GaveUp, ValueError):
            return None


def _made(
    inner: _native.Language, recipe: _recipes.Step, traits: int, kind: type[Language] = Language
) -> Language:
    language = object.__new__(kind)
    language._inner, language._recipe, language._traits, language._states = inner, recipe, traits, None
    return language


def _operand(inner: _native.Language, recipe: _recipes.Step, kind: type[Language] = Language) -> Language:
    characters, octets = inner.reads()
    return _made(inner, recipe, characters * _CHARACTERS | octets * _BYTES, kind)


def _given(**keywords: Any) -> dict[str, Any]:
    return {name: value for name, value in keywords.items() if value}


def _language(value: object) -> Language:
    if not isinstance(value, Language):
        raise TypeError(f"expected a Language, not {type(value).__name__}")
    return value


def _each(words: _native.Words) -> Iterator[Any]:
    # A loop in Python sees Ctrl-C between two words, even if one in C consumes it.
    while (word := words.next()) is not None:
        yield word


def _restore(steps: list[_recipes.Step]) -> Language:
    made: list[Language] = []
    for name, places, arguments, keywords in steps:
        operands = [made[place] for place in places]
        if name == "build":
            made.append(_restore(list(arguments)).build(**keywords))
        elif not operands:
            made.append(getattr(Language, name)(*arguments, **keywords))
        elif len(operands) == 1:
            made.append(operands[0]._apply(name, *arguments))
        else:
            made.append(operands[0]._combine(name, operands[1]))
    return made[-1]


def ask(
    question: str,
    left: Language,
    right: Language,
    options: Mapping[str, Any],
    cache: _native.Cache | None = None,
) -> Verdict:
    alone = bool((_language(left)._traits | _language(right)._traits) & _CALLBACKS)
    call = _native.Call(checked(options, QuestionOptions), alone, cache)
    witness, side, part, explored = _native.ask(call, question, left._inner, right._inner)
    return Verdict(question, witness, side, part and slice(*part), explored)


def member(language: Language, word: Word, options: dict[str, Any], cache: _native.Cache) -> bool:
    call = _native.Call(options, True, cache)
    return _native.accepts(call, _language(language)._inner, language._fitting(word))

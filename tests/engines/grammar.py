"""Random patterns: mostly valid ones from a grammar, and odd ones from mutations and token soup."""

import re
from collections.abc import Callable
from random import Random

from dialects import DIALECTS, JS_UNICODE
from model import Case
from words import TRICKY, within

RANGES = "a-c a-z A-Z 0-9 A-z Z-a j-l r-t !-/ +-- b-b à-ÿ À-Þ a-\u017f \u0100-\u2200 a-😀 😀-😎"
ESCAPED_RANGES = r"\x00-\x7f \x41-\x5a \t-\r \x80-\xff \--a"
SOUP = r"""a a b A 0 1 2 , ( ( ) ) [ [ ] ] [^ ^ $ - - . * + ? | { } \ \ : < > = ! & # {1} {1,2} {2,1} {,} {1,
    [a-z] [z-a] [] [^] []] [[:alpha:]] [:alpha:] [[:foo:]] [: :] () (|) é"""

Kinds = list[Callable[[], str]]


class Grammar:
    """Draws one pattern."""

    def __init__(self, name: str, random: Random) -> None:
        self.name, self.random, self.table = name, random, DIALECTS[name]
        flags = {flag for flag in self.table.flags if self.chance(0.15)}
        self.over_bytes = name == "pcre" and self.chance(0.2)
        if self.over_bytes or "v" in flags:
            flags.discard("u")
        if name == "js" and flags & {"u", "v"}:
            self.table = JS_UNICODE
        self.flags = "".join(sorted(flags))
        # Few letters, so that the parts of a pattern compete for the same text.
        self.letters = ["a", "a", "a", "b", "b", *random.sample(within(self.table.domain, TRICKY), 2)]
        # Half of the patterns spend their size on structure alone.
        self.plain = self.chance(0.5)
        self.opened = 0
        self.closed: list[tuple[int, str]] = []

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def pick(self, table: str) -> str:
        return self.random.choice(within(self.table.domain, table.split()) or [self.letter()])

    def letter(self) -> str:
        return self.random.choice(self.letters)

    def case(self) -> Case:
        kind = self.random.random()
        if kind > 0.7 and self.table.lookaround:
            self.letters = ["a", "a", "b", "😀" if self.name in ("js", "java") and self.chance(0.4) else "b"]
            pattern = self.tangle(3) + self.tangle(2) + self.random.choice(["", "", self.tangle(0)])
        elif kind < 0.12:
            pattern = "".join(self.token() for _ in range(self.random.randint(1, 6)))
        else:
            pattern = self.wildcards() if self.name == "glob" else self.regex()
            for _ in range(self.random.randint(1, 2) if kind < 0.3 else 0):
                at = self.random.randint(0, len(pattern))
                new = self.token() if self.chance(0.7) else ""
                pattern = pattern[:at] + new + pattern[at + (not new or self.chance(0.3)) :]
        return Case(pattern, self.flags, self.over_bytes)

    def token(self) -> str:
        table = self.table
        if self.chance(0.1):
            return self.random.choice([" ", self.letter()])
        known = f"{table.escapes} {table.sets} {table.members} {table.atoms} {table.anchors} {table.groups}"
        return self.pick(self.random.choice([SOUP, SOUP, table.oddities, known]))

    def tangle(self, depth: int) -> str:
        """Few letters under much structure, where the order of backtracking decides what matches."""

        def inner() -> str:
            lengths = self.random.choices(range(3), [1, 5, 3], k=self.random.choice([1, 1, 2]))
            return "|".join("".join(self.tangle(depth - 1) for _ in range(length)) for length in lengths)

        def repeated(atom: str, probability: float = 0.6) -> str:
            count = self.pick("* * + + ? ? {2} {0,2} {1,2} {1,3} {2,3} {2,}")
            mark = self.pick(self.table.greed) if self.chance(0.5) else ""
            return atom + count + mark if self.chance(probability) else atom

        def atomic() -> str:
            if "(?>" in self.table.groups:
                return f"(?>{inner()})"
            self.opened += 1
            number = self.opened
            return f"(?:(?=({inner()}))\\{number})" if self.chance(0.3) else f"({inner()})"

        def referred() -> str:
            group = self.group(0, self.pick(f"a [ab] [ab] a|b a|ab a? a| [ab]{{2}} a|{self.letters[-1]}"))
            group = self.pick("% % % % % (?:%) (?:%b) (?:%|b) (?:a?%) (?=%)").replace("%", group)
            own = self.closed.pop()
            between = self.tangle(0) if self.chance(0.4) else ""
            text = repeated(group, 0.4 * group.startswith(("(?:", "(a", "(["))) + between
            return text + repeated(self.reference(own), 0.3)

        def behind() -> str:
            body = inner() if self.name == "js" else self.fixed(self.random.randint(1, 2), depth - 1)
            return f"{self.pick('(?<= (?<!')}{body})"

        if depth <= 0 or self.chance(0.2):
            if self.chance(0.1):
                return self.pick(r"^ $ \b \B (?=a) (?!a) (?<=a) (?<!b)")
            breaks = r"\R \n" if r"\R" in self.table.atoms else ""
            return repeated(self.letter() if self.chance(0.75) else self.pick(f". [ab] [^a] {breaks}"), 0.5)
        self.plain = True
        kinds: Kinds = [
            lambda: repeated(f"(?:{inner()})", 0.8),
            lambda: repeated(atomic(), 0.3),
            lambda: f"{self.pick('(?= (?!')}{inner()})",
            behind,
            referred,
        ]
        return self.random.choices(kinds, [4, 3, 1.2, 0.8, 1])[0]()

    def wildcards(self) -> str:
        parts: Kinds = [
            self.letter,
            self.letter,
            self.bracket,
            lambda: self.pick(r"* * * ? ? ** / . \ ] {a,b}"),
        ]
        return "".join(self.random.choice(parts)() for _ in range(self.random.randint(1, 5)))

    def regex(self) -> str:
        flags = f"(?{self.pick(' '.join(self.table.inline_flags))})" if self.table.inline_flags else ""
        return (flags if self.chance(0.1) else "") + self.choice(self.random.choice([0, 1, 1, 2, 2, 3]))

    def choice(self, depth: int) -> str:
        pattern = self.sequence(depth)
        while self.chance(0.25):
            pattern += ("&" if self.name == "lucene" and self.chance(0.4) else "|") + self.sequence(depth)
        return pattern

    def sequence(self, depth: int) -> str:
        length = self.random.choices(range(5), [0.2 if self.name == "lucene" else 1.5, 8, 8, 3, 0.5])[0]
        return "".join(self.piece(depth) + self.space() for _ in range(length))

    def space(self) -> str:
        if "x" in self.table.flags and self.chance(0.25 if "x" in self.flags else 0.01):
            return self.random.choice([" ", " ", "\n", "\t", "\v", "#c\n", "# )\r", "\\ ", "\x85", "\u2028"])
        return ""

    def piece(self, depth: int) -> str:
        table = self.table
        if table.anchors and self.chance(0.12):
            return self.pick(table.anchors)
        if table.inline_flags and self.name != "python" and self.chance(0.03):
            return f"(?{self.switches()})"
        if table.lookaround and depth and self.chance(0.2):
            return self.lookaround(depth - 1) + (self.quantifier() if self.chance(0.05) else "")
        if table.backreferences and self.chance(0.012):
            return self.group(0, self.pick("a|b [ab] a? ab|a a")) + self.piece(0) + self.reference()
        if self.closed and self.chance(0.015):
            return self.reference()
        atom = self.group(depth - 1) if depth and self.chance(0.45) else self.atom()
        if self.name == "lucene" and self.chance(0.15):
            atom = "~" + atom
        return atom + self.space() + self.quantifier() if self.chance(0.4) else atom

    def quantifier(self) -> str:
        count = self.pick("* + ?" if self.chance(0.7) else self.table.counts)
        return count + self.pick(self.table.greed) if self.chance(0.3) else count

    def switches(self) -> str:
        first, second = self.random.sample(self.table.inline_flags, 2)
        return self.random.choice(["i", first, first + second, f"-{first}", f"{first}-{second}"])

    def group(self, depth: int, body: str | None = None) -> str:
        if body is None and self.table.inline_flags and self.chance(0.12):
            return f"(?{self.switches()}:{self.choice(depth)})"
        if body is None and self.table.groups and self.chance(0.65):
            return f"{self.pick(self.table.groups)}{self.choice(depth)})"
        self.opened += 1
        number, opening = self.opened, self.pick(self.table.captures)
        body = body or self.choice(depth)
        self.closed.append((number, opening))
        return f"{opening.replace('%', str(number))}{body})"

    def reference(self, group: tuple[int, str] | None = None) -> str:
        number, opening = group or self.random.choice(self.closed)

        def one_of(table: str) -> str:
            forms = [form for form in table.split() if "%" in opening or not re.search(r"(?<!\\)g%", form)]
            return self.pick(" ".join(forms)).replace("%", str(number))

        if self.table.conditions and self.chance(0.3):
            otherwise = f"|{self.sequence(0)}" if self.chance(0.7) else ""
            return f"(?({one_of(self.table.conditions)}){self.sequence(0)}{otherwise})"
        return one_of(self.table.backreferences)

    def lookaround(self, depth: int) -> str:
        opening = self.pick("(?= (?! (?<= (?<!")
        if "<" not in opening or self.name == "js" or self.chance(0.1):
            return f"{opening}{self.choice(depth)})"
        # The other engines look back a fixed or a bounded distance.
        width = self.random.randint(1, 2)
        branches = [self.fixed(width, depth)]
        if self.chance(0.3):
            branches.append(self.fixed(width if self.name == "python" else self.random.randint(0, 3), depth))
        return f"{opening}{'|'.join(branches)})"

    def fixed(self, width: int, depth: int) -> str:
        parts = [self.atom() for _ in range(width)]
        if parts and self.name == "java" and self.chance(0.3):
            parts[0] += self.pick("? {0,2} {1,2} {2} ?? ?+")
        if self.chance(0.3):
            assertion = self.lookaround(depth - 1) if depth else self.pick(self.table.anchors)
            parts.insert(self.random.randint(0, width), assertion)
        return "".join(parts)

    def atom(self) -> str:
        if self.plain:
            return self.letter() if self.chance(0.75) else self.pick(". . [ab] [^a]")
        kinds: Kinds = [self.letter, self.bracket, self.escape, lambda: self.pick(self.table.atoms)]
        return self.random.choices(kinds, [3, 3, 3, 1.5])[0]()

    def escape(self) -> str:
        if self.table.properties and self.chance(0.25):
            return f"\\{self.pick('p p P')}{{{self.pick(self.table.properties)}}}"
        return self.pick(self.table.sets if self.table.sets and self.chance(0.55) else self.table.escapes)

    def member(self) -> str:
        ranges = f"{RANGES} {ESCAPED_RANGES}" if self.table.sets else RANGES
        kinds: Kinds = [
            self.letter,
            self.escape,
            lambda: self.pick(ranges),
            lambda: self.pick(self.table.members),
        ]
        return self.random.choices(kinds, [3, 3, 3, 2])[0]()

    def bracket(self, depth: int = 2) -> str:
        negation = self.pick("! ! ! ^" if self.name == "glob" else "^") if self.chance(0.3) else ""
        if "v" in self.flags:
            operator = self.random.choice(["", "", "&&", "--"])
            count = self.random.randint(2 if operator else 1, 3)
            return f"[{negation}{operator.join(self.operand(depth, operator) for _ in range(count))}]"
        members = [self.member() for _ in range(self.random.randint(1, 3))]
        while self.name == "java" and depth and self.chance(0.3):
            nested = self.bracket(depth - 1)
            added = self.random.choice([nested, f"&&{nested}", f"&&{self.member()}"])
            members.insert(self.random.randint(1 if "&" in added else 0, len(members)), added)
        if self.chance(0.15):
            members.insert(self.random.randint(0, len(members)), "-")
        return f"[{negation}{']' if self.chance(0.07) else ''}{''.join(members)}]"

    def operand(self, depth: int, operator: str) -> str:
        """A part of a class under JavaScript's flag `v`."""
        if depth and self.chance(0.3):
            return self.bracket(depth - 1)
        if self.chance(0.15):
            return self.pick(r"\q{ab} \q{a|bb} \q{} \q{ab|a|} \q{A} \q{aB|K}")
        member = self.member()
        return f"[{member}]" if operator and "-" in member else member

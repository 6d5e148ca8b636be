"""Python's forms of a pattern, as the text and the letters of flags that the library reads."""

import re
from typing import TypeAlias

Pattern: TypeAlias = str | bytes | re.Pattern[str] | re.Pattern[bytes]

_LETTERS = {re.ASCII: "a", re.IGNORECASE: "i", re.MULTILINE: "m", re.DOTALL: "s", re.VERBOSE: "x"}
# An escape is matched as a whole, so that an escaped backslash escapes nothing further.
_HIGH_BYTE = re.compile(rb"\\?([\x80-\xff])|\\.", re.DOTALL)


def letters(flags: str | int, dialect: str) -> str:
    if isinstance(flags, str):
        return flags
    if flags and dialect != "python":
        raise ValueError(f"the flags of the dialect {dialect!r} are letters, not those of `re`")
    if others := flags & ~int(sum(_LETTERS) | re.UNICODE | re.DEBUG):
        raise ValueError(f"{re.RegexFlag(others)!r} is not supported")
    return "".join(letter for flag, letter in _LETTERS.items() if flags & flag)


def spelled(pattern: Pattern, dialect: str, flags: str | int) -> tuple[str, str, bool]:
    """The text, the flags, and whether words are made of bytes."""
    source: object = pattern
    if isinstance(pattern, re.Pattern):
        if dialect != "python" or flags:
            raise ValueError("a compiled pattern has its own dialect and flags")
        source, flags = pattern.pattern, pattern.flags
    flags = letters(flags, dialect)
    if isinstance(source, str):
        return source, flags, False
    if not isinstance(source, bytes):
        raise TypeError(f"a pattern is a str, bytes or a re.Pattern, not {type(source).__name__}")
    if dialect == "python":
        source = _HIGH_BYTE.sub(lambda found: rb"\x%02x" % found[1][0] if found[1] else found[0], source)
    return source.decode(), flags, True

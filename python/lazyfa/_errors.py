"""Exceptions and warnings. The native module makes its exceptions through this one."""

import os
import re
import warnings
from collections.abc import Iterable
from typing import Any, Literal


class InputError(ValueError):
    """A pattern or a file is malformed, or has no exact reading.

    `cause` tells what is wrong. `file`, `line` and `column` tell where, as far as they apply; lines and
    columns count from 1.
    """

    cause: str = ""
    file: str | None = None
    line: int | None = None
    column: int | None = None


class InputWarning(UserWarning):
    """A file was read in a way that its author may not have meant, or other tools will misread one."""


class GaveUp(Exception):
    """A limit was reached, so the answer is unknown.

    `limit` names it. If it ended the search for a shortest witness, `witness` is the best one found
    until then.
    """

    def __init__(
        self, message: str, limit: Literal["timeout", "memory", "states", "cancelled"], witness: Any = None
    ) -> None:
        super().__init__(message)
        self.limit = limit
        self.witness = witness

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (str(self), self.limit, self.witness), self.__dict__


# The library's advice names the flags of the command.
_ADVICE = re.compile(
    r"(?<=use )--(?P<switch>codes|bytes)\b"
    r"|(?:(?<=use )|(?<=with ))--(?P<option>from|silent|alphabet)\b(?: (?P<value>i\b|openfst[a-z-]*))?"
    r"|(?<=the work that )--(?P<bare>effort)"
)


def reworded(message: str) -> str:
    """`message` with keyword arguments in place of flags."""

    def keyword(flag: re.Match[str]) -> str:
        if flag["switch"]:
            return f"{flag['switch']}=True"
        if flag["bare"]:
            return flag["bare"]
        value = flag["value"] and repr([flag["value"]] if flag["option"] == "silent" else flag["value"])
        return f"{flag['option'].replace('from', 'format')}={value or '...'}"

    return _ADVICE.sub(keyword, message)


def input_error(
    message: str, cause: str, file: str | None, line: int | None, column: int | None
) -> InputError:
    error = InputError(reworded(message))
    error.cause, error.line, error.column = reworded(cause), line, column
    error.file = None if file in ("<text>", "<patterns>") else file
    return error


def refusal(message: str) -> ValueError:
    return ValueError(reworded(message))


def os_error(code: int, path: str) -> OSError:
    # Windows has codes of its own, which Python translates.
    return OSError(code, os.strerror(code), path, code if os.name == "nt" else None)


def warn(messages: Iterable[str]) -> None:
    """Warns in the name of whoever called the function that calls this one."""
    for message in messages:
        warnings.warn(reworded(message), InputWarning, stacklevel=3)

"""lazyfa, through `lazyfa batch`."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from child import Child
from model import Case, Mode


class Refused(Exception):
    """An error in the input, with its cause."""


class Limited(Exception):
    """A limit was met."""


class Broken(Exception):
    """An answer that no pattern justifies."""


class Batch:
    def __init__(self, binary: Path, dialect: str) -> None:
        self.dialect = dialect
        command = [str(binary.resolve()), "batch", "--threads", "1", "--timeout", "10", "--max-memory", "2G"]
        self.child = Child(command, patience=120)

    def ask(self, requests: Sequence[dict[str, object]], field: str) -> list[dict[str, Any]]:
        answers = [json.loads(line) for line in self.child.ask([json.dumps(each) for each in requests])]
        for answer in answers:
            if error := answer.get("error"):
                refused = field == "defined" and error["kind"] != "internal"
                raise (Refused if refused else Broken)(error.get("cause") or error["message"])
            if answer.get(field) is None:
                raise Limited
        return answers

    def define(self, name: str, case: Case, mode: Mode) -> None:
        options = {"flags": case.flags, "search": mode == "search", "bytes": case.over_bytes}
        request: dict[str, object] = {"define": name, "pattern": case.pattern, "dialect": self.dialect}
        self.ask([request | {key: value for key, value in options.items() if value}], "defined")

    def members(self, name: str, words: Sequence[str]) -> list[bool]:
        answers = self.ask([{"member": name, "word": list(word)} for word in words], "holds")
        return [answer["holds"] for answer in answers]

    def witness(self, question: str, domain: str | None) -> str | None:
        """A word that refutes the question, in which `d` is all words over the `domain`."""
        request: dict[str, object] = {"check": question}
        if domain:
            request["with"] = {"d": {"pattern": f"{domain}*"}}
        [answer] = self.ask([request], "holds")
        return None if answer["holds"] else "".join(answer["witness"])

"""Turns lazyfa's arguments into a task for Mata. Nothing here is timed."""

import re
from dataclasses import dataclass
from pathlib import Path

from harness.cases import Case

# Mata refuses these sections, which it reads once they are respelt as `@NFA-explicit`.
OLD_SECTION = re.compile(r"^\s*@NFA\s*$", re.MULTILINE)
MEET_IN = re.compile(r"\s*(\w+(?:\s*&\s*\w+)*)\s*<=\s*(\w+)\s*")
COMPLEMENT_FLAGS = (
    ("--method", "forward", "--minimize"),
    ("--method", "reverse", "--minimize"),
    ("--method", "forward", "--minimize", "--reduce"),
    ("--method", "reverse", "--minimize", "--reduce"),
)
PROGRAM_OPERATORS = ("compl", "inter", "union", "concat")


class UnsupportedError(Exception):
    """The case has no counterpart in Mata."""


@dataclass(frozen=True)
class Step:
    """A statement of a `.emp` program. A question has no target."""

    operator: str
    target: str
    operands: tuple[str, ...]


@dataclass(frozen=True)
class Task:
    """`include` asks whether the intersection of all files but the last is included in the last."""

    question: str
    files: tuple[str, ...]
    declared_symbols: tuple[str, ...] = ()
    flags: tuple[str, ...] = ()
    program: tuple[Step, ...] = ()


def make_task(case: Case, root: Path, scratch: Path) -> Task:
    """Files that need respelling are written to `scratch`, and last until the next call."""
    question, *operands = case.args
    flags: tuple[str, ...] = ()
    program: tuple[Step, ...] = ()
    if question == "complement" and tuple(operands[1:]) in COMPLEMENT_FLAGS:
        operands, flags = operands[:1], tuple(operands[1:])
    elif any(operand.startswith(("-", "re:", "words:", "except:")) for operand in operands):
        raise UnsupportedError("it has a flag or an operand that Mata lacks")
    elif question == "check" and (meet := MEET_IN.fullmatch(operands[0])):
        bound = dict(operand.split("=", 1) for operand in operands[1:])
        question, operands = "include", [bound[name] for name in [*re.findall(r"\w+", meet[1]), meet[2]]]
    elif question == "run" and len(operands) == 1:
        program = parse_program((root / operands[0]).read_text(encoding="utf-8"))
        stem = operands[0].removesuffix("program.emp")
        operands = [f"{stem}{step.target}.mata" for step in program if step.operator == "load_automaton"]
    elif question not in ("include", "equiv", "empty", "universal", "minimize"):
        raise UnsupportedError(f"Mata has no counterpart of this `{question}`")

    files: list[str] = []
    symbols: list[str] = []
    for index, operand in enumerate(operands):
        path = root / operand
        if path.suffix not in (".mata", ".vtf"):
            raise UnsupportedError(f"Mata does not read {path.suffix} files")
        # Reading also puts the file in the page cache, so that neither side waits for the disk.
        text = path.read_text(encoding="utf-8")
        if OLD_SECTION.search(text):
            text, declared = respell(text)
            symbols += declared
            path = scratch / f"{index}.mata"
            path.write_text(text, encoding="utf-8")
        files.append(str(path))
    return Task(question, tuple(files), tuple(dict.fromkeys(symbols)), flags, program)


def parse_program(text: str) -> tuple[Step, ...]:
    steps = []
    for line in text.splitlines():
        match re.findall(r"[^\s()]+", line):
            case []:
                pass
            case ["load_automaton", target]:
                steps.append(Step("load_automaton", target, ()))
            case [target, "=", operator, *operands] if operator in PROGRAM_OPERATORS:
                steps.append(Step(operator, target, tuple(operands)))
            case ["is_empty" | "incl" as operator, *operands]:
                steps.append(Step(operator, "", tuple(operands)))
            case _:
                raise UnsupportedError(f"the statement `{line}` is not translated")
    if [step.target for step in steps].count("") != 1:
        raise UnsupportedError("a program must ask exactly one question")
    return tuple(steps)


def respell(text: str) -> tuple[str, list[str]]:
    """An `@NFA` section as `@NFA-explicit`, and the symbols that it declares."""
    keys: dict[str, list[str]] = {"%Initial": [], "%Final": [], "%Alphabet": []}
    states: dict[str, str] = {}
    edges = []

    def state(name: str) -> str:
        return states.setdefault(name, f"q{len(states)}")

    for line in text.splitlines():
        match line.partition("#")[0].split():
            case [] | ["@NFA"]:
                pass
            case [key, *values] if key.startswith("%"):
                keys.setdefault(key, []).extend(values)
            case [source, symbol, target] if symbol != "()" and '"' not in line:
                edges.append(f"{state(source)} {symbol} {state(target)}")
            case _:
                raise UnsupportedError(f"the line `{line}` is not translated")
    head = [" ".join([key, *map(state, keys[key])]) for key in ("%Initial", "%Final") if keys[key]]
    declared = [entry.removesuffix(":1") for entry in keys["%Alphabet"] if not entry.endswith(":0")]
    return "\n".join(["@NFA-explicit", "%Alphabet-auto", *head, *edges, ""]), declared

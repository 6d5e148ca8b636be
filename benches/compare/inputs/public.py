"""The cases in a folder that holds clones of VeriFIT/nfa-bench and ondrik/automata-benchmarks."""

import re
from collections.abc import Iterator
from pathlib import Path
from random import Random

from harness.cases import Case, UsageError, read_list

BENCH = "nfa-bench/benchmarks"
RANDOM = "automata-benchmarks/nfa/random_difficult_cases"
# The automata that are minimised and complemented.
SINGLE = (
    "presburger-explicit/complement",
    "ws1s",
    "z3-noodler/automatark/complement*",
    "regexps/regexps_distinct",
)
EMAIL_CASES = 400


def read_cases(path: Path) -> list[Case]:
    """Those of a list, or those of a folder of clones."""
    if not path.is_dir():
        return read_list(path)
    if cases := [*questions(path), *constructions(path)]:
        return cases
    raise UsageError(f"{path} holds neither {BENCH} nor {RANDOM}")


def files(root: Path, pattern: str) -> list[str]:
    return sorted(file.relative_to(root).as_posix() for file in root.glob(pattern))


def stem(file: str, ending: str) -> str:
    return Path(file).name.removesuffix(ending)


def questions(root: Path) -> Iterator[Case]:
    for left in files(root, f"{BENCH}/automata_inclusion/*-lhs.mata"):
        name = stem(left, "-lhs.mata")
        yield Case(
            "armc",
            name,
            ("include", left, left.replace("-lhs.", "-rhs.")),
            {"holds": name.startswith("true")},
        )
    for left in files(root, f"{BENCH}/bool_comb/cox/*-lhs.mata"):
        name = stem(left, "-lhs.mata")
        command = "include" if name.startswith("diff") else "empty"
        yield Case("cox", name, (command, left, left.replace("-lhs.", "-rhs.")), {"holds": "unsat" in name})
    groups: dict[str, dict[int, str]] = {}
    for file in files(root, f"{BENCH}/bool_comb/intersect/*-aut*.mata"):
        name, _, number = stem(file, ".mata").rpartition("-aut")
        groups.setdefault(name, {})[int(number)] = file
    for name, group in groups.items():
        yield Case("intersect", name, ("empty", *(group[number] for number in sorted(group))), {})
    filters, rng = files(root, f"{BENCH}/email_filter/aut*.mata"), Random(0)
    for chosen in dict.fromkeys(
        tuple(rng.sample(filters, 5)) for _ in range(EMAIL_CASES * (len(filters) >= 5))
    ):
        operands = (f"{letter}={file}" for letter, file in zip("abcde", chosen, strict=True))
        name = "-".join(stem(file, ".mata") for file in chosen)
        yield Case("email", name, ("check", "a & b & c & d <= e", *operands), {})
    for file in files(root, f"{BENCH}/bool_comb/ere/*-program.emp"):
        yield Case("programs", stem(file, "-program.emp"), ("run", file), {})
    for file in files(root, f"{BENCH}/z3-noodler/automatark/univ/*.mata"):
        yield Case("universal", stem(file, ".mata"), ("universal", file), {})
    for left in files(root, f"{RANDOM}/*.1.vtf"):
        yield Case("random", stem(left, ".1.vtf"), ("include", left, re.sub(r"1\.vtf$", "2.vtf", left)), {})


def constructions(root: Path) -> Iterator[Case]:
    for file in (file for folder in SINGLE for file in files(root, f"{BENCH}/{folder}/**/*.mata")):
        name = file.removeprefix(f"{BENCH}/").removesuffix(".mata")
        yield Case("canonical", name, ("minimize", file), {})
        yield Case("best", name, ("complement", file, "--method", "best", "--minimize", "--reduce"), {})
        for method in ("forward", "reverse"):
            yield Case(
                "powerset", f"{name}:{method}", ("complement", file, "--method", method, "--minimize"), {}
            )

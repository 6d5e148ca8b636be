"""The ways in which Mata can answer each question.

A recipe is one of Mata's algorithms after optional steps, such as `revert+trim+antichains`. `revert`
reverses every operand first. `trim`, `reduce` (by simulation) and `minimize` shrink the operands of each
operation. Mata is never asked for a witness, which would cost it time.
"""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from libmata.nfa import nfa as mata

from mata.tasks import Task

Nfa: TypeAlias = Any
Alphabet: TypeAlias = Any

INCLUSION = (
    "antichains",
    "naive",
    "trim+antichains",
    "reduce+antichains",
    "revert+antichains",
    "revert+naive",
    "revert+reduce+antichains",
)
# The first of each is what a user of Mata gets without preparing the operands.
CANDIDATES = {
    "include": INCLUSION,
    "equiv": INCLUSION,
    "universal": ("antichains", "naive", "inclusion", "revert+antichains", "revert+inclusion"),
    "empty": (
        "product",
        "trim+product",
        "reduce+product",
        "minimize+product",
        "revert+product",
        "revert+trim+product",
        "revert+reduce+product",
        "revert+minimize+product",
    ),
    "run": ("classical", "brzozowski", "trim+classical", "reduce+classical"),
    "minimize": ("hopcroft", "brzozowski", "reduce+hopcroft"),
    "complement": ("hopcroft", "brzozowski", "reduce+hopcroft"),
}


def minimal(automaton: Nfa, algorithm: str = "hopcroft") -> Nfa:
    """The minimal DFA without its dead state."""
    if algorithm == "brzozowski":
        return mata.minimize(automaton, {"algorithm": algorithm}).trim()
    # Mata's Hopcroft needs a trimmed DFA, and the subsets of a trimmed automaton are one.
    automaton.trim()
    if automaton.num_of_states() == 0:
        return automaton
    if not automaton.is_deterministic():
        automaton = mata.determinize(automaton)
    return mata.minimize(automaton, {"algorithm": algorithm})


SHRINKERS: dict[str, Callable[[Nfa], Nfa]] = {
    "trim": lambda automaton: automaton.trim(),
    "reduce": lambda automaton: mata.reduce(automaton.trim()),
    "minimize": minimal,
}


class Solver:
    """One recipe over one alphabet. Each question is the method of its name."""

    def __init__(self, recipe: str, task: Task, alphabet: Alphabet) -> None:
        *steps, self.algorithm = recipe.split("+")
        self.params = {"algorithm": self.algorithm}
        self.task = task
        self.alphabet = alphabet
        self.reverts = "revert" in steps
        self.shrink = next((SHRINKERS[step] for step in steps if step != "revert"), lambda same: same)
        self.answer: Callable[[Sequence[Nfa]], Any] = getattr(self, task.question)

    def solve(self, automata: Sequence[Nfa]) -> bool | Nfa:
        """A verdict, or the automaton that was asked for."""
        return self.answer([mata.revert(each) for each in automata] if self.reverts else automata)

    def meet(self, automata: Sequence[Nfa]) -> Nfa:
        product = automata[0]
        for automaton in automata[1:]:
            product = self.shrink(product)
            if product.num_of_states() == 0:
                break
            product = mata.intersection(product, self.shrink(automaton))
        return product

    def include(self, automata: Sequence[Nfa]) -> bool:
        smaller, bigger = self.shrink(self.meet(automata[:-1])), self.shrink(automata[-1])
        return bool(mata.is_included(smaller, bigger, self.alphabet, self.params))

    def equiv(self, automata: Sequence[Nfa]) -> bool:
        return bool(mata.equivalence_check(*map(self.shrink, automata), self.alphabet, self.params))

    def empty(self, automata: Sequence[Nfa]) -> bool:
        return bool(self.meet(automata).is_lang_empty())

    def universal(self, automata: Sequence[Nfa]) -> bool:
        if self.algorithm != "inclusion":
            return bool(automata[0].is_universal(self.alphabet, self.params))
        # Mata's inclusion has an antichain search of its own, with pruning that its universality lacks.
        return bool(mata.is_included(mata.complement(mata.Nfa(), self.alphabet), automata[0], self.alphabet))

    def minimize(self, automata: Sequence[Nfa]) -> Nfa:
        return minimal(self.shrink(automata[0]), self.algorithm)

    def complement(self, automata: Sequence[Nfa]) -> Nfa:
        backward = "reverse" in self.task.flags
        operand = mata.revert(automata[0]) if backward else automata[0]
        # The complement of a minimal DFA is minimal, and minimising first spares Hopcroft the dead edges.
        result = mata.complement(self.minimize([operand]), self.alphabet).trim()
        if backward:
            result = mata.revert(result)
        return mata.reduce(result) if "--reduce" in self.task.flags else result

    def run(self, automata: Sequence[Nfa]) -> bool:
        loaded = iter(automata)
        named: dict[str, Nfa] = {}
        for step in self.task.program:
            operands = [named[name] for name in step.operands]
            match step.operator:
                case "is_empty":
                    return bool(operands[0].is_lang_empty())
                case "incl":
                    return bool(mata.is_included(*map(self.shrink, operands), self.alphabet))
                case "load_automaton":
                    result = next(loaded)
                case "compl":
                    result = mata.complement(self.shrink(operands[0]), self.alphabet, self.params)
                case "inter":
                    result = self.meet(operands)
                case _:
                    combine = mata.union if step.operator == "union" else mata.concatenate
                    result = operands[0]
                    for operand in operands[1:]:
                        result = combine(result, operand)
            named[step.target] = result
        raise AssertionError("`parse_program` admits only programs with a question")

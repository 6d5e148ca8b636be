"""Automata for the generated cases: built from a step function or at random, and written to files."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from random import Random
from typing import TypeVar

State = TypeVar("State", bound=Hashable)
Edge = tuple[int, str, int]
TAU = "tau"


@dataclass(frozen=True)
class Nfa:
    """Without `final` it is a transition system: every state accepts, and `tau` is silent."""

    states: int
    initial: Sequence[int]
    final: Sequence[int] | None
    edges: Iterable[Edge]

    def renumbered(self, rng: Random) -> "Nfa":
        new = rng.sample(range(self.states), self.states)
        final = None if self.final is None else sorted(new[state] for state in self.final)
        edges = sorted({(new[source], label, new[target]) for source, label, target in self.edges})
        return Nfa(self.states, [new[state] for state in self.initial], final, edges)

    def write(self, folder: Path, stem: str) -> str:
        """Returns the name of the file: Aldebaran for a transition system, and otherwise Mata."""
        name = f"{stem}.aut" if self.final is None else f"{stem}.mata"
        with (folder / name).open("w", encoding="utf-8") as file:
            if self.final is None:
                edges = list(self.edges)
                print(f"des ({self.initial[0]},{len(edges)},{self.states})", file=file)
                file.writelines(f'({source},"{label}",{target})\n' for source, label, target in edges)
            else:
                print("@NFA-explicit\n%Alphabet-auto", file=file)
                print("%Initial", *(f"q{state}" for state in self.initial), file=file)
                print("%Final", *(f"q{state}" for state in self.final), file=file)
                file.writelines(f"q{source} {label} q{target}\n" for source, label, target in self.edges)
        return name


def explore(
    start: State,
    steps: Callable[[State], Iterable[tuple[str, State]]],
    accepts: Callable[[State], bool] | None = None,
) -> Nfa:
    """The states that `steps` reaches, numbered breadth first."""
    numbers, queue, edges = {start: 0}, [start], []
    for source, state in enumerate(queue):
        for label, target in steps(state):
            if target not in numbers:
                numbers[target] = len(queue)
                queue.append(target)
            edges.append((source, label, numbers[target]))
    final = None if accepts is None else [number for state, number in numbers.items() if accepts(state)]
    return Nfa(len(queue), [0], final, edges)


def permutations(rng: Random, states: int, labels: str) -> list[Edge]:
    """Each label permutes the states, so a set of states keeps its size."""
    images = {label: rng.sample(range(states), states) for label in labels}
    return [(state, label, images[label][state]) for state in range(states) for label in labels]


def random_dfa(rng: Random, states: int, labels: str) -> Nfa:
    edges = [(state, label, rng.randrange(states)) for state in range(states) for label in labels]
    return Nfa(states, [0], rng.sample(range(states), states // 2), edges)

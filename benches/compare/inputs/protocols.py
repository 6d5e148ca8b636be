"""Concurrent systems whose inner steps are silent, and their specifications."""

from collections.abc import Iterator
from typing import NamedTuple

from inputs.automata import TAU, Nfa, explore

VALUES = "01"


def put(text: str, index: int, part: str) -> str:
    return text[:index] + part + text[index + len(part) :]


def queue(capacity: int) -> Nfa:
    def steps(held: str) -> Iterator[tuple[str, str]]:
        yield from ((f"put({value})", held + value) for value in VALUES if len(held) < capacity)
        yield from ((f"get({value})", held[1:]) for value in held[:1])

    return explore("", steps)


def buffer_row(length: int) -> Nfa:
    """Cells that hand a value on when the next is free. It has the traces of a queue."""

    def steps(cells: str) -> Iterator[tuple[str, str]]:
        for index, cell in enumerate(cells):
            if cell == "_":
                yield from ((f"put({value})", put(cells, 0, value)) for value in VALUES if index == 0)
            elif index == length - 1:
                yield f"get({cell})", put(cells, index, "_")
            elif cells[index + 1] == "_":
                yield TAU, put(cells, index, "_" + cell)

    return explore("_" * length, steps)


def philosophers(seats: int, fork_label: str = TAU) -> Nfa:
    """Each takes the lower fork, takes the higher, eats, rests, and returns both. A state is their phases."""
    forks = [sorted((1 << seat, 1 << (seat + 1) % seats)) for seat in range(seats)]

    def steps(phases: str) -> Iterator[tuple[str, str]]:
        taken = sum(sum(pair[: int(phase)]) for pair, phase in zip(forks, phases, strict=True))
        for seat, phase in enumerate(map(int, phases)):
            if phase >= 2 or not taken & forks[seat][phase]:
                label = (fork_label, fork_label, f"eat({seat})", f"rest({seat})", fork_label)[phase]
                yield label, put(phases, seat, "12340"[phase])

    return explore("0" * seats, steps)


def table_manners(seats: int) -> Nfa:
    """Neighbours never eat at once."""

    def steps(eating: str) -> Iterator[tuple[str, str]]:
        for seat in range(seats):
            if eating[seat] == "1":
                yield f"rest({seat})", put(eating, seat, "0")
            elif eating[seat - 1] == eating[(seat + 1) % seats] == "0":
                yield f"eat({seat})", put(eating, seat, "1")

    return explore("0" * seats, steps)


class Link(NamedTuple):
    oldest: int = 0
    pending: str = ""
    frames: tuple[tuple[int, str], ...] = ()
    awaited: int = 0
    acks: tuple[int, ...] = ()


def sliding_window(window: int, numbers: int, capacity: int) -> Nfa:
    """Go-back-N over lossy channels. It is a queue of `window` places if it has more sequence numbers."""

    def steps(link: Link) -> Iterator[tuple[str, Link]]:
        oldest, pending, frames, awaited, acks = link
        if len(pending) < window:
            yield from ((f"put({value})", link._replace(pending=pending + value)) for value in VALUES)
        for number, value in enumerate(pending if len(frames) < capacity else "", start=oldest):
            yield TAU, link._replace(frames=(*frames, (number % numbers, value)))
        for number, value in frames[:1]:
            yield TAU, link._replace(frames=frames[1:])
            if number == awaited:
                yield f"get({value})", link._replace(frames=frames[1:], awaited=(awaited + 1) % numbers)
        if len(acks) < capacity:
            yield TAU, link._replace(acks=(*acks, awaited))
        for number in acks[:1]:
            yield TAU, link._replace(acks=acks[1:])
            if number != oldest:
                yield TAU, Link(number, pending[(number - oldest) % numbers :], frames, awaited, acks[1:])

    return explore(Link(), steps)


def filter_lock(processes: int, tickets: int) -> Nfa:
    """Peterson's lock for any number of processes, one shared read or write a step. It guards a counter.

    A state has three characters for each process: its level, the victim of the level of that number, and
    its next act. That is to `r`aise its level, name itself `v`ictim, `e`nter, `l`eave, read the level of
    the process with that digit, or `c`heck the victim. The counter, modulo `tickets`, comes last.
    """

    def steps(state: str) -> Iterator[tuple[str, str]]:
        for me in range(processes):
            level, act = int(state[3 * me]), 3 * me + 2
            others = [str(other) for other in range(processes) if other != me]
            passed = "e" if level == processes - 1 else "r"
            match state[act]:
                case "r":
                    yield TAU, put(put(state, 3 * me, str(level + 1)), act, "v")
                case "v":
                    yield TAU, put(put(state, 3 * level + 1, str(me)), act, others[0])
                case "c":
                    yield TAU, put(state, act, others[0] if state[3 * level + 1] == str(me) else passed)
                case "e":
                    yield f"enter({me})", put(state, act, "l")
                case "l":
                    ticket = int(state[3 * processes :])
                    released = put(put(state[: 3 * processes], 3 * me, "0"), act, "r")
                    yield f"leave({me},{ticket})", f"{released}{(ticket + 1) % tickets}"
                case other:
                    onward = [*others, passed][others.index(other) + 1]
                    yield TAU, put(state, act, "c" if int(state[3 * int(other)]) >= level else onward)

    return explore("00r" * processes + "0", steps)


def one_at_a_time(processes: int, tickets: int) -> Nfa:
    def steps(state: tuple[int, int]) -> list[tuple[str, tuple[int, int]]]:
        inside, ticket = state
        if inside < 0:
            return [(f"enter({me})", (me, ticket)) for me in range(processes)]
        return [(f"leave({inside},{ticket})", (-1, (ticket + 1) % tickets))]

    return explore((-1, 0), steps)

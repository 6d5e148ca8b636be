"""Generated questions. Each has its answer by construction, at every size and for every seed."""

import json
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from random import Random

from harness.cases import UsageError
from inputs import protocols
from inputs.automata import Nfa, explore, permutations, random_dfa

# The operands by name, and the answer to each question about them.
Questions = tuple[dict[str, Nfa], dict[str, bool]]


def both_ways(system: Nfa, spec: Nfa) -> Questions:
    return {"system": system, "spec": spec}, {"include system spec": True, "include spec system": True}


def buffers(size: int, _: Random) -> Questions:
    return both_ways(protocols.buffer_row(size), protocols.queue(size))


def philosophers(size: int, _: Random) -> Questions:
    return both_ways(protocols.philosophers(size), protocols.table_manners(size))


def window(size: int, _: Random) -> Questions:
    """A window of three, over channels that hold `size` messages. The faulty one lacks a sequence number."""
    operands, answers = both_ways(protocols.sliding_window(3, 4, size), protocols.queue(3))
    faulty = protocols.sliding_window(3, 3, size)
    return operands | {"faulty": faulty}, answers | {"include faulty spec": False}


def renumbered(size: int, rng: Random) -> Questions:
    system = protocols.philosophers(size, "fork")
    return {"system": system, "copy": system.renumbered(rng)}, {"include system copy": True}


def product(size: int, rng: Random) -> Questions:
    """Four permutation automata that also count letters modulo 2. The last wants the other parity."""

    def operand(parity: int) -> Nfa:
        halves = ((half, edge) for half in (0, size) for edge in permutations(rng, size, "abc"))
        edges = [(half + source, label, size - half + target) for half, (source, label, target) in halves]
        return Nfa(2 * size, [0], [parity * size + 1], edges).renumbered(rng)

    return {name: operand(name == "d") for name in "abcd"}, {"empty a b c d": True}


def tokens(rng: Random, states: int, count: int) -> Nfa:
    """Universal, as it has more tokens than rejecting states. No set of tokens contains another."""
    edges = permutations(rng, states, "abc")
    return Nfa(states, range(count), range(count - 1, states), edges).renumbered(rng)


def subsets(size: int, rng: Random) -> Questions:
    return {"tokens": tokens(rng, size, 7)}, {"universal tokens": True}


def keyed(size: int, rng: Random) -> Questions:
    """Each state of a random DFA meets thousands of incomparable sets."""
    return {"keys": random_dfa(rng, size, "abc"), "tokens": tokens(rng, 22, 4)}, {"include keys tokens": True}


def cellular(size: int, rng: Random) -> Questions:
    """What rule 110 can show after `size` steps, it can show one step earlier."""

    def image(steps: int) -> Nfa:
        def centre(row: int) -> int:
            for _ in range(steps):
                row = (row >> 1 | row) & ~(row >> 2 & row >> 1 & row)
            return row & 1

        states = 4**steps
        edges = [(row >> 1, str(centre(row)), row % states) for row in range(2 * states)]
        return Nfa(states, range(states), range(states), edges).renumbered(rng)

    return {"later": image(size), "earlier": image(size - 1)}, {"include later earlier": True}


def random_nfa(size: int, rng: Random) -> Questions:
    """Tabakov and Vardi's model at density 2.2. Two tokens are planted on eight states, seven accepting.

    Half of the states are initial, since a small first set would subsume nearly all others.
    """
    edges = [(rng.randrange(size), a, rng.randrange(size)) for a in "ab" for _ in range(size * 22 // 10)]
    initial, final = (rng.sample(range(8, size), size // 2) for _ in range(2))
    nfa = Nfa(size, [0, 1, *initial], [*range(1, 8), *final], edges + permutations(rng, 8, "ab"))
    return {"nfa": nfa.renumbered(rng)}, {"universal nfa": True}


def chain(size: int, _: Random) -> Questions:
    """One word, whose length is even."""
    length = size - size % 2
    word = Nfa(length + 1, [0], [length], ((state, "a", state + 1) for state in range(length)))
    return {"word": word, "even": Nfa(2, [0], [0], [(0, "a", 1), (1, "a", 0)])}, {"include word even": True}


def mutex(size: int, _: Random) -> Questions:
    return both_ways(protocols.filter_lock(4, size), protocols.one_at_a_time(4, size))


def levenshtein(size: int, rng: Random) -> Questions:
    """What is within `size` edits of a word is within one more of that word with a letter changed."""

    def near(word: str, most: int) -> Nfa:
        def steps(state: tuple[int, int]) -> Iterator[tuple[str, tuple[int, int]]]:
            done, edits = state
            for letter in "acgt":
                moves = [(done, edits + 1), (done + 1, edits + 1)]
                moves += [(at + 1, edits + at - done) for at in range(done, len(word)) if word[at] == letter]
                yield from ((letter, move) for move in moves if move[0] <= len(word) and move[1] <= most)

        return explore((0, 0), steps, lambda state: len(word) - state[0] + state[1] <= most)

    front, back = ("".join(rng.choices("acgt", k=20)) for _ in range(2))
    operands = {"near": near(f"{front}a{back}", size), "wider": near(f"{front}c{back}", size + 1)}
    return operands, {"include near wider": True}


def trie(size: int, rng: Random) -> Questions:
    """A word list, and a copy with one word more, longer than the rest."""

    def build(words: Sequence[str]) -> Nfa:
        prefixes = sorted({word[:end] for word in words for end in range(len(word) + 1)})
        number = {prefix: index for index, prefix in enumerate(prefixes)}
        edges = [(number[prefix[:-1]], prefix[-1], number[prefix]) for prefix in prefixes[1:]]
        return Nfa(len(prefixes), [0], sorted({number[word] for word in words}), edges).renumbered(rng)

    words = ["".join(rng.choices("etaoinshrdlu", k=rng.randint(4, 14))) for _ in range(size)]
    operands = {"old": build(words), "new": build([*words, max(words, key=len) + "s"])}
    return operands, {"include old new": True, "include new old": False}


def counters(size: int, _: Random) -> Questions:
    """Cycles of 2n - 1, 2n and 2n + 1 states, whose product is one cycle.

    They first agree on its last state. `even` never agrees with `b`, which wants an odd length.
    """

    def cycle(length: int, final: int) -> Nfa:
        return Nfa(length, [0], [final], [(state, "a", (state + 1) % length) for state in range(length)])

    operands = {name: cycle(n, n - 1) for n, name in enumerate("abc", start=2 * size - 1)}
    return operands | {"even": cycle(4 * size + 2, 0)}, {"empty a b c": False, "empty a b even": True}


def guesses(size: int, rng: Random) -> Questions:
    """A large DFA in a copy that may also guess that an `a` is sixth from the end.

    Each state meets dozens of small sets, and the smallest subsume the rest.
    """
    dfa = random_dfa(rng, size, "abc")
    tail = [(state, label, state + 1) for state in range(size, size + 5) for label in "abc"]
    edges = [*dfa.edges, *((state, "a", size) for state in range(size)), *tail]
    lenient = Nfa(size + 6, [0], [*(dfa.final or ()), size + 5], edges).renumbered(rng)
    return {"dfa": dfa, "lenient": lenient}, {"include dfa lenient": True}


def vocabulary(size: int, rng: Random) -> Questions:
    """Sentences over `size` symbols, each with eight followers, under two checksums that differ in parity."""
    weights = [rng.randrange(1000) for _ in range(size)]

    def checksum(modulus: int, wanted: int) -> Nfa:
        edges = [(q, f"w{a}", (q + weights[a]) % modulus) for q in range(modulus) for a in range(size)]
        return Nfa(modulus, [0], [wanted], edges)

    edges = [(last, f"w{word}", word) for last in range(size) for word in rng.sample(range(size), 8)]
    operands = {"text": Nfa(size, [0], range(size), edges), "even": checksum(22, 0), "odd": checksum(26, 1)}
    return operands, {"empty text even odd": True}


# The suite, the family, its least size, and the sizes that are measured.
FAMILIES: list[tuple[str, Callable[[int, Random], Questions], int, list[int]]] = [
    ("protocols", buffers, 2, [12]),
    ("protocols", philosophers, 3, [11]),
    ("protocols", window, 1, [3]),
    ("protocols", renumbered, 3, [8]),
    ("long", product, 2, [30]),
    ("long", subsets, 8, [27]),
    ("long", keyed, 4, [400]),
    ("long", cellular, 2, [6]),
    ("long", random_nfa, 16, [20_000, 30_000]),
    ("scale", chain, 2, [1_000_000, 10_000_000]),
    ("varied", mutex, 1, [8]),
    ("varied", levenshtein, 1, [6]),
    ("varied", trie, 1, [200_000]),
    ("varied", counters, 1, [80]),
    ("varied", guesses, 4, [50_000]),
    ("varied", vocabulary, 8, [3_000]),
]


def generate(folder: Path, chosen: Sequence[str], seed: int) -> None:
    """Writes the operands and `cases.jsonl`. Each of `chosen` is `FAMILY` or `FAMILY=SIZE`; none is all."""
    known = {row[1].__name__: row for row in FAMILIES}
    jobs = []
    for text in chosen or known:
        name, _, number = text.partition("=")
        if name not in known:
            raise UsageError(f"no family {name}; there are {', '.join(known)}")
        suite, family, least, sizes = known[name]
        if number and not (number.isdecimal() and int(number) >= least):
            raise UsageError(f"{text}: the size must be a whole number of at least {least}")
        jobs += [(suite, family, size) for size in ([int(number)] if number else sizes)]
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "cases.jsonl").open("w", encoding="utf-8") as lines:
        for suite, family, size in jobs:
            stem = f"{family.__name__}-{size}"
            operands, answers = family(size, Random(seed))
            files = {name: nfa.write(folder, f"{stem}-{name}") for name, nfa in operands.items()}
            for question, holds in answers.items():
                command, *names = question.split()
                name = "-".join([stem, *names]) if len(answers) > 1 else stem
                case = {"suite": suite, "name": name, "args": [command, *map(files.get, names)]}
                print(json.dumps(case | {"expect": {"holds": holds}}), file=lines, flush=True)

"""Systems that are given by Python's functions."""

import threading

import pytest

from lazyfa import Checker, GaveUp, Language


def brackets(**changes):
    """Balanced brackets, of any depth."""
    system = {
        "symbols": "<>",
        "initial": [0],
        "successors": lambda depth: [("<", depth + 1)] + [(">", depth - 1)] * (depth > 0),
        "accepts": lambda depth: depth == 0,
    }
    return Language.from_callbacks(**system | changes)


def test_an_infinite_system_is_explored_as_far_as_needed():
    flat = Language.pattern("(<>)*")
    assert flat <= brackets()
    assert brackets(distance=abs).included_in(flat, shortest=True).witness == "<<>>"
    assert "<>" * 2 in brackets() and "<" not in brackets()
    assert "<" in brackets(silent=lambda depth: [0])


def test_equal_states_are_one_and_equal_hashes_are_not():
    assert hash((-1,)) == hash((-2,))
    cycle = brackets(
        initial=[(-1,)], successors=lambda state: [("<", (-3 - state[0],))], accepts=(-2,).__eq__
    )
    assert cycle == Language.pattern("<(<<)*")


def test_subsumption_ends_an_infinite_search():
    never = {"accepts": lambda depth: False}
    with pytest.raises(GaveUp):
        brackets(**never).is_empty(max_states=1000)
    assert brackets(**never, subsumes=lambda strong, weak: True).is_empty(max_states=1000)
    assert brackets(**never, subsumes=lambda a, b: True, key=lambda depth: depth % 3).is_empty(
        max_states=1000
    )


@pytest.mark.parametrize("name", ["successors", "accepts", "silent", "subsumes", "key", "distance"])
def test_an_exception_reaches_the_caller_as_it_is(name, capfd):
    raised = KeyboardInterrupt(name)

    def fail(*states):
        raise raised

    system = brackets(**{"accepts": lambda depth: False, "subsumes": lambda a, b: False, name: fail})
    with pytest.raises(KeyboardInterrupt) as caught:
        system.is_empty(order="nearest", max_states=1000)
    assert caught.value is raised and caught.traceback[-1].name == "fail"
    assert capfd.readouterr().err == ""


def test_a_checker_keeps_nothing_wrong_from_a_failed_callback():
    failures = [OSError()]

    def successors(depth):
        yield "<", depth + 1
        if depth == 3 and failures:
            raise failures.pop()
        yield ">", depth - 1

    checker, system, deep = Checker(), brackets(successors=successors), Language.pattern("<<<>>>")
    with pytest.raises(OSError):
        checker.included(deep, system)
    assert checker.included(deep, system)


@pytest.mark.parametrize(
    ("error", "message", "edges"),
    [
        (ValueError, "not among", [("?", 1)]),
        (TypeError, "target", [1]),
        (TypeError, "unhashable", [("<", [])]),
    ],
)
def test_a_bad_edge_is_an_error(error, message, edges):
    with pytest.raises(error, match=message):
        brackets(successors=lambda depth: edges).accepts("<>")


def test_callbacks_stay_on_the_calling_thread_and_may_ask_questions():
    threads, short = set(), Language.pattern("a{0,3}")

    def accepts(depth):
        threads.add(threading.get_ident())
        return depth < 0 or (depth < 9 and "b" * (depth + 1) in short)

    with pytest.raises(GaveUp):
        brackets(accepts=accepts).is_empty(threads=4, max_states=30_000)
    assert threads == {threading.get_ident()}

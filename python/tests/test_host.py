"""Life in a host process: limits, signals, threads, forks and pickles."""

import copy
import functools
import multiprocessing
import operator
import os
import pickle
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from lazyfa import Automaton, Checker, GaveUp, InputError, Language, audit

pattern = Language.pattern
# Only a test that fails waits so long.
PATIENCE = 60
linux = pytest.mark.skipif(not Path("/proc/self/task").exists(), reason="needs Linux")


def workers():
    names = [(task / "comm").read_text() for task in Path("/proc/self/task").iterdir()]
    return [name for name in names if name.removeprefix("lazyfa-").strip().isdigit()]


@pytest.mark.parametrize(
    ("limit", "options"),
    [("timeout", {"timeout": 0.01}), ("states", {"max_states": 100}), ("memory", {"max_memory": 1})],
)
def test_a_limit_raises_and_leaves_the_checker_usable(hopeless, limit, options):
    checker = Checker(timeout=PATIENCE)
    with pytest.raises(GaveUp) as caught:
        checker.empty(hopeless, **options)
    assert (caught.value.limit, caught.value.witness) == (limit, None)
    assert checker.empty(hopeless & pattern("a{70}"))


def test_a_limit_keeps_the_witness_that_was_found(hopeless):
    with pytest.raises(GaveUp) as caught:
        pattern("c{300}").equivalent_to(hopeless, shortest=True, max_states=50_000)
    assert caught.value.witness == "c" * 300


def test_the_memory_of_the_host_does_not_count():
    held = b"x" * (200 << 20)
    assert len(pattern("[ab]*a[ab]{12}").minimize(max_memory=len(held) // 4).states) == 1 << 13


def test_another_thread_runs_during_a_call_and_can_cancel_it(hopeless):
    cancel = threading.Event()
    threading.Timer(0.1, cancel.set).start()
    for language in (hopeless, pattern("a")):
        with pytest.raises(GaveUp) as caught:
            language.is_empty(cancel=cancel, timeout=PATIENCE)
        assert caught.value.limit == "cancelled"


def interrupted(work, ready=lambda: True):
    """Whether Ctrl-C, once `ready`, ended `work`. Python alone would raise it only after a `GaveUp`."""
    done = threading.Event()

    def press():
        while not done.wait(0.2):
            if ready():
                return os.kill(os.getpid(), signal.SIGINT)
        return None

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=press).start()
    try:
        work()
    except KeyboardInterrupt as interrupt:
        return interrupt.__context__ is None
    finally:
        done.set()
        signal.signal(signal.SIGINT, before)
    return False


def ended_by_ctrl_c(name, threads, hopeless):
    """No limit is set, so only Ctrl-C can end the work."""
    rules = [f"[ab]*a[ab]{{{n}}}|[ab]{{{n + 1}}}a[ab]*" for n in (60, 70)]
    work = {
        "question": lambda: hopeless.is_empty(threads=threads),
        "build": lambda: pattern("[ab]*a[ab]{60}").minimize(threads=threads),
        "words": lambda: sum(map(len, pattern("[a-z]*"))),
        "audit": lambda: audit(
            [f"(?=(?:{rules[0]})$)(?!(?:{rules[0]})$).*", *rules, *"cdefgh"], threads=threads, effort=10**9
        ),
    }
    return interrupted(work[name], ready=lambda: threads == 1 or workers())


def in_child(function, *arguments):
    with multiprocessing.get_context("fork").Pool(1) as pool:
        return pool.apply_async(function, arguments).get(PATIENCE)


@linux
@pytest.mark.parametrize(
    ("name", "threads"),
    [("words", 1), *((name, n) for name in ("question", "build", "audit") for n in (1, 2))],
)
def test_ctrl_c_ends_endless_work(hopeless, name, threads):
    if threads > len(os.sched_getaffinity(0)):
        pytest.skip("needs two cores")
    assert in_child(ended_by_ctrl_c, name, threads, hopeless)


def reading_is_ended_by_ctrl_c(path):
    os.mkfifo(path)
    return interrupted(lambda: Language.read(path))


@linux
def test_ctrl_c_ends_the_wait_for_a_pipe(tmp_path):
    assert in_child(reading_is_ended_by_ctrl_c, tmp_path / "pipe")


@linux
def test_a_signal_whose_handler_returns_lets_the_work_go_on(hopeless):
    cancel = threading.Event()
    before = signal.signal(signal.SIGUSR1, lambda *_: cancel.set())
    threading.Timer(0.1, os.kill, (os.getpid(), signal.SIGUSR1)).start()
    with pytest.raises(GaveUp, match="cancelled"):
        hopeless.is_empty(cancel=cancel, timeout=PATIENCE)
    signal.signal(signal.SIGUSR1, before)


def audit_on(threads):
    covered = audit(["a", "a+", *"bcdefgh"], **threads).covered
    states = len(pattern("[ab]*a[ab]{13}").minimize(**threads).states)
    return covered, states, len(workers())


@linux
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_threads_start_only_on_request_and_again_after_a_fork():
    assert in_child(audit_on, {}) == ({0: [1]}, 1 << 14, 0)
    assert audit_on({"threads": 2})[:2] == in_child(audit_on, {"threads": 2})[:2]


def test_threads_share_a_checker():
    checker, spec = Checker(), pattern("[ab]*a[ab]{10}")
    with ThreadPoolExecutor(4) as pool:
        verdicts = pool.map(lambda n: checker.included(pattern(f"b*a{{{n}}}"), spec).holds, range(20))
    assert list(verdicts) == [n > 10 for n in range(20)]


def count_down(state):
    return [("a", state - 1)] * (state > 0)


def again(value):
    return pickle.loads(pickle.dumps(value))


# The pickles of releases hold these, so add only at the end.
LANGUAGES = [
    pattern("^a", dialect="js", flags="i", search=True),
    pattern(b"\xff+"),
    (~pattern("a") ^ pattern("b").star()).repeat(1, 2).rename({"a": "c"}).hide(["d"]) - Language.empty_word(),
    Language.from_words(iter(["a", "bc"])).left_quotient(pattern("b")),
    Language.from_edges(iter([(0, "go", 1)]), initial=[0], accepting=[1], symbols=iter(["stop"])),
    Language.parse("des (0,2,2)\n(0,x,1)\n(1,y,0)\n", silent=["x"]),
    Language.from_callbacks(symbols="a", initial=[3], successors=count_down, accepts=operator.not_),
    pattern("a|\n").minimize(alphabet="ab\n"),
    pattern(b"a\xff*").minimize(complete=True),
    Language.parse("@NFA-bits\n%Initial p\n%Final q\np (a1 | a2) q\n").build(),
]


@pytest.mark.parametrize("language", LANGUAGES, ids=range(len(LANGUAGES)))
def test_a_pickled_language_has_the_same_words_and_alphabet(language):
    restored = again(language)
    assert restored == language and type(restored) is type(language) and copy.deepcopy(language) is language
    assert (~restored).count(max_length=2) == (~language).count(max_length=2)
    if isinstance(language, Automaton):
        assert restored.states == language.states


def test_the_pickles_of_every_release_still_load():
    """`LAZYFA_RECORD_PICKLE=FILE` writes that of this version."""
    answers = [pattern("a+").is_finite(), audit(["a", "a"])]
    if path := os.environ.get("LAZYFA_RECORD_PICKLE"):
        Path(path).write_bytes(pickle.dumps((LANGUAGES, answers, Checker(alphabet="a"))))
    files = list(Path(__file__).with_name("releases").glob("*.pickle"))
    assert files
    for languages, (verdict, findings), checker in (pickle.loads(file.read_bytes()) for file in files):
        assert languages == LANGUAGES[: len(languages)]
        assert verdict.witness in pattern("a+") and findings.equal == [[0, 1]]
        assert checker.universal(pattern("a*"))


def test_a_pickle_outlives_the_file(tmp_path):
    path = tmp_path / "open.att"
    path.write_text("0\t1\t@_IDENTITY_SYMBOL_@\t@_IDENTITY_SYMBOL_@\n0\t2\ta\ta\n1\n")
    language = Language.read(path)
    path.unlink()
    assert again(language) == pattern("[^a]")


def test_a_pickle_is_flat_and_shares_operands():
    chain = functools.reduce(operator.or_, [pattern("b")] * 5000, pattern("a"))
    assert list(again(chain)) == ["a", "b"]
    doubled = functools.reduce(lambda language, _: language & language, range(40), pattern("a"))
    assert len(pickle.dumps(doubled)) < 2000


def test_answers_errors_and_checkers_pickle():
    verdict = pattern("a+").is_finite()
    assert again(verdict) == verdict and again(audit(["a", "a"])).equal == [[0, 1]]
    assert again(Checker(alphabet="a")).universal(pattern("a*"))
    assert again(GaveUp("late", "timeout", "w")).witness == "w"
    with pytest.raises(InputError) as caught:
        pattern("a(")
    assert (str(again(caught.value)), again(caught.value).column) == (str(caught.value), 2)

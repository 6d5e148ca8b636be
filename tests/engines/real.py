"""The real engines. Each function starts one, and leaves its cleaning up to the stack."""

import ctypes
import fnmatch
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from pathlib import Path

from child import Child, Died
from model import Answer, Case, Engine, Missing, Rejected, Unjudged

DRIVERS = Path(__file__).resolve().parent / "drivers"
AUTOMATON_JAR = Path("/usr/share/java/automaton.jar")
PATIENCE = 10
ASTRAL = "[\U00010000-\U0010ffff]"
IGNORES_CASE = r"^(?=\w*i|.*\(\?\w*i)"


def says(*command: str) -> str:
    """What a tool prints, if it is installed."""
    if not shutil.which(command[0]):
        raise Missing(f"`{command[0]}`")
    return subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True).stdout


def driven(stack: ExitStack, *command: str) -> Engine:
    """An engine behind a program in `drivers`.

    The program greets with a line. A request holds the flags, the pattern and the words, as UTF-8 in
    hexadecimal, each followed by a comma. The answer is `!` and the reason for a rejection, or `?` for no
    opinion, or `=` and two characters for each word, whole and searched: `1`, `0`, or `?` at a limit.
    """
    child = Child(command, PATIENCE, greets=True)
    stack.callback(child.close)
    meaning = {"1": True, "0": False, "?": None}

    def run(case: Case, words: Sequence[str]) -> list[Answer]:
        try:
            [line] = child.ask(["".join(f"{x.encode().hex()}," for x in (case.flags, case.pattern, *words))])
        except Died:
            raise Unjudged from None
        if line.startswith("!"):
            raise Rejected(line[1:])
        if line == "?":
            raise Unjudged
        return [Answer(meaning[a], meaning[b]) for a, b in zip(line[1::2], line[2::2], strict=True)]

    return run


def unless(engine: Engine, operand: str, text: str) -> Engine:
    """The engine, with no opinion where `operand` is found in `FLAGS:PATTERN` and `text` in the word."""

    def run(case: Case, words: Sequence[str]) -> list[Answer]:
        answers = engine(case, words)
        if not re.search(operand, f"{case.flags}:{case.pattern}", re.DOTALL):
            return answers
        pairs = zip(words, answers, strict=True)
        return [Answer(None, None) if re.search(text, word) else answer for word, answer in pairs]

    return run


def js(stack: ExitStack) -> Engine:
    says("node", "--version")
    return driven(stack, "node", str(DRIVERS / "node.js"))


def java(stack: ExitStack) -> Engine:
    if "javac 17" not in says("javac", "-version") or 'version "17' not in says("java", "-version"):
        raise Missing("the JDK 17")
    engine = driven(stack, "java", "-XX:TieredStopAtLevel=1", str(DRIVERS / "JavaDriver.java"))
    # Ignoring case, a backreference compares one character too many for each beyond U+FFFF.
    return unless(engine, IGNORES_CASE + r".*\\[1-9k]", ASTRAL)


def lucene(stack: ExitStack) -> Engine:
    says("javac", "-version")
    if not AUTOMATON_JAR.exists():
        raise Missing("libautomaton-java")
    source = str(DRIVERS / "BricsDriver.java")
    return driven(stack, "java", "-XX:TieredStopAtLevel=1", "-Xmx256m", "-cp", str(AUTOMATON_JAR), source)


def re2(stack: ExitStack) -> Engine:
    if says("c++", "-E", "-xc++", "-include", "re2/re2.h", os.devnull, "-o", os.devnull):
        raise Missing("libre2-dev")
    program = str(Path(stack.enter_context(tempfile.TemporaryDirectory())) / "re2")
    subprocess.run(["c++", DRIVERS / "re2.cc", "-o", program, "-lre2", "-pthread"], check=True)
    engine = driven(stack, program)

    def run(case: Case, words: Sequence[str]) -> list[Answer]:
        # Go and RE2 both have `(?<name>` since 2023.
        if re.search(r"\(\?<\w+>", case.pattern):
            raise Unjudged
        return engine(case, words)

    # RE2 finds `\B` between the bytes of a character. Go does not, and nor does lazyfa.
    return unless(run, r"\\B", "[^\0-\x7f]")


def python(_: ExitStack) -> Engine:
    if sys.version_info[:2] != (3, 11):
        raise Missing("Python 3.11")
    warnings.simplefilter("ignore")

    def give_up(*_: object) -> None:
        raise Unjudged

    def attempt(match: Callable[[str], object], word: str) -> bool | None:
        try:
            return match(word) is not None
        except (SystemError, MemoryError):
            return None

    def run(case: Case, words: Sequence[str]) -> list[Answer]:
        # Early releases of 3.11 match possessive quantifiers wrongly.
        if sys.version_info[:3] < (3, 11, 5) and re.search(r"[*+?}]\+", case.pattern):
            raise Unjudged
        try:
            regex = re.compile(case.pattern, sum(re.RegexFlag[flag.upper()] for flag in case.flags))
        except (re.error, OverflowError, ValueError) as error:
            raise Rejected(getattr(error, "msg", str(error))) from None
        except RuntimeError:
            raise Unjudged from None
        signal.alarm(PATIENCE)
        try:
            return [Answer(attempt(regex.fullmatch, word), attempt(regex.search, word)) for word in words]
        finally:
            signal.alarm(0)

    signal.signal(signal.SIGALRM, give_up)
    # Ignoring case, a capital beyond U+FFFF in a class or a branch does not even match itself.
    engine = unless(run, IGNORES_CASE + r"(?=.*[\[|]).*(\U00010400|\\U00010400)", "[\U00010400\U00010428]")
    # A search skips ahead by the outer flags, so that `(?a:\W)` misses an `é` that `match` finds.
    return unless(engine, r"^\w*:(\(\?\w+\))?[(?:\w<>-]*\(\?\w*[au][-\w]*:", "[^\0-\x1b -\x7f]")


def glob(_: ExitStack) -> Engine:
    warnings.simplefilter("ignore")
    return lambda case, words: [Answer(fnmatch.fnmatchcase(word, case.pattern), None) for word in words]


def posix(_: ExitStack) -> Engine:
    if "GNU grep" not in says("grep", "--version"):
        raise Missing("GNU grep")
    environment = {**os.environ, "LC_ALL": "C"}

    def matching(case: Case, words: Sequence[str], options: str) -> set[int]:
        command = ["grep", f"-Ean{options}{case.flags}", "-e", case.pattern]
        text = "".join(f"{word}\n" for word in words).encode()
        try:
            done = subprocess.run(command, input=text, capture_output=True, env=environment, timeout=PATIENCE)
        except subprocess.TimeoutExpired:
            raise Unjudged from None
        complaint = done.stderr.decode().strip().rpartition("grep: ")[2]
        if done.returncode < 0 or re.search("stack overflow|exhausted|program error", complaint):
            raise Unjudged
        if done.returncode > 1:
            raise Rejected(complaint)
        return {int(line.partition(b":")[0]) - 1 for line in done.stdout.split(b"\n")[:-1]}

    def run(case: Case, words: Sequence[str]) -> list[Answer]:
        found = matching(case, words, "")
        # glibc loses matches where a backreference meets a repeated group: `(()a\2){,2}` misses `a`.
        miss = None if re.search(r"\\[1-9]", case.pattern) and re.search(r"\)[*+?{]", case.pattern) else False
        # `-x` puts the text between `^(` and `)$`, where a `)` that was a literal closes the group.
        if has_stray_parenthesis(case.pattern):
            return [Answer(None, index in found or miss) for index in range(len(words))]
        try:
            whole = matching(case, words, "x")
        except Rejected:
            raise Unjudged from None
        return [Answer(index in whole or miss, index in found or miss) for index in range(len(words))]

    return run


def has_stray_parenthesis(pattern: str) -> bool:
    depth = 0
    for token in re.findall(r"\\.|\[\^?+\]?+(?:\[[:.=].*?[:.=]\]|[^]])*\]|[()]", pattern):
        depth += {"(": 1, ")": -1}.get(token, 0)
        if depth < 0:
            return True
    return False


PCRE_FLAGS = {"i": 0x8, "m": 0x400, "s": 0x20, "x": 0x80, "U": 0x40000, "D": 0x10, "A": 1 << 31, "u": 0x20000}
PCRE_UTF = 0x80000
PCRE_WHOLE = 1 << 31 | 1 << 29  # ANCHORED, ENDANCHORED
PCRE_UNOPTIMISED = 0x4000 | 0x8000 | 0x10000  # NO_AUTO_POSSESS, NO_DOTSTAR_ANCHOR, NO_START_OPTIMIZE


def pcre(_: ExitStack) -> Engine:
    try:
        library = ctypes.CDLL("libpcre2-8.so.0")
    except OSError:
        raise Missing("libpcre2-8") from None
    pointer, size, bits, text = ctypes.c_void_p, ctypes.c_size_t, ctypes.c_uint32, ctypes.c_char_p
    buffer = ctypes.create_string_buffer(256)
    library.pcre2_config_8(11, buffer)  # CONFIG_VERSION
    if not buffer.value.startswith(b"10.42"):
        raise Missing("PCRE2 10.42")
    library.pcre2_compile_8.argtypes = [text, size, bits, pointer, pointer, pointer]
    library.pcre2_compile_8.restype = library.pcre2_match_data_create_8.restype = pointer
    library.pcre2_match_8.argtypes = [pointer, text, size, size, bits, pointer, pointer]
    library.pcre2_code_free_8.argtypes = [pointer]
    data = library.pcre2_match_data_create_8(64, None)

    def attempt(code: int, word: bytes, options: int) -> bool | None:
        result: int = library.pcre2_match_8(code, word, len(word), 0, options, data, None)
        return None if result < -1 else result >= 0

    def run(case: Case, words: Sequence[str]) -> list[Answer]:
        options = PCRE_UNOPTIMISED | sum(map(PCRE_FLAGS.__getitem__, case.flags))
        options |= 0 if case.over_bytes else PCRE_UTF
        pattern, error, offset = case.pattern.encode(), ctypes.c_int(), size()
        places = ctypes.byref(error), ctypes.byref(offset)
        code = library.pcre2_compile_8(pattern, len(pattern), options, *places, None)
        if not code:
            library.pcre2_get_error_message_8(error, buffer, size(len(buffer)))
            raise Rejected(buffer.value.decode())
        subjects = [word.encode("latin-1" if case.over_bytes else "utf-8") for word in words]
        answers = [Answer(attempt(code, word, PCRE_WHOLE), attempt(code, word, 0)) for word in subjects]
        library.pcre2_code_free_8(code)
        return answers

    # A POSIX class makes its brackets forget that an earlier `\D` holds all beyond U+00FF.
    # So does a property in negated brackets, before or after it.
    negative = r"(\\[DSW]|\[:\^)"
    return unless(run, rf"{negative}.*\[:\w+:\]|\[\^(?=.*{negative}).*\\[pP]", "[^\0-\xff]")

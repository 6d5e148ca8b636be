"""The command that the wheel installs."""

import json
import os
import shutil
import signal
import subprocess
import sys
import sysconfig

import pytest

import lazyfa

COMMAND = shutil.which("lazyfa", path=sysconfig.get_path("scripts"))


def run(*arguments, **keywords):
    return subprocess.run([COMMAND, *arguments], capture_output=True, text=True, check=False, **keywords)


def test_exit_codes():
    questions = [
        ["re:a", "re:a+"],
        ["re:a+", "re:a"],
        ["re:(", "re:a"],
        ["re:a{999}", "re:a*", "--max-states=1"],
    ]
    assert [run("include", *operands).returncode for operands in questions] == [0, 1, 2, 3]


def test_it_has_the_version_of_the_package():
    assert run("--version").stdout == f"lazyfa {lazyfa.__version__}\n"


def test_a_usage_error_is_json_on_request():
    ran = subprocess.run(
        [sys.executable, "-m", "lazyfa", "empty", "--json"], capture_output=True, check=False
    )
    assert ran.returncode == 2 and "error" in json.loads(ran.stdout)


def test_it_reads_standard_input():
    assert run("words", "-", input=lazyfa.Language.pattern("a|b").to_text()).stdout == '"a"\n"b"\n'


@pytest.mark.skipif(os.name != "posix", reason="needs named pipes")
def test_ctrl_c_gives_unknown_and_no_traceback(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    child = subprocess.Popen(
        [COMMAND, "empty", pipe], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    )
    # This waits until the command has opened its end, by when it handles signals.
    with pipe.open("w"):
        child.send_signal(signal.SIGINT)
        out, errors = child.communicate(timeout=60)
    assert (child.returncode, errors) == (3, "") and out.startswith("unknown")

"""The examples of the manual and of the docstrings."""

import doctest
import inspect
import re
from pathlib import Path

import pytest

import lazyfa

ROOT = Path(__file__).parents[2]


def test_the_examples_of_the_manual_print_what_they_show(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = re.sub(r"(?m)^```.*", "", (ROOT / "docs/python.md").read_text(encoding="utf-8"))
    examples = doctest.DocTestParser().get_doctest(page, {}, "python.md", "python.md", 0)
    failed, tried = doctest.DocTestRunner().run(examples)
    assert tried and not failed


def test_the_example_of_the_package():
    failed, tried = doctest.testmod(lazyfa)
    assert tried and not failed


@pytest.mark.parametrize("name", lazyfa.__all__)
def test_everything_public_has_a_docstring(name):
    item = getattr(lazyfa, name)
    members = [member for key, member in vars(item).items() if not key.startswith("_")]
    calls = [member for member in members if inspect.isroutine(member) or isinstance(member, property)]
    assert all(each.__doc__ for each in [item, *calls])

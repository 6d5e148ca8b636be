r"""Inclusion, equivalence, universality and emptiness of regular languages, each "no" with a witness.

>>> from lazyfa import Language
>>> allowed = Language.pattern(r"[a-z]+@corp\.com")
>>> Language.pattern(r"ann@corp\.(com|org)").included_in(allowed).witness
'ann@corp.org'

Start with `Language`. `Checker` serves loops, and `audit` finds the redundant patterns of a list.
"""

from . import _native
from ._audit import Findings, audit
from ._checker import Checker
from ._errors import GaveUp, InputError, InputWarning
from ._language import Automaton, Language
from ._verdict import Verdict

__all__ = [
    "Automaton",
    "Checker",
    "Findings",
    "GaveUp",
    "InputError",
    "InputWarning",
    "Language",
    "Verdict",
    "audit",
]
__version__ = _native.VERSION

# Tracebacks and pickles then have the public names.
for _name in __all__:
    globals()[_name].__module__ = __name__

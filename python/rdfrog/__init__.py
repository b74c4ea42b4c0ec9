"""A fast RDFS reasoner: materialise inferred triples, decide entailment and consistency, and see why.

There is a function for each command of ``rdfrog``, and the keyword arguments are the command's options: see `Options`
and `Input`. A `Reasoner` prepares its rules and schema once, and makes a `Closure` that can be kept and updated.
`rdfrog.spark` runs the same engine on a cluster.
"""

from . import _native
from ._closure import Change, Closure
from ._diff import Diff, Difference
from ._errors import Error, FileError, LimitError, OptionError, ParseError, RdfWarning, RuleError, UnknownAnswerError
from ._functions import check, diff, entails, equivalent, expand, explain, materialize
from ._options import Options
from ._output import Summary
from ._reasoner import Reasoner
from ._sources import Input
from ._terms import Triple
from ._verdict import Clash, InconsistentError, Step, Verdict

__version__: str = _native.VERSION
__all__ = [
    "Change",
    "Clash",
    "Closure",
    "Diff",
    "Difference",
    "Error",
    "FileError",
    "InconsistentError",
    "Input",
    "LimitError",
    "OptionError",
    "Options",
    "ParseError",
    "RdfWarning",
    "Reasoner",
    "RuleError",
    "Step",
    "Summary",
    "Triple",
    "UnknownAnswerError",
    "Verdict",
    "check",
    "diff",
    "entails",
    "equivalent",
    "expand",
    "explain",
    "materialize",
]

"""A function for each command. Each makes a `Reasoner` for one call."""

from collections.abc import Mapping
from typing import Any, Unpack, overload

from ._diff import Diff, DiffFormat
from ._options import Options
from ._output import Output, Summary
from ._reasoner import (
    ASKING_REGIME,
    WRITING_REGIME,
    DiffOptions,
    Expandable,
    ExpandOptions,
    MaterializeOptions,
    Reasoner,
)
from ._sources import Input
from ._terms import Statement
from ._verdict import Verdict


class _MaterializeOptions(Options, MaterializeOptions, total=False):
    pass


class _ExpandOptions(Options, ExpandOptions, total=False):
    pass


class _DiffOptions(Options, DiffOptions, total=False):
    pass


@overload
def materialize(source: Input, /, *more: Input, output: None = None, **options: Unpack[_MaterializeOptions]) -> str: ...
@overload
def materialize(source: Input, /, *more: Input, output: Output, **options: Unpack[_MaterializeOptions]) -> Summary: ...
def materialize(
    source: Input, /, *more: Input, output: Output | None = None, **options: Unpack[_MaterializeOptions]
) -> Summary | str:
    """Writes the input and what follows from it to ``output``, or without one returns it as text.

    The default regime is ``core``. A path is replaced only once all is written, and its name gives the format and the
    compression. Otherwise the format is N-Quads, unless ``to`` names another. With ``check``, a clash raises
    `InconsistentError`.
    """
    reasoner = _reasoner(options, WRITING_REGIME, stats=bool(options.get("stats")))
    written: Summary | str = reasoner.materialize(source, *more, output=output, **_of_the_call(options))
    return written


def expand(graph: Expandable, /, **options: Unpack[_ExpandOptions]) -> int:
    """Adds the inferred triples to a graph, dataset or store in place, and returns their number.

    The default regime is ``core``.
    """
    return _reasoner(options, WRITING_REGIME).expand(graph, **_of_the_call(options))


def entails(
    premise: Input, conclusion: Input, *, explain: bool = False, check: bool = False, **options: Unpack[Options]
) -> Verdict:
    """Whether the premise entails the conclusion. The default regime of all questions is ``rdfs``.

    With ``explain``, a yes carries its proof. With ``check``, a clash in either input raises `InconsistentError`.
    """
    reasoner = _reasoner(options, ASKING_REGIME)
    return reasoner.entails(premise, conclusion, explain=explain, check=check, **_of_the_call(options))


def equivalent(first: Input, second: Input, *, check: bool = False, **options: Unpack[Options]) -> Verdict:
    """Whether each graph entails the other. With ``check``, a clash in either raises `InconsistentError`."""
    return _reasoner(options, ASKING_REGIME).equivalent(first, second, check=check, **_of_the_call(options))


@overload
def diff(old: Input, new: Input, *, output: None = None, to: DiffFormat, **options: Unpack[_DiffOptions]) -> str: ...
@overload
def diff(old: Input, new: Input, *, output: None = None, to: None = None, **options: Unpack[_DiffOptions]) -> Diff: ...
@overload
def diff(
    old: Input, new: Input, *, output: Output, to: DiffFormat | None = None, **options: Unpack[_DiffOptions]
) -> Diff: ...
def diff(
    old: Input,
    new: Input,
    *,
    output: Output | None = None,
    to: DiffFormat | None = None,
    **options: Unpack[_DiffOptions],
) -> Diff | str:
    """How what `materialize` would write for each input differs. The default regime is ``core``.

    With ``output``, the diff is also written, as by `Diff.write`. With ``to`` alone, that text is returned.
    """
    reasoner = _reasoner(options, WRITING_REGIME)
    result: Diff | str = reasoner.diff(old, new, **_of_the_call({**options, "output": output, "to": to}))
    return result


def check(source: Input, /, *more: Input, **options: Unpack[Options]) -> Verdict:
    """Whether the input is consistent, with every clash if it is not."""
    return _reasoner(options, ASKING_REGIME).check(source, *more, **_of_the_call(options))


def explain(source: Input, /, triple: "str | Statement", **options: Unpack[Options]) -> Verdict:
    """Whether and why a triple follows. As a string it is Turtle, and may use the prefixes of the input."""
    return _reasoner(options, ASKING_REGIME).explain(source, triple, **_of_the_call(options))


def _reasoner(options: Mapping[str, Any], default_regime: str, *, stats: bool = False) -> Reasoner:
    shared = {name: value for name, value in options.items() if name in Options.__annotations__}
    shared["regime"] = shared.get("regime") or default_regime
    return Reasoner(stats=stats, **shared)


def _of_the_call(options: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if name not in Options.__annotations__}

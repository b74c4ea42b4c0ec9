"""Answers and their reasons. Terms are strings in N-Triples form, as in the command's JSON."""

import json
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, cast

from . import _native
from ._errors import Error, UnknownAnswerError
from ._terms import Triple


@dataclass(frozen=True, kw_only=True)
class Step:
    """One triple of a proof, and why it holds."""

    triple: Triple
    rule: str
    """``stated``, ``axiom``, or the name of a rule or of a datatype step."""
    premises: list[int]
    """The indexes of earlier steps."""
    file: str | None
    line: int | None


@dataclass(frozen=True, kw_only=True)
class Clash:
    """One statement, or one node, that makes a graph inconsistent."""

    kind: str
    """``ill-typed``, ``range``, ``disjoint``, ``subclass``, ``rule`` or ``different``."""
    term: str
    datatypes: list[str]
    cause: int
    """A number that the clashes with one cause share."""
    file: str | None
    line: int | None
    proof: list[Step]
    rule: str | None = None
    """The name of the constraint, for a clash of kind ``rule``."""
    expected: str | None = None
    """The form that the datatype wants, for a clash of kind ``ill-typed``."""


@dataclass(frozen=True)
class _Printed:
    """A verdict in the forms that the command prints, which is how it is pickled."""

    forms: dict[str, Any]

    def answer(self) -> str:
        return str(self.forms["answer"])

    def text(self) -> str:
        return str(self.forms["text"])

    def json(self) -> str:
        return str(self.forms["json"])

    def dot(self) -> str | None:
        return cast("str | None", self.forms["dot"])

    def directions(self) -> list["_Printed"]:
        return list(self.forms["directions"])


def _printed(verdict: _native.Verdict | _Printed) -> _Printed:
    return _Printed(
        {
            "answer": verdict.answer(),
            "text": verdict.text(),
            "json": verdict.json(),
            "dot": verdict.dot(),
            "directions": [_printed(direction) for direction in verdict.directions()],
        }
    )


class Verdict:
    """True for yes and false for no. As a string it is the command's report."""

    def __init__(self, native: _native.Verdict | _Printed) -> None:
        self._native = native

    @property
    def answer(self) -> Literal["yes", "no", "unknown"]:
        """For a check, yes means consistent."""
        return cast('Literal["yes", "no", "unknown"]', self._native.answer())

    @property
    def reason(self) -> str | None:
        """Why the answer is unknown, if it is."""
        return str(self._json["reason"]) if self.answer == "unknown" else None

    @property
    def notes(self) -> list[str]:
        """Sentences on how far the answer reaches, such as that the rules leave some axioms of OWL unused."""
        return list(self._json.get("notes", []))

    @property
    def skipped(self) -> int:
        """The statements with errors that were passed over."""
        return int(self._json["skipped"])

    @property
    def missing(self) -> list[Triple]:
        """The triples that do not follow."""
        return [tuple(triple) for triple in self._json.get("missing", [])]

    @cached_property
    def clashes(self) -> list[Clash]:
        """For a check, every clash. Otherwise one for each entailment that holds only through an inconsistency."""
        return [
            Clash(
                kind=clash["kind"],
                term=clash["term"],
                datatypes=clash["datatypes"],
                cause=clash["cause"],
                file=clash.get("file"),
                line=clash.get("line"),
                proof=_steps(clash),
                rule=clash.get("rule"),
                expected=clash.get("expected"),
            )
            for clash in self._json["clashes"]
        ]

    @cached_property
    def proof(self) -> list[Step]:
        """The steps of a yes, each after its premises, if a proof was asked for."""
        return _steps(self._json)

    @property
    def matches(self) -> dict[str, str]:
        """What the blank nodes of the conclusion stand for in the proof."""
        return dict(self._json.get("matches", {}))

    @cached_property
    def directions(self) -> "tuple[Verdict, Verdict] | None":
        """For an equivalence, whether the first graph entails the second, and whether the second entails the first."""
        both = self._native.directions()
        return (Verdict(both[0]), Verdict(both[1])) if both else None

    def to_json(self) -> str:
        """What the command prints with ``--json``."""
        return self._native.json()

    def to_dot(self) -> str | None:
        """A Graphviz picture of the proof or of the clashes, if there are any."""
        return self._native.dot()

    def __bool__(self) -> bool:
        if self.answer == "unknown":
            raise UnknownAnswerError(f"the answer is unknown, so test .answer: {self.reason}")
        return self.answer == "yes"

    def __str__(self) -> str:
        return self._native.text()

    def __repr__(self) -> str:
        return f"<Verdict {self.answer}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Verdict, (_printed(self._native),)

    @cached_property
    def _json(self) -> Any:
        return json.loads(self.to_json())


class InconsistentError(Error):
    """A call with ``check=True`` found a clash."""

    verdict: Verdict


def require_consistent(verdict: Verdict) -> None:
    """Raises unless the verdict of a check is yes."""
    if verdict.answer == "unknown":
        raise UnknownAnswerError(f"it is unknown whether the input is consistent: {verdict.reason}")
    if verdict.answer == "no":
        error = InconsistentError(str(verdict))
        error.message = "the input is inconsistent"
        error.file = verdict.clashes[0].file
        error.line = verdict.clashes[0].line
        error.verdict = verdict
        raise error


def _steps(holder: Any) -> list[Step]:
    return [
        Step(
            triple=tuple(step["triple"]),
            rule=step["rule"],
            premises=step["premises"],
            file=step.get("file"),
            line=step.get("line"),
        )
        for step in holder.get("steps", [])
    ]

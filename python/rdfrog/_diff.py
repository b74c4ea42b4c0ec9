"""How two closures differ. Terms are strings in N-Triples form, as in the command's JSON."""

import io
import json
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NoReturn, TypeAlias, cast, overload

from . import _native
from ._errors import OptionError
from ._output import Output, target
from ._terms import Triple

DiffFormat: TypeAlias = Literal["txt", "json", "rdfp", "ru"]
"""The report, JSON, an RDF Patch or a SPARQL Update."""


@dataclass(frozen=True, kw_only=True)
class Difference:
    """A quad that one closure has and the other lacks."""

    triple: Triple
    graph: str | None
    stated: bool
    file: str | None
    line: int | None


class Diff:
    """How the closures of two inputs differ. As a string it is the command's report."""

    def __init__(self, native: _native.Diff) -> None:
        self._native: _native.Diff | None = native
        self.answer = cast('Literal["yes", "no", "unknown"]', native.answer())
        """Yes means that nothing differs."""

    @cached_property
    def added(self) -> list[Difference]:
        """What only the new closure has."""
        return _differences(self._fields["added"])

    @cached_property
    def removed(self) -> list[Difference]:
        """What only the old closure has."""
        return _differences(self._fields["removed"])

    @property
    def skipped(self) -> int:
        """The statements with errors that were passed over."""
        return int(self._fields["skipped"])

    def to_json(self) -> str:
        """What the command prints with ``--json``."""
        return self._json

    @overload
    def write(self, output: None = None, *, to: DiffFormat | None = None) -> str: ...
    @overload
    def write(self, output: Output, *, to: DiffFormat | None = None) -> None: ...
    def write(self, output: Output | None = None, *, to: DiffFormat | None = None) -> str | None:
        """Writes the format that ``to`` or the file's name gives, or else the report.

        Without ``output``, returns that text.
        """
        text = io.BytesIO()
        self._original().write(target(text if output is None else output), to)
        return text.getvalue().decode() if output is None else None

    def __bool__(self) -> NoReturn:
        raise TypeError("a diff is neither true nor false: test .answer, which is 'yes' if nothing differs")

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return f"<Diff {self.answer}>"

    def __getstate__(self) -> dict[str, Any]:
        return {"_native": None, "answer": self.answer, "_json": self._json, "_text": self._text}

    def _original(self) -> _native.Diff:
        if self._native is None:
            raise OptionError("a diff that was pickled cannot be written: write it before")
        return self._native

    @cached_property
    def _text(self) -> str:
        return self._original().text()

    @cached_property
    def _json(self) -> str:
        return self._original().json()

    @cached_property
    def _fields(self) -> Any:
        return json.loads(self._json)


def _differences(items: list[Any]) -> list[Difference]:
    return [
        Difference(
            triple=tuple(item["triple"]),
            graph=item["graph"],
            stated=item["stated"],
            file=item.get("file"),
            line=item.get("line"),
        )
        for item in items
    ]

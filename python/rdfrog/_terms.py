"""Translates between the caller's terms and the library's, so that the caller's own are the ones that come back.

A blank node keeps its label. There are two exceptions, which get a label like ``x-6120`` inside the library: a label
that N-Triples cannot write, and one like ``s1_x``, which would be taken for a node of a schema document.
"""

import copy
import re
import sys
import uuid
from collections import ChainMap
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, Self, TypeAlias

from . import _native
from ._errors import utf8
from ._requests import DEFAULT_GRAPH, Numbered, Parts, Statements

if TYPE_CHECKING:
    import pyoxigraph
    from pyoxigraph import BlankNode, Literal, NamedNode
    from rdflib.term import Node

Triple: TypeAlias = tuple[str, str, str]
"""Three terms in N-Triples form."""

Term: TypeAlias = "str | Node | NamedNode | BlankNode | Literal | pyoxigraph.Triple"
"""A term of rdflib or pyoxigraph, or a string in N-Triples form."""

Statement: TypeAlias = "tuple[Term, Term, Term] | tuple[Term, Term, Term, Any] | pyoxigraph.Triple | pyoxigraph.Quad"

_SCHEMA_LABEL = re.compile(r"s\d+[_-]")
# Strings and IRIs are matched too, so that what only looks like a label inside them is passed over.
_LABEL_IN_TERM = re.compile(r'"(?:[^"\\]|\\.)*"|<[^<>]*>|_:([^\s<>")]+)')


def is_a(value: object, module: str, *classes: str) -> bool:
    """Whoever has an object of rdflib or pyoxigraph has imported that, and nobody else needs to have it."""
    loaded = sys.modules.get(module)
    return loaded is not None and isinstance(value, tuple(getattr(loaded, name) for name in classes))


def relabel(written: str, change: Callable[[str], str]) -> str:
    """Changes the label of each blank node in a term in N-Triples form."""
    if "_:" not in written:
        return written
    return _LABEL_IN_TERM.sub(lambda match: f"_:{change(match[1])}" if match[1] else match[0], written)


def _escape(label: str) -> str:
    return f"x-{label.encode().hex()}"


class Terms:
    """What has to be remembered of the caller's terms. That is nothing for most of them."""

    def __init__(self) -> None:
        self.knows_schema_nodes = False
        """Whether a label like ``s1_x`` is the schema's node, as it is once a closure may have given it out."""
        self._escaped = ChainMap[str, str]()
        """The caller's label for each one that was replaced."""
        self._spellings = ChainMap[Parts, tuple[Any, ...]]()
        """The rdflib terms that their parts do not give back, such as "a"^^xsd:string and "a"@en-GB."""
        self.new_schema()

    def new_schema(self) -> None:
        """A schema's nodes that are put into a graph get this mark, which tells them from another schema's."""
        self._mark = f"N{uuid.uuid4().hex[:20]}"

    def overlay(self, *, shares_labels: bool = False) -> Self:
        """Knows all that this does, and keeps what it learns to itself."""
        other = copy.copy(self)
        other._escaped = self._escaped if shares_labels else self._escaped.new_child()
        other._spellings = self._spellings.new_child()
        return other

    def statements(self, statements: Iterable[Any]) -> Statements:
        positions: dict[Any, int] = {None: 0}
        numbers: list[int] = []
        for statement in statements:
            quad = [positions.setdefault(term, len(positions)) for term in statement]
            if len(quad) == 3:
                quad.append(0)
            elif len(quad) != 4:
                raise TypeError(f"a triple has three terms and a quad four, unlike {statement!r:.300}")
            numbers += quad
        return Statements([self.parts(term) for term in positions], numbers)

    def parts(self, term: Any) -> Parts:
        # This is the usual term, and it needs none of the steps below.
        if type(term) is str and term.isascii() and "_:" not in term:
            return "written", term, None, None
        kind, text, datatype, language = self._take_apart(term)
        if not text.isascii() or not (datatype or "").isascii():
            utf8(text + (datatype or ""), "a term")
        if kind == "blank":
            text = self._inner_label(text)
        elif kind == "written":
            text = relabel(text, self._inner_label)
        return kind, text, datatype, language

    def for_rdflib(self, terms: list[str], *, mark_schema_nodes: bool) -> list[Sequence[Any]]:
        """The spellings of each of the numbered terms, the caller's own first."""
        from . import _rdflib

        spellings: list[Sequence[Any]] = [()]
        for written in terms[1:]:
            parts = _rdflib.parse(written)
            if parts[0] == "blank":
                parts = ("blank", self._outer_label(parts[1], mark_schema_nodes), None, None)
            spellings.append((*self._spellings.get(parts, ()), _rdflib.new_term(parts)))
        return spellings

    def written(self, terms: list[str], *, mark_schema_nodes: bool) -> list[str]:
        """The numbered terms, with the caller's labels where N-Triples can write them."""
        if not mark_schema_nodes and not self._escaped:
            return terms

        def writable_label(label: str) -> str:
            outer = self._outer_label(label, mark_schema_nodes)
            return outer if _native.is_label(outer) else label

        return [relabel(written, writable_label) for written in terms]

    def triples(self, numbered: Numbered) -> Iterator[Triple]:
        terms = self.written(numbered[0], mark_schema_nodes=False)
        return ((terms[s], terms[p], terms[o]) for s, p, o, _ in zip(*[iter(numbered[1])] * 4, strict=True))

    def _take_apart(self, term: Any) -> Parts:
        if term is None:
            return DEFAULT_GRAPH
        if type(term).__module__ == "pyoxigraph":
            from . import _oxigraph

            return _oxigraph.parts(term)
        if type(term) is not str and is_a(term, "rdflib.term", "Node"):
            return self._take_apart_rdflib(term)
        if isinstance(term, str):
            return "written", term, None, None
        raise TypeError(f"a term is rdflib's, pyoxigraph's or a string in N-Triples form, not {type(term).__name__}")

    def _take_apart_rdflib(self, term: Any) -> Parts:
        from . import _rdflib

        term = _rdflib.graph_name(term)
        if term is None:
            return DEFAULT_GRAPH
        parts = _rdflib.parts(term)
        if not _rdflib.is_plain(term, parts):
            known = self._spellings.get(parts, ())
            self._spellings[parts] = known if term in known else (*known, term)
        return parts

    def _inner_label(self, label: str) -> str:
        if label.startswith(self._mark):
            return label.removeprefix(self._mark)
        is_writable = _native.is_label(label)
        if is_writable and not _SCHEMA_LABEL.match(label):
            return label
        escaped = _escape(label)
        if is_writable and self.knows_schema_nodes and escaped not in self._escaped:
            return label
        self._escaped[escaped] = label
        return escaped

    def _outer_label(self, label: str, mark_schema_nodes: bool) -> str:
        if _SCHEMA_LABEL.match(label) and (mark_schema_nodes or _escape(label) in self._escaped):
            return self._mark + label
        return self._escaped.get(label, label)

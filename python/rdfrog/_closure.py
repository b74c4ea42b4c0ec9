"""A closure that is kept, searched, asked and updated."""

import uuid
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Unpack, overload

from . import _native
from ._context import Context
from ._errors import OptionError, RdfWarning, utf8, warn
from ._options import ReadOptions, WriteOptions, layout, refuse_unknown
from ._output import Output, Summary, write
from ._requests import DEFAULT_GRAPH, Layout, Parts, Settings, Source, Statements
from ._sources import PREFIXES, Input
from ._terms import Statement, Term, Terms, Triple, is_a, relabel
from ._verdict import Verdict

if TYPE_CHECKING:
    import rdflib


@dataclass(frozen=True, kw_only=True)
class Change:
    """The triples that came into a closure and those that left it, stated and inferred alike."""

    added: list[Triple]
    removed: list[Triple]


class Closure:
    """An input with all that follows from it and from the schema. `Reasoner.closure` makes one.

    Terms are given out in N-Triples form, and taken in that form or as terms of rdflib or pyoxigraph. Threads may share
    a closure.
    """

    def __init__(self, native: _native.Closure, context: Context, terms: Terms) -> None:
        self._native = native
        self._context = context
        self._terms = terms
        terms.knows_schema_nodes = True

    def update(self, add: Input = (), remove: Input = (), **options: Unpack[ReadOptions]) -> Change:
        """Retracts stated triples and then states others, at the cost of what changes.

        A retracted triple that still follows stays. A blank node that is given as a term is the closure's node with
        that label, or a new one. Those of a document are always new. After an error the closure is as it was.
        """
        # rdflib's spellings are not remembered here, so that a long life of updates needs no more memory.
        added = self._context.sources([add], self._terms.overlay(shares_labels=True), options)
        removed = self._context.sources([remove], self._terms.overlay(), options)
        with self._context:
            to_add = self._statements(added, are_added=True)
            to_remove = self._statements(removed, are_added=False)
            if not self._context.is_quiet and any(map(_names_graphs, to_add)):
                warn(RdfWarning("an update adds triples to the default graph, and drops the names of their graphs"))
            came, went = self._native.update(to_add, to_remove)
        return Change(added=list(self._terms.triples(came)), removed=list(self._terms.triples(went)))

    def retract(self, triples: Input, **options: Unpack[ReadOptions]) -> Change:
        """Short for ``update(remove=triples)``."""
        return self.update(remove=triples, **options)

    def triples(
        self, subject: "Term | None" = None, predicate: "Term | None" = None, object: "Term | None" = None
    ) -> Iterator[Triple]:
        """The triples with these terms, as they are now. ``None`` stands for any. Those of the schema are included."""
        terms = self._terms.overlay()
        pattern = [None if term is None else terms.parts(term) for term in (subject, predicate, object)]
        return self._terms.triples(self._native.triples(pattern))

    def __iter__(self) -> Iterator[Triple]:
        return self.triples()

    def __contains__(self, triple: Statement) -> bool:
        """Term for term. `entails` also compares values."""
        return any(self.triples(*_three_terms(triple)))

    def __len__(self) -> int:
        return len(self._native)

    def to_rdflib(self) -> "rdflib.Graph":
        """A new graph with all the triples."""
        from rdflib import Graph

        from . import _rdflib

        terms, numbers = self._native.triples([None, None, None])
        graph = Graph()
        _rdflib.add(graph, self._terms.for_rdflib(terms, mark_schema_nodes=False), numbers)
        return graph

    @overload
    def write(self, output: None = None, **options: Unpack[WriteOptions]) -> str: ...
    @overload
    def write(self, output: Output, **options: Unpack[WriteOptions]) -> Summary: ...
    def write(self, output: Output | None = None, **options: Unpack[WriteOptions]) -> Summary | str:
        """Writes what `rdfrog.materialize` would, which leaves out the schema. Without ``output``, returns the text."""
        refuse_unknown(options, WriteOptions.__annotations__)
        with self._context:
            return write(output, lambda target: self._native.write(target, layout(options)))

    def check(self) -> Verdict:
        """Whether the input is consistent, with every clash if it is not."""
        with self._context:
            return Verdict(self._native.check())

    def entails(self, conclusion: Input, *, explain: bool = False, **options: Unpack[ReadOptions]) -> Verdict:
        """Whether the input entails the conclusion. With ``explain``, a yes carries its proof."""
        sources = self._context.sources([conclusion], self._terms.overlay(), options)
        with self._context:
            return Verdict(self._native.entails(sources, bool(explain)))

    def explain(self, triple: "str | Statement") -> Verdict:
        """Whether and why a triple follows. As a string it is Turtle, and may use the prefixes of the input."""
        with self._context:
            if isinstance(triple, str):
                utf8(triple, "the triple")
                return Verdict(self._native.explain(triple))
            return Verdict(self._native.explain_triple(self._terms.overlay().statements([_three_terms(triple)])))

    def __repr__(self) -> str:
        return f"<Closure of {len(self):,} triples>"

    def _statements(self, sources: list[Source], *, are_added: bool) -> list[Statements]:
        statements = []
        documents = []
        for source in sources:
            if isinstance(source.content, Statements):
                statements.append(source.content)
            elif source.name != PREFIXES:
                documents.append(source)
        if documents:
            terms, numbers = _native.Reasoner(Settings("simple"), self._context.events).quads(documents, Layout())
            statements.append(Statements(_with_new_nodes(terms, are_allowed=are_added), numbers))
        return statements


def _with_new_nodes(terms: list[str], *, are_allowed: bool) -> list[Parts]:
    """The numbered terms of documents, with labels that no closure has."""
    mark = f"N{uuid.uuid4().hex[:20]}"

    def new_label(label: str) -> str:
        if not are_allowed:
            raise OptionError("a document's blank nodes are its own: give the triples to remove as terms")
        return mark + label

    written: list[Parts] = [("written", relabel(term, new_label), None, None) for term in terms[1:]]
    return [DEFAULT_GRAPH, *written]


def _names_graphs(statements: Statements) -> bool:
    return any(statements.terms[number] != DEFAULT_GRAPH for number in set(statements.numbers[3::4]))


def _three_terms(triple: Any) -> tuple[Any, ...]:
    """A closure is the union of its graphs, so the name of a quad's graph does not count."""
    if not is_a(triple, "pyoxigraph", "Triple", "Quad") and not (
        isinstance(triple, tuple | list) and len(triple) in (3, 4)
    ):
        raise TypeError(f"a triple is a tuple of three terms, unlike {triple!r:.300}")
    return tuple(triple)[:3]

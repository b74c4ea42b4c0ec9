"""All that depends on rdflib, which is imported only once the caller has used it."""

import json
import math
import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

from rdflib import XSD, BNode, Graph, Literal, URIRef
from rdflib.graph import DATASET_DEFAULT_GRAPH_ID
from rdflib.term import Node

from ._errors import OptionError
from ._requests import Parts

_PREFIX = re.compile(r"([A-Za-z][A-Za-z0-9_-]*)?")
_NAMESPACE = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:[A-Za-z0-9_./:~-]*#?")

_STRING = str(XSD.string)
_DECIMAL = str(XSD.decimal)
_TOKEN = str(XSD.token)
_SPECIAL_NUMBERS = {"inf": "INF", "-inf": "-INF", "nan": "NaN"}
_RESPELT = {
    str(XSD.double): _SPECIAL_NUMBERS,
    str(XSD.float): _SPECIAL_NUMBERS,
    str(XSD.yearMonthDuration): {"P0D": "P0M", "-P0D": "P0M"},
}
"""The spellings that rdflib gives to valid values and XSD does not allow, with the ones that it does."""


def quads(graph: Any) -> Iterator[Sequence[Node | None]]:
    if not graph.context_aware:
        yield from graph
        return
    default = _default_graph(graph).identifier
    for subject, predicate, value, context in graph.quads((None, None, None, None)):
        name = getattr(context, "identifier", context)
        yield subject, predicate, value, None if name == default else name


def graph_name(context: Any) -> Any:
    """The fourth member of a quad, which rdflib gives as a graph or as its name."""
    name = context.identifier if isinstance(context, Graph) else context
    return None if name == DATASET_DEFAULT_GRAPH_ID else name


def prefixes(graph: Graph) -> str:
    """The graph's prefixes in Turtle, but for those that would need escapes."""
    return "".join(
        f"@prefix {name}: <{iri}> .\n"
        for name, iri in graph.namespaces()
        if _PREFIX.fullmatch(name) and _NAMESPACE.fullmatch(iri)
    )


def parts(term: Node) -> Parts:
    if isinstance(term, URIRef):
        return "iri", str(term), None, None
    if isinstance(term, BNode):
        return "blank", str(term), None, None
    if not isinstance(term, Literal):
        raise TypeError(f"this is not an RDF term: {term!r}")
    if term.language:
        return "literal", str(term), None, term.language.lower()
    datatype = _STRING if term.datatype is None else str(term.datatype)
    return "literal", _lexical_form(term, datatype), None if datatype == _STRING else datatype, None


def _lexical_form(literal: Literal, datatype: str) -> str:
    """The literal's text, unless rdflib's own spelling of its value is ill-typed or means something else."""
    text = str(literal)
    if datatype in _RESPELT:
        return _RESPELT[datatype].get(text, text)
    if datatype == _DECIMAL and isinstance(literal.value, float) and math.isfinite(literal.value):
        # Python writes large and small numbers with an exponent.
        return format(Decimal(text), "f")
    if datatype == _TOKEN and isinstance(literal.value, str):
        # rdflib trims all of Unicode's white space, and XSD only that of ASCII.
        return re.sub("[ \t\r\n]+", " ", literal.value).strip(" ")
    return text


def is_plain(term: Node, its_parts: Parts) -> bool:
    """Whether `new_term` gives this very term back."""
    _, text, datatype, language = its_parts
    if isinstance(term, Literal):
        has_same_suffix = term.language == language and (term.datatype is None) == (datatype is None)
        return has_same_suffix and str(term) == text
    return type(term) in (URIRef, BNode)


def parse(written: str) -> Parts:
    """Takes apart a term as the native half writes it, which is with those escapes that JSON has too."""
    if written.startswith("_:"):
        return "blank", written[2:], None, None
    if written.startswith("<") and not written.startswith("<<"):
        return "iri", _unescape(written[1:-1]), None, None
    quoted, _, suffix = written.rpartition('"')
    if written.startswith("<<") or (suffix.startswith("@") and "--" in suffix):
        raise OptionError(f"rdflib cannot hold the RDF 1.2 term {written}")
    datatype = _unescape(suffix[3:-1]) if suffix.startswith("^^") else None
    language = suffix[1:] if suffix.startswith("@") else None
    return "literal", _unescape(quoted[1:]), datatype, language


def _unescape(text: str) -> str:
    return str(json.loads(f'"{text}"')) if "\\" in text else text


def new_term(its_parts: Parts) -> Node:
    kind, text, datatype, language = its_parts
    if kind == "literal":
        return Literal(text, lang=language, datatype=datatype, normalize=False)
    return URIRef(text) if kind == "iri" else BNode(text)


def add(graph: Any, terms: Sequence[Sequence[Node]], numbers: list[int]) -> None:
    """Adds numbered quads. A term is a list of spellings, since rdflib has both "a" and "a"^^xsd:string."""
    contexts = {number: _context(graph, terms[number][0] if number else None) for number in set(numbers[3::4])}
    for s, p, o, g in zip(*[iter(numbers)] * 4, strict=True):
        subject = terms[s][0]
        spellings = terms[o]
        value = spellings[0] if len(spellings) == 1 else _spelling_for(subject, spellings, contexts[g])
        contexts[g].add((subject, terms[p][0], value))


def _spelling_for(subject: Node, spellings: Sequence[Node], graph: Graph) -> Node:
    return next((spelling for spelling in spellings if (subject, None, spelling) in graph), spellings[0])


def _default_graph(dataset: Any) -> Graph:
    default: Graph = dataset.default_graph if hasattr(dataset, "default_graph") else dataset.default_context
    return default


def _context(graph: Any, name: Node | None) -> Graph:
    if not graph.context_aware:
        context: Graph = graph
    else:
        context = _default_graph(graph) if name is None else graph.get_context(name)
    return context

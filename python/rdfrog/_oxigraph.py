"""All that depends on pyoxigraph, which is imported only once the caller has used it."""

from pyoxigraph import BlankNode, Dataset, DefaultGraph, Literal, NamedNode, RdfFormat, Store, Triple, parse

from ._requests import DEFAULT_GRAPH, Parts


def parts(term: object) -> Parts:
    if isinstance(term, NamedNode):
        return "iri", term.value, None, None
    if isinstance(term, BlankNode):
        return "blank", term.value, None, None
    if isinstance(term, Literal):
        if term.language is None:
            return "literal", term.value, term.datatype.value, None
        return "written", str(term), None, None
    if isinstance(term, Triple):
        return "written", f"<<( {term} )>>", None, None
    if isinstance(term, DefaultGraph):
        return DEFAULT_GRAPH
    raise TypeError(f"this is not an RDF term: {term!r}")


def add(store: Store | Dataset, terms: list[str], numbers: list[int]) -> None:
    """Adds numbered quads, whose terms are in N-Triples form. A store gets them in one transaction."""
    lines = (
        f"{terms[s]} {terms[p]} {terms[o]} {terms[g]} .\n" for s, p, o, g in zip(*[iter(numbers)] * 4, strict=True)
    )
    quads = parse("".join(lines), RdfFormat.N_QUADS, lenient=True)
    if isinstance(store, Store):
        store.extend(quads)
    else:
        for quad in list(quads):
            store.add(quad)

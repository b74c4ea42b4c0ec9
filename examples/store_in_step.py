"""Keeps a pyoxigraph store in step with a closure, so that SPARQL sees what follows from data that changes.

python examples/store_in_step.py
"""

from collections.abc import Iterable

import pyoxigraph
import rdfrog
from pyoxigraph import NamedNode, Quad, RdfFormat, Triple

TYPE = NamedNode("http://www.w3.org/1999/02/22-rdf-syntax-ns#type")


def name(local: str) -> NamedNode:
    return NamedNode(f"http://example.org/{local}")


def quads(triples: Iterable[rdfrog.Triple]) -> Iterable[Quad]:
    """A closure gives its terms in N-Triples form. Parsing keeps the labels of blank nodes."""
    return pyoxigraph.parse("".join(f"{s} {p} {o} .\n" for s, p, o in triples), RdfFormat.N_TRIPLES)


def apply(change: rdfrog.Change) -> None:
    for quad in quads(change.removed):
        store.remove(quad)
        # The store holds 1 and 01 as one term, so the closure may still have this quad in another spelling.
        if isinstance(quad.object, pyoxigraph.Literal):
            store.extend(quads(closure.triples(quad.subject, quad.predicate, None)))
    store.extend(quads(change.added))


def show_animals() -> None:
    assert set(store) == set(quads(closure))
    rows = store.query("SELECT ?x { ?x a <http://example.org/Animal> } ORDER BY ?x")
    print("animals:", ", ".join(row["x"].value.rpartition("/")[2] for row in rows))


closure = rdfrog.Reasoner().closure("examples/hierarchy.ttl")
store = pyoxigraph.Store()
store.extend(quads(closure))
show_animals()

apply(closure.update(add=[Triple(name("tom"), TYPE, name("Dog"))]))
show_animals()

# Rex was a dog only because Ann walked him.
apply(closure.update(remove=[Triple(name("ann"), name("walks"), name("rex"))]))
show_animals()

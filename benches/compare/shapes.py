"""Graphs whose shape is hard on a reasoner, as lines of N-Triples or N-Quads."""

import random
from collections.abc import Iterator, Sequence

RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
XSD = "http://www.w3.org/2001/XMLSchema#"
TYPE = f"<{RDF}type>"
SUBCLASS_OF = "<http://www.w3.org/2000/01/rdf-schema#subClassOf>"


def iri(name: str) -> str:
    return f"<http://example.org/{name}>"


def subclass(lower: int, upper: int) -> str:
    return f"{iri(f'C{lower}')} {SUBCLASS_OF} {iri(f'C{upper}')} ."


def instance(of: int) -> str:
    return f"{iri('x')} {TYPE} {iri(f'C{of}')} ."


def chain(links: int) -> list[str]:
    return [subclass(link, link + 1) for link in range(links)]


def equal_items(length: int, seed: int) -> list[str]:
    """One list whatever the seed, which only picks the labels and the order of the lines."""
    cells = [*_blank_nodes(length, seed), f"<{RDF}nil>"]
    lines = [f"{iri('x')} {iri('items')} {cells[0]} ."]
    for index in range(length):
        lines += [f'{cells[index]} <{RDF}first> "item" .', f"{cells[index]} <{RDF}rest> {cells[index + 1]} ."]
    return _shuffled(lines, seed)


def tree(size: int, seed: int) -> list[str]:
    """One tree of blank nodes whatever the seed, which only picks the labels and the order of the lines."""
    nodes, shape = _blank_nodes(size, seed), random.Random(0)
    lines = [f"{nodes[shape.randrange(child)]} {iri('child')} {nodes[child]} ." for child in range(1, size)]
    return _shuffled(lines, seed)


def clique(size: int, name: str = "n") -> list[str]:
    nodes = [f"_:{name}{number}" for number in range(size)]
    return [f"{one} {iri('edge')} {other} ." for one in nodes for other in nodes if one != other]


def many_cliques(count: int, size: int) -> Iterator[str]:
    for number in range(count):
        yield from clique(size, f"c{number}n")


def distinct_literals(count: int) -> Iterator[str]:
    """Numbers, strings and dates, no two alike, each in the range of its property."""
    for name in ("integer", "decimal", "string", "dateTime"):
        yield f"{iri(name)} <http://www.w3.org/2000/01/rdf-schema#range> <{XSD}{name}> ."
    for number in range(count // 5):
        thing = iri(f"thing{number}")
        moment = f"{1000 + number // 60:04}-06-15T12:{number % 60:02}:00Z"
        yield f'{thing} {iri("integer")} "{number}"^^<{XSD}integer> .'
        yield f'{thing} {iri("decimal")} "{number}.25"^^<{XSD}decimal> .'
        yield f'{thing} {iri("string")} "name {number}" .'
        yield f'{thing} {iri("dateTime")} "{moment}"^^<{XSD}dateTime> .'
        yield f'{thing} {iri("label")} "thing {number}"@en .'


def small_graphs(count: int, classes: Sequence[str]) -> Iterator[str]:
    """No two share a subject, so closing them apart and together gives the same number of lines."""
    choices = random.Random(0)
    for number in range(count):
        graph, subject = iri(f"graph{number}"), iri(f"thing{number}")
        yield f"{subject} {TYPE} {choices.choice(classes)} {graph} ."
        yield f'{subject} {iri("name")} "thing {number}" {graph} .'
        yield f"{subject} {iri('near')} {iri(f'thing{choices.randrange(count)}')} {graph} ."


def _blank_nodes(count: int, seed: int) -> list[str]:
    return _shuffled([f"_:n{number}" for number in range(count)], seed)


def _shuffled(items: list[str], seed: int) -> list[str]:
    return random.Random(seed).sample(items, len(items))

"""JSON-LD documents and web pages for the `json-ld` suite, each as the lines of its file."""

import json
import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

Scalable = Callable[[int], Iterable[str]]
"""Makes a document of a given size."""

EXAMPLE = "http://example.org/"
REMOTE = f"{EXAMPLE}context"
UNIVERSITY = "http://benchmark.example.org/onto/univ-bench.owl#"
TYPE = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type"
CONTEXT = f'"@context": {json.dumps({"@vocab": UNIVERSITY, "id": "@id"})}'
VOCABULARY = f'"@context": {{"@vocab": "{EXAMPLE}"}}'


def compact_nodes(expanded: Path) -> Iterator[str]:
    """The members of each node that rdfrog has written, as a compactor would write them under CONTEXT."""
    for match in re.finditer(r'^\{"@id".*?\]\}(?=,?$)', expanded.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE):
        node = json.loads(match[0])
        compact: dict[str, Any] = {"id": node.pop("@id")}
        if TYPE in node:
            compact["@type"] = [value["@id"].removeprefix(UNIVERSITY) for value in node.pop(TYPE)]
        for predicate, values in node.items():
            plain = [value["@value"] if list(value) == ["@value"] else value for value in values]
            compact[predicate.removeprefix(UNIVERSITY)] = plain[0] if len(plain) == 1 else plain
        yield json.dumps(compact, ensure_ascii=False)[1:-1]


def _between(start: str, items: Iterable[str], end: str) -> Iterator[str]:
    yield start
    for number, item in enumerate(items):
        yield f",{item}" if number else item
    yield end


def _objects(members: Iterable[str]) -> Iterator[str]:
    return (f"{{{member}}}" for member in members)


SHAPES: dict[str, Callable[[Iterable[str]], Iterable[str]]] = {
    "a @graph": lambda nodes: _between(f'{{{CONTEXT}, "@graph": [', _objects(nodes), "]}"),
    "a @graph before its @id and @context": lambda nodes: _between(
        '{"@graph": [', _objects(nodes), f'], "@id": "{EXAMPLE}graph", {CONTEXT}}}'
    ),
    "one document a line": lambda nodes: (f"{{{CONTEXT}, {node}}}" for node in nodes),
}


def remote_context(nodes: int) -> str:
    """A vocabulary that grows with the document, with a context for the type A and one for the property p."""
    terms: dict[str, Any] = {f"t{number}": f"{EXAMPLE}t{number}" for number in range(nodes // 10)}
    scoped = {name: {"@id": f"{EXAMPLE}{name}", "@context": terms} for name in ("A", "p")}
    return json.dumps({"@context": terms | scoped})


def _graph_of(members: Callable[[int], str]) -> Scalable:
    def document(nodes: int) -> Iterator[str]:
        objects = _objects(f'"@id": "{EXAMPLE}s{number}", {members(number)}' for number in range(nodes))
        return _between(f'{{"@context": "{REMOTE}", "@graph": [', objects, "]}")

    return document


def _context_a_line(nodes: int) -> Iterator[str]:
    for number in range(nodes):
        yield f'{{"@context": ["{REMOTE}", {{"@base": "{EXAMPLE}{number}/"}}], "@id": "s", "t1": "v"}}'


MANY_CONTEXTS: dict[str, Scalable] = {
    "a context for a type": _graph_of(lambda number: f'"@type": "A", "t1": "v{number}"'),
    "a context for a property": _graph_of(lambda number: f'"p": {{"t1": "v{number}"}}'),
    "another context in each node": _graph_of(lambda number: f'"@context": {{"x{number}": "a:p"}}, "x{number}": 1'),
    "a context in each line": _context_a_line,
}


def _repeated(start: str, item: str, end: str) -> Scalable:
    """A document of about so many bytes, whose items have their number in place of N."""
    return lambda size: _between(start, (item.replace("N", f"{n:07}") for n in range(size // (len(item) + 8))), end)


HARD_ON_MEMORY: dict[str, Scalable] = {
    "graph.jsonld": _repeated(f'{{{VOCABULARY}, "@graph": [', '{"@id": "sN", "p": {"q": "N"}}', "]}"),
    "list.jsonld": _repeated(f'{{{VOCABULARY}, "p": {{"@list": [', "1N", "]}}"),
    "keys.jsonld": _repeated(f"{{{VOCABULARY},", '"kN": 1', "}"),
    "context.jsonld": _repeated('{"@context": {', '"tN": "a:N"', '}, "t0000001": 1}'),
    "json-literal.jsonld": _repeated('{"a:p": {"@type": "@json", "@value": {', '"kN": []', "}}}"),
    "long-prefix.jsonld": _repeated(f'{{"@context": {{"@vocab": "a:{"x" * 100_000}"}}, "p": [', '{"kN": 1}', "]}"),
    "string.jsonld": lambda size: [f'{{"a:p": "{"x" * size}"}}'],
    "elements.html": _repeated(f'<!DOCTYPE html><body vocab="{EXAMPLE}">', '<p typeof="A"><b property="p">N</b>', ""),
    "text.html": lambda size: [f'<!DOCTYPE html><p property="a:p">{"x" * size}'],
    "script.html": _repeated('<!DOCTYPE html><script type="application/ld+json">[', '{"a:p": "N"}', "]</script>"),
}

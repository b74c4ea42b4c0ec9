"""The `changes` suite: `diff` on a large set, and on blank nodes of the shapes that are hard to label or to pair."""

import json
import random
from collections.abc import Callable
from pathlib import Path

from .bench import Bench
from .measure import Contender, Result
from .shapes import RDF, iri

SAME, DIFFERENT = 0, 1
CHANGED_STATEMENTS = 100
NODES = 20_000
VALUE = '"value"'


def run(bench: Bench) -> None:
    bench.report.suite("Changes")
    _museum(bench)
    for shape in (_list, _star, _tree, _records, _ring):
        _blank_nodes(bench, shape)


def _diff(bench: Bench, name: str, answer: int, *arguments: str | Path) -> Contender:
    return Contender(name, [bench.tools.rdfrog, "diff", *arguments], exit_codes=(answer,))


def _counts(result: Result) -> tuple[int, int] | None:
    """How many stated triples a run with --json found removed, and how many added."""
    if result.failure:
        return None
    answer = json.loads(result.stdout)
    return sum(item["stated"] for item in answer["removed"]), sum(item["stated"] for item in answer["added"])


def _museum(bench: Bench) -> None:
    title = f"The museum set with {CHANGED_STATEMENTS} statements changed"
    files = bench.inputs.workload("museum")
    if not files:
        bench.report.skip(title)
        return
    [old] = files
    lines = old.read_text(encoding="utf-8").split("\n")
    statements = [number for number, line in enumerate(lines) if line.startswith("<")]
    for number in random.Random(0).sample(statements, CHANGED_STATEMENTS):
        subject, predicate, _ = lines[number].split(maxsplit=2)
        lines[number] = f"{subject} {predicate} {iri(f'changed{number}')} ."
    new = bench.inputs.written("museum-changed.nt", lines)
    materialize, report, as_json = bench.compare(
        title,
        [
            bench.materialize("materialize", old),
            _diff(bench, "diff", DIFFERENT, old, new),
            _diff(bench, "diff --json", DIFFERENT, old, new, "--json"),
        ],
    )
    counts = _counts(as_json)
    bench.report.check("each new statement is found", holds=counts is not None and counts[1] == CHANGED_STATEMENTS)
    bench.report.at_most("time of diff over materialising", report.seconds / materialize.seconds, 2.5)


def _list(nodes: int) -> list[str]:
    """A list of equal items"""
    cells = [*(f"_:n{node}" for node in range(nodes)), f"<{RDF}nil>"]
    links = [f"{cells[node]} <{RDF}rest> {cells[node + 1]} ." for node in range(nodes)]
    return [f"{cell} <{RDF}first> {VALUE} ." for cell in cells[:-1]] + links


def _linked(nodes: int, parent: Callable[[int], int | None]) -> list[str]:
    values = [f"_:n{node} {iri('value')} {VALUE} ." for node in range(nodes)]
    return values + [f"_:n{parent(node)} {iri('has')} _:n{node} ." for node in range(nodes) if parent(node) is not None]


def _star(nodes: int) -> list[str]:
    """A star of equal rays"""
    return _linked(nodes, lambda node: 0 if node else None)


def _tree(nodes: int) -> list[str]:
    """A binary tree"""
    return _linked(nodes, lambda node: (node - 1) // 2 if node else None)


def _records(nodes: int) -> list[str]:
    """Equal records of four nodes"""
    return _linked(nodes, lambda node: node - node % 4 if node % 4 else None)


def _ring(nodes: int) -> list[str]:
    """A ring"""
    return _linked(nodes, lambda node: (node + 1) % nodes)


def _blank_nodes(bench: Bench, shape: Callable[[int], list[str]]) -> None:
    contenders = []
    for nodes in (bench.scaled(NODES), bench.scaled(10 * NODES)):
        lines = shape(nodes)
        old = bench.inputs.written(f"old-{nodes}.nt", lines)
        copy = bench.inputs.written(f"copy-{nodes}.nt", random.Random(0).sample(lines, len(lines)))
        lines[nodes // 2] = lines[nodes // 2].replace(VALUE, '"other"')
        new = bench.inputs.written(f"new-{nodes}.nt", random.Random(0).sample(lines, len(lines)))
        contenders += [
            _diff(bench, f"{nodes:,} nodes, shuffled", SAME, old, copy),
            _diff(bench, f"{nodes:,} nodes, one value changed", DIFFERENT, old, new, "--json"),
        ]
    small_copy, small_edit, large_copy, large_edit = bench.compare(str(shape.__doc__), contenders)
    bench.report.check("one triple is removed and one added", holds=_counts(large_edit) == (1, 1))
    for small, large in ((small_copy, large_copy), (small_edit, large_edit)):
        bench.report.at_most(f"{large.name}: CPU over a tenth of them", large.cpu_seconds / small.cpu_seconds, 15)

"""The `rdf-xml` suite: RDF/XML beside the same triples as N-Triples, and documents with many of one thing."""

import subprocess
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

from .bench import Bench
from .inputs import GENERATED
from .measure import Contender

MOST_CPU_RATIO = 3
MOST_EXTRA_MEGABYTES = 60
MOST_GROWTH_AT_TEN_TIMES = 15
MAX_MEMORY_MEBIBYTES = 200
MOST_OVER_MAX_MEMORY = 1.25
ROOT = '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:e="http://example.org/"'


def run(bench: Bench) -> None:
    bench.report.suite("RDF/XML")
    for workload in ("university", "encyclopaedia"):
        lines = bench.inputs.generated(workload, bench.scaled(GENERATED[workload]))
        _beside_lines(bench, workload, _converted(bench, lines, "rdf"), lines)
    ontology = bench.inputs.written("ontology.rdf", _ontology(bench.scaled(50_000)))
    _beside_lines(bench, "an ontology", ontology, _converted(bench, ontology, "nt"))
    _growth(bench, "many namespaces", _many_namespaces)
    _growth(bench, "many errors on one line", _many_errors)
    _within_memory(bench)


def _converted(bench: Bench, source: Path, extension: str) -> Path:
    target = source.with_suffix(f".{extension}")
    subprocess.run([bench.tools.rdfrog, "materialize", "-q", "--regime=simple", source, "-o", target], check=True)
    return target


def _beside_lines(bench: Bench, title: str, xml: Path, lines: Path) -> None:
    contenders = [
        bench.materialize(name, path, "--regime=simple") for name, path in (("N-Triples", lines), ("RDF/XML", xml))
    ]
    plain, ours = bench.compare(f"RDF/XML, {title}", contenders)
    bench.report.same_lines([plain, ours])
    bench.report.at_most("CPU time over that of N-Triples", ours.cpu_seconds / plain.cpu_seconds, MOST_CPU_RATIO)
    bench.report.at_most("megabytes beyond N-Triples", ours.megabytes - plain.megabytes, MOST_EXTRA_MEGABYTES)


def _growth(bench: Bench, title: str, document: Callable[[int], Iterator[str]]) -> None:
    def contender(size: int) -> Contender:
        path = bench.inputs.written(f"growth-{size}.rdf", document(size))
        return bench.materialize(f"{size:,}", path, "--skip-errors")

    size = bench.scaled(30_000)
    small, large = bench.compare(f"RDF/XML, {title}", [contender(size), contender(10 * size)])
    bench.report.check("each wrote its triples", holds=[small.lines, large.lines] == [size, 10 * size])
    growth = large.cpu_seconds / small.cpu_seconds
    bench.report.at_most("CPU time at ten times the size", growth, MOST_GROWTH_AT_TEN_TIMES)


def _within_memory(bench: Bench) -> None:
    """Each would need several times the limit within one block."""
    entity = f'<!DOCTYPE rdf:RDF [<!ENTITY e "{"x" * 100_000}">]>'
    sequence = "<rdf:li>a</rdf:li>" * bench.scaled(3_000_000)
    children = "".join(f'<e:C e:p="{number}{"&e;" * 70}"/>' for number in range(1000))
    padding = " " * bench.scaled(40_000_000)
    documents = {
        "a long rdf:Seq": f"{ROOT}><rdf:Seq>{sequence}</rdf:Seq></rdf:RDF>",
        "entities in many children": f"{entity}{ROOT}>{children}</rdf:RDF>",
        "entities in one literal": f"{entity}{ROOT}><e:C>{padding}<e:p>{'&e;' * 7000}</e:p></e:C></rdf:RDF>",
    }
    contenders = []
    for number, (name, text) in enumerate(documents.items()):
        path = bench.inputs.written(f"memory-{number}.rdf", [text])
        run = bench.materialize(name, path, "--skip-errors", f"--max-memory={MAX_MEMORY_MEBIBYTES}M")
        contenders.append(replace(run, exit_codes=(0, 2), writes_triples=False))
    for result in bench.compare(f"RDF/XML, --max-memory {MAX_MEMORY_MEBIBYTES}M", contenders, runs=1):
        share = result.megabytes * 1e6 / (MAX_MEMORY_MEBIBYTES << 20)
        bench.report.at_most(f"peak over the limit, {result.name}", share, MOST_OVER_MAX_MEMORY)


def _ontology(classes: int) -> Iterator[str]:
    """As editors write them: with entities, relative IRIs, restrictions and collections."""
    yield '<!DOCTYPE rdf:RDF [<!ENTITY e "http://example.org/">]>'
    yield f'{ROOT} xmlns:owl="http://www.w3.org/2002/07/owl#" xml:base="http://example.org/ontology">'
    for number in range(classes):
        yield f"""  <owl:Class rdf:ID="C{number}">
    <e:label xml:lang="en">class number {number}</e:label>
    <e:below rdf:resource="#C{number // 3}"/>
    <e:below>
      <owl:Restriction>
        <owl:onProperty rdf:resource="&e;p{number % 50}"/>
        <owl:someValuesFrom rdf:resource="#C{number // 7}"/>
      </owl:Restriction>
    </e:below>
    <owl:unionOf rdf:parseType="Collection">
      <rdf:Description rdf:about="#C{number // 5}"/>
      <rdf:Description rdf:about="#C{number // 11}"/>
    </owl:unionOf>
  </owl:Class>"""
    yield "</rdf:RDF>"


def _many_namespaces(size: int) -> Iterator[str]:
    yield f'<?xml version="1.0"?>{ROOT}'
    yield from (f' xmlns:n{number}="http://example.org/{number}#"' for number in range(size))
    yield ">"
    yield from (f'<n{number}:C rdf:about="http://example.org/x{number}"/>' for number in range(size))
    yield "</rdf:RDF>"


def _many_errors(size: int) -> Iterator[str]:
    children = (f'<e:C rdf:about="http://example.org/x{number}"/><e:C><e:p>a & b</e:C>' for number in range(size))
    yield f"{ROOT}>{''.join(children)}</rdf:RDF>"

"""The `owl` suite: `--regime owl-rl` from file to file, beside sparq and owlrl.

Each set is first joined into one N-Triples file for all contenders, since sparq does not read RDF/XML.
"""

import subprocess
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from .bench import Bench
from .measure import Contender
from .registry import ONTOLOGY, SAME_AS, Registry
from .tools import PEERS, Command, install_python_peers

TIMES_AS_FAST_AS_SPARQ = 3
TIMES_AS_FAST_AS_OWLRL = 100
SUFFIXES = {".owl", ".rdf", ".ttl"}
# On these a peer takes most of a minute or more, so a quick run leaves them out.
SLOW_FOR_SPARQ = {"owl2bench", "brick"}


def run(bench: Bench) -> None:
    bench.report.suite("OWL 2 RL")
    python = install_python_peers()
    for name in ("lubm", "owl2bench"):
        if data := _published(bench, name):
            _beside_sparq(bench, python, name, data)
    _registry(bench, python)
    for name in ("wine", "brick"):
        if data := _published(bench, name):
            _without_start_up(bench, python, name, data)


def _published(bench: Bench, name: str) -> Path | None:
    if bench.is_quick and name in SLOW_FOR_SPARQ:
        return None
    found = (bench.inputs.real / name).rglob("*") if bench.inputs.real else ()
    files = sorted(path for path in found if path.suffix in SUFFIXES)
    if not files:
        bench.report.skip(name)
        return None
    return _joined(bench, name, files)


def _joined(bench: Bench, name: str, files: Sequence[Path]) -> Path:
    path = bench.inputs.folder / f"{name}-joined.nt"
    subprocess.run([bench.tools.rdfrog, "materialize", "--quiet", "--regime=simple", *files, "-o", path], check=True)
    return path


def _rdfrog(bench: Bench, data: Path, name: str = "rdfrog") -> Contender:
    return bench.materialize(name, data, "--regime=owl-rl")


def _sparq(python: Path, name: str, data: Path) -> Contender:
    sparq = Contender("sparq (no writing)", [python, PEERS / "run_owl.py", "sparq", data], times_itself=True)
    return replace(sparq, most_runs=1) if name in SLOW_FOR_SPARQ else sparq


def _beside_sparq(bench: Bench, python: Path, name: str, data: Path, same_pairs: int | None = None) -> None:
    rdfrog = replace(_rdfrog(bench, data), digest=_count_same_as)
    ours, sparq = bench.compare(name, [rdfrog, _sparq(python, name, data)])
    if same_pairs is not None:
        bench.report.check(f"rdfrog found the {same_pairs:,} pairs of aliases", holds=ours.digest == same_pairs)
    bench.report.at_least("times as fast as sparq", sparq.seconds / ours.seconds, TIMES_AS_FAST_AS_SPARQ)


def _count_same_as(closure: Path) -> int:
    predicate = f" {SAME_AS} ".encode()
    with closure.open("rb") as file:
        return sum(predicate in line for line in file)


def _registry(bench: Bench, python: Path) -> None:
    registry = Registry(bench.scaled(1_000_000))
    files = [bench.inputs.written("registry.ttl", [ONTOLOGY]), bench.inputs.written("registry.nt", registry.lines())]
    title = f"{registry.triples:,} generated triples with chains, keys and aliases"
    _beside_sparq(bench, python, title, _joined(bench, "registry", files), registry.same_pairs)


def _without_start_up(bench: Bench, python: Path, name: str, data: Path) -> None:
    one_triple = bench.inputs.written("one-triple.nt", ["<urn:s> <urn:p> <urn:o> ."])
    contenders = [_rdfrog(bench, data), _rdfrog(bench, one_triple, "rdfrog's start-up"), _sparq(python, name, data)]
    if name == "wine" and not bench.is_quick:
        command: Command = [python, PEERS / "run_owl.py", "owlrl", data, bench.output]
        contenders.append(Contender("owlrl", command, bench.output, most_runs=1, times_itself=True))
    ours, start_up, sparq, *others = bench.compare(name, contenders)
    bench.report.at_most("time over sparq's, our start-up aside", (ours.seconds - start_up.seconds) / sparq.seconds, 1)
    for owlrl in others:
        bench.report.at_least("times as fast as owlrl", owlrl.seconds / ours.seconds, TIMES_AS_FAST_AS_OWLRL)

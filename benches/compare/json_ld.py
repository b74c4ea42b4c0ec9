"""The `json-ld` suite: JSON-LD beside the same triples as N-Triples, with many contexts, and under a memory limit."""

import subprocess
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from . import json_ld_inputs as documents
from .bench import Bench
from .inputs import GENERATED
from .measure import Contender, Result

MOST_CPU_RATIO = 8
MOST_EXTRA_MEGABYTES = 60
LEAST_CORES_AT_WORK = 1.4
MOST_GROWTH_AT_TEN_TIMES = 15
LIMIT_MEGABYTES = 200
MOST_OVER_LIMIT = 1.25
ERROR = 2


def run(bench: Bench) -> None:
    bench.report.suite("JSON-LD")
    for workload in ("university", "encyclopaedia"):
        _beside_lines(bench, workload)
    for title, document in documents.MANY_CONTEXTS.items():
        _growth(bench, title, document)
    _memory_limit(bench)


def _beside_lines(bench: Bench, workload: str) -> None:
    lines = bench.inputs.generated(workload, bench.scaled(GENERATED[workload]))
    expanded = lines.with_suffix(".jsonld")
    subprocess.run([bench.tools.rdfrog, "materialize", "-q", "--regime=simple", lines, "-o", expanded], check=True)
    files = {"N-Triples": lines, "an expanded array": expanded}
    for number, (shape, write) in enumerate(documents.SHAPES.items()):
        files[shape] = bench.inputs.written(f"shape-{number}.jsonld", write(documents.compact_nodes(expanded)))

    contenders = [bench.materialize(name, path, "--regime=simple") for name, path in files.items()]
    plain, *ours = bench.compare(f"JSON-LD, {workload}", contenders)
    bench.report.same_lines([plain, *ours])
    for result in ours:
        ratio = result.cpu_seconds / plain.cpu_seconds
        bench.report.at_most(f"{result.name}, CPU time over that of N-Triples", ratio, MOST_CPU_RATIO)
        cores = result.cpu_seconds / result.seconds
        bench.report.at_least(f"{result.name}, cores at work", cores, LEAST_CORES_AT_WORK)
    _memory_beside(bench, plain, ours)

    contenders = [bench.materialize(name, path, "--regime=simple", "--stream") for name, path in files.items()]
    plain, *ours = bench.compare(f"JSON-LD, {workload}, --stream", contenders)
    _memory_beside(bench, plain, ours)
    for path in files.values():
        if path != lines:
            path.unlink()


def _memory_beside(bench: Bench, plain: Result, ours: Sequence[Result]) -> None:
    for result in ours:
        extra = result.megabytes - plain.megabytes
        bench.report.at_most(f"{result.name}, megabytes beyond N-Triples", extra, MOST_EXTRA_MEGABYTES)


def _growth(bench: Bench, title: str, document: documents.Scalable) -> None:
    def contender(nodes: int) -> Contender:
        context = bench.inputs.written(f"context-{nodes}.json", [documents.remote_context(nodes)])
        path = bench.inputs.written(f"growth-{nodes}.jsonld", document(nodes))
        return bench.materialize(f"{nodes:,} nodes", path, "--context", f"{documents.REMOTE}={context}")

    nodes = bench.scaled(30_000)
    small, large = bench.compare(f"JSON-LD, {title}", [contender(nodes), contender(10 * nodes)])
    growth = large.cpu_seconds / small.cpu_seconds
    bench.report.at_most("CPU time at ten times the size", growth, MOST_GROWTH_AT_TEN_TIMES)


def _memory_limit(bench: Bench) -> None:
    """Each run may finish, or stop at the limit."""
    for name, document in documents.HARD_ON_MEMORY.items():
        path: Path = bench.inputs.written(name, document(bench.scaled(75_000_000)))
        contender = bench.materialize(name, path, f"--max-memory={LIMIT_MEGABYTES}M")
        contender = replace(contender, exit_codes=(0, ERROR), writes_triples=False)
        [result] = bench.compare(f"75 MB under --max-memory {LIMIT_MEGABYTES}M: {name}", [contender], runs=1)
        bench.report.at_most("peak memory over the limit", result.megabytes / LIMIT_MEGABYTES, MOST_OVER_LIMIT)
        path.unlink()

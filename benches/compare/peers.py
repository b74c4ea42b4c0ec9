"""The `peers` suite: rdfrog beside other reasoners, from file to file.

`-o` waits until the disk has the file, and no peer does. The targets are for `-o`. To show what that wait costs, rdfrog
also runs with its output redirected, and the bytes are copied with and without a sync.
"""

import math
import shlex
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from .bench import Bench
from .closure import hash_graph
from .inputs import LARGE
from .measure import Contender, Result
from .report import Report
from .tools import PEERS, Command, install_python_peers, shell_line

RDFROG = "rdfrog > FILE"
RDFROG_SYNCED = "rdfrog -o, synced"
ASCENT = "Ascent"
ASCENT_MIMALLOC = "Ascent, mimalloc"
REASONABLE = "reasonable"
OWLRL = "owlrl"
SPARQ = "sparq (no writing)"
PARSE = "oxttl (parsing only)"
COPY = "copying the bytes"
COPY_SYNCED = "copying, synced"

KNOWN_DIFFERENCES = {
    REASONABLE: "it runs a subset of OWL 2 RL, which adds owl:Thing types and has no rdfs5",
    OWLRL: "it runs all the RDFS rules, which add rdfs:Resource types and reflexive triples",
    SPARQ: "it keeps triples whose subject is a literal, and reads several files as one document",
}


def run(bench: Bench, workloads: Sequence[str]) -> dict[str, list[Result]]:
    python = install_python_peers()
    bench.report.suite("Beside the peers")
    results = {}
    for workload in workloads:
        files = bench.inputs.workload(workload)
        if not files:
            bench.report.skip(workload)
            continue
        results[workload] = bench.compare(workload, _contenders(bench, python, files, small=workload == "small"))
        by_name = {result.name: result for result in results[workload]}
        _check_closures(bench.report, by_name)
        _judge(bench.report, workload, by_name)
    return results


def _contenders(bench: Bench, python: Path, files: list[Path], *, small: bool) -> list[Contender]:
    binaries, output = bench.tools.peers, bench.output
    rdfrog = bench.materialize(RDFROG_SYNCED, *files)
    # This run also brings the input into the page cache.
    output_bytes = bench.measure([rdfrog], runs=1)[0].output_bytes
    owlrl = Contender(OWLRL, [python, PEERS / "run_owlrl.py", output, *files], output, most_runs=1)
    target = shlex.quote(str(output))
    redirected = f"exec {shell_line([bench.tools.rdfrog, 'materialize', *files])} > {target}"
    copy: Command = [binaries / "copy", output, str(output_bytes), *files]
    return [
        replace(rdfrog, digest=hash_graph),
        Contender(RDFROG, ["sh", "-c", redirected], output),
        Contender(ASCENT, [binaries / "ascent", output, *files], output, digest=hash_graph),
        Contender(ASCENT_MIMALLOC, [binaries / "ascent_mimalloc", output, *files], output),
        Contender(REASONABLE, [binaries / "reasonable", output, *files], output, most_runs=1),
        *([owlrl] if small else []),
        Contender(SPARQ, [python, PEERS / "run_sparq.py", *files]),
        Contender(PARSE, [binaries / "parse", *files]),
        Contender(COPY, copy, output, writes_triples=False),
        Contender(COPY_SYNCED, ["sh", "-c", f"{shell_line(copy)} && sync {target}"], output, writes_triples=False),
    ]


def _check_closures(report: Report, results: dict[str, Result]) -> None:
    ours = results[RDFROG_SYNCED]
    same = ours.digest is not None and ours.digest == results[ASCENT].digest
    report.check("rdfrog and Ascent wrote the same triples", holds=same)
    for name, reason in KNOWN_DIFFERENCES.items():
        if name not in results or results[name].failure or ours.lines is None:
            continue
        count = results[name].lines or int(results[name].stdout)
        difference = count - ours.lines
        report.note(f"{name} has {count:,} triples, " + (f"{difference:+,}: {reason}" if difference else "the same"))


def _judge(report: Report, workload: str, results: dict[str, Result]) -> None:
    ours = results[RDFROG_SYNCED]
    whole_job = [results[name] for name in (ASCENT, ASCENT_MIMALLOC, REASONABLE, OWLRL) if name in results]
    fastest = _least(peer.seconds for peer in whole_job)
    speedup = fastest / ours.seconds
    report.note(f"without a sync, as the peers run: {fastest / results[RDFROG].seconds:.2f} times as fast as any")
    if workload == "brick":
        report.at_least("times as fast as the fastest peer", speedup, 2)
    if workload in LARGE:
        leanest = _least(peer.megabytes for peer in (*whole_job, results[SPARQ]))
        report.at_least("times as fast as the fastest peer that does the whole job", speedup, 5)
        report.at_most("peak memory over the leanest peer's", ours.megabytes / leanest, 1)
        report.at_most("time over sparq's to load and reason", ours.seconds / results[SPARQ].seconds, 1)
        report.note(f"time over that of copying and syncing: {ours.seconds / results[COPY_SYNCED].seconds:.2f}")
    if workload in ("university", "museum"):
        report.at_most("time over oxttl's to parse", ours.seconds / results[PARSE].seconds, 1)


def _least(values: Iterable[float]) -> float:
    """A peer that failed might have been the best, so it leaves the comparison open."""
    return min(values, key=lambda value: -math.inf if math.isnan(value) else value)

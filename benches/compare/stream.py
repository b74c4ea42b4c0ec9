"""The `stream` suite: `--stream` in bounded memory, beside the in-memory run."""

import math
import os
from dataclasses import replace
from pathlib import Path

from .bench import Bench
from .closure import hash_distinct_lines
from .measure import Contender, Result
from .tools import Command

MOST_MEGABYTES = 150
MOST_MEGABYTES_ON_TWO_THREADS = 100
INSTANCES = 200_000
# Peak memory varies a little from run to run with the threads' timing.
NOISE_ALLOWANCE = 1.1


def run(bench: Bench) -> None:
    bench.report.suite("Streaming")
    schema = bench.inputs.generated("university", 1_000_000, "schema")
    _same_set(bench, schema)
    _much_inferred(bench)
    _pipe(bench, schema, _files(bench, schema))


def _both_ways(bench: Bench, schema: Path, data: Path) -> list[Contender]:
    return [
        bench.materialize("in memory, --schema", data, "--schema", schema),
        bench.materialize("--stream --schema", data, "--schema", schema, "--stream"),
    ]


def _same_set(bench: Bench, schema: Path) -> None:
    data = bench.inputs.generated("university", 1_000_000, "data")
    contenders = [replace(contender, digest=hash_distinct_lines) for contender in _both_ways(bench, schema, data)]
    in_memory, streamed = bench.compare("1M university triples", contenders)
    same = streamed.digest is not None and streamed.digest == in_memory.digest
    bench.report.check("both wrote the same set of lines", holds=same)


def _much_inferred(bench: Bench) -> None:
    """A few megabytes of Turtle that infer gigabytes."""

    def contender(superclasses: int, instances: int) -> Contender:
        lines = [
            "@prefix : <http://example.org/> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .",
            *(f":C rdfs:subClassOf :S{number} ." for number in range(superclasses)),
            *(f":x{number} a :C ." for number in range(instances)),
        ]
        data = bench.inputs.written(f"superclasses-{superclasses}.ttl", lines)
        command: Command = [bench.tools.rdfrog, "materialize", data, "--stream", "--threads=2", "-o", os.devnull]
        return Contender(f"{superclasses:,} superclasses, {instances:,} instances", command)

    contenders = [contender(300, INSTANCES), contender(3000, INSTANCES // 2)]
    for result in bench.compare("One class with many superclasses, output discarded", contenders, runs=1):
        bench.report.at_most(f"{result.name}, MB", result.megabytes, MOST_MEGABYTES_ON_TWO_THREADS)


def _files(bench: Bench, schema: Path) -> Result:
    data, mixed = (bench.inputs.generated("university", 10_000_000, part) for part in ("data", None))
    contenders = [*_both_ways(bench, schema, data), bench.materialize("--stream, schema mixed in", mixed, "--stream")]
    in_memory, streamed, two_passes = bench.compare("10M university triples", contenders, min(bench.runs, 3))
    data.unlink()
    mixed.unlink()
    for result in (streamed, two_passes):
        bench.report.at_most(f"{result.name}, MB", result.megabytes, MOST_MEGABYTES)
    bench.report.at_most("time with --schema over the in-memory run's", streamed.seconds / in_memory.seconds, 1)
    repeats = 1 - (in_memory.lines or math.nan) / (streamed.lines or math.nan)
    bench.report.check("streaming wrote no fewer lines", holds=repeats >= 0)
    bench.report.at_most("repeats, as a percentage of the lines", 100 * repeats, 10)
    return streamed


def _pipe(bench: Bench, schema: Path, ten_million: Result) -> None:
    contender = Contender(
        "--stream --schema, output discarded",
        [bench.tools.rdfrog, "materialize", "-", "--stream", "--schema", schema, "-o", os.devnull],
        feeder=bench.inputs.generator("university", 100_000_000, "data"),
    )
    [piped] = bench.compare("100M university triples through a pipe", [contender], runs=1)
    bench.report.at_most("MB", piped.megabytes, MOST_MEGABYTES)
    bench.report.at_most("peak memory over that for 10M", piped.megabytes / ten_million.megabytes, NOISE_ALLOWANCE)

"""The `python` suite: `rdfrog.expand` beside owlrl, a kept reasoner, and Spark beside the command."""

import math
import shutil
import subprocess
from pathlib import Path

from .bench import Bench
from .closure import count_lines
from .measure import Contender
from .tools import PEERS, Command, install_python_package

CLUSTER = "local-cluster[2,1,2048]"
SMALL = 1_000_000
LARGE = 5_000_000


def run(bench: Bench) -> None:
    bench.report.suite("Python")
    python = install_python_package()
    _expand(bench, str(python))
    _kept_reasoner(bench, str(python))
    if shutil.which("java"):
        _spark(bench, str(python))
    else:
        bench.report.note("skipped Spark: Java is not installed")


def _expand(bench: Bench, python: str) -> None:
    title = "The RDFS closure of the lubm set in rdflib"
    files = sorted(bench.inputs.real.glob("lubm/*.owl")) if bench.inputs.real else []
    if not files:
        bench.report.skip(title)
        return
    contenders = [Contender(name, [python, PEERS / "run_expand.py", name, *files]) for name in ("rdfrog", "owlrl")]
    seconds = []
    for result in bench.compare(f"{title}, with parsing", contenders, runs=1):
        closing, triples = (math.nan, math.nan) if result.failure else map(float, result.stdout.split())
        bench.report.note(f"{result.name} without parsing: {closing:.2f} s, and {triples:,.0f} triples")
        seconds.append(closing)
    bench.report.at_least("times as fast as owlrl", seconds[1] / seconds[0], 30)


def _kept_reasoner(bench: Bench, python: str) -> None:
    title = "Expanding one triple over Brick"
    schema = bench.inputs.real and bench.inputs.real / "brick" / "Brick.ttl"
    if not schema or not schema.exists():
        bench.report.skip(title)
        return
    bench.report.heading(title)
    if figures := bench.figures([python, PEERS / "run_kept.py", schema]):
        for name, way in [("function", "an rdflib graph"), ("path", "a path"), ("kept", "that of a kept reasoner")]:
            bench.report.note(f"the schema as {way}: {figures[name] * 1000:.2f} ms")
        bench.report.at_least("times as fast kept as with the graph", figures["function"] / figures["kept"], 50)
        bench.report.check("both added as many triples", holds=figures["function-added"] == figures["kept-added"] > 0)


def _spark(bench: Bench, python: str) -> None:
    """Spark takes half a minute to start, so a triple's cost is the difference between two sizes."""
    _spark_beside_the_command(bench, python, "encyclopaedia", SMALL)
    small = _spark_beside_the_command(bench, python, "university", SMALL)
    large = _spark_beside_the_command(bench, python, "university", LARGE)
    microseconds = [(more - fewer) / (LARGE - SMALL) * 1e6 for fewer, more in zip(small, large, strict=True)]
    bench.report.at_most("Spark's microseconds of wall time for each further triple", microseconds[0], 3)
    bench.report.note(f"with --keep-repeats: {microseconds[1]:.2f}")


def _spark_beside_the_command(bench: Bench, python: str, kind: str, triples: int) -> list[float]:
    """The seconds with the shuffle and without it."""
    data = bench.inputs.generated(kind, triples)
    parts = bench.inputs.folder / "parts"
    repeats = bench.inputs.folder / "repeats"
    job: Command = ["env", "SPARK_LOCAL_IP=127.0.0.1", python, "-m", "rdfrog.spark", f"--master={CLUSTER}", data]
    contenders = [
        bench.materialize("rdfrog", data),
        Contender("Spark", [*job, "-o", parts]),
        Contender("Spark, --keep-repeats", [*job, "-o", repeats, "--keep-repeats"]),
    ]
    command, spark, unshuffled = bench.compare(f"{triples:,} {kind} triples", contenders, runs=1)
    if not spark.failure:
        lines = sum(map(count_lines, parts.glob("part-*")))
        bench.report.check("Spark wrote as many lines as the command", holds=lines == command.lines)
    for folder, result in [(parts, spark), (repeats, unshuffled)]:
        if triples == SMALL and not result.failure:
            bench.report.check(f"{result.name} wrote the same graph", holds=_is_the_closure(bench, folder, data))
        shutil.rmtree(folder, ignore_errors=True)
    return [spark.seconds, unshuffled.seconds]


def _is_the_closure(bench: Bench, folder: Path, data: Path) -> bool:
    joined = bench.inputs.folder / "joined.nt"
    with joined.open("wb") as file:
        subprocess.run(["cat", *folder.glob("part-*")], stdout=file, check=True)
    subprocess.run([bench.tools.rdfrog, "materialize", "--quiet", data, "-o", bench.output], check=True)
    question: Command = [bench.tools.rdfrog, "equivalent", "--regime=simple", joined, bench.output]
    answer = subprocess.run(question, capture_output=True)
    bench.output.unlink()
    joined.unlink()
    return answer.returncode == 0

"""The `scaling` suite: how rdfrog's time follows size, rules and the form of the input."""

import gzip
import math
import shutil
import subprocess
from pathlib import Path

from .bench import Bench
from .inputs import GENERATED

NOISE_ALLOWANCE = 1.1
PIECES = 100
# Each keeps its length, so that both runs move the same number of bytes.
RENAMED_NAMESPACES = {
    b"http://www.w3.org/1999/02/22-rdf-syntax-ns#": b"http://example.org/own/instance-vocabulary#",
    b"http://www.w3.org/2000/01/rdf-schema#": b"http://example.org/own/schema-naming#",
}
OWN_RULES = """\
@prefix i: <http://example.org/own/instance-vocabulary#> .
@prefix s: <http://example.org/own/schema-naming#> .
{ ?p s:domain ?c . ?x ?p ?y } => { ?x i:type ?c } .
{ ?p s:range ?c . ?x ?p ?y } => { ?y i:type ?c } .
{ ?p s:subPropertyOf ?q . ?q s:subPropertyOf ?r } => { ?p s:subPropertyOf ?r } .
{ ?p s:subPropertyOf ?q . ?x ?p ?y } => { ?x ?q ?y } .
{ ?c s:subClassOf ?d . ?x i:type ?c } => { ?x i:type ?d } .
{ ?c s:subClassOf ?d . ?d s:subClassOf ?e } => { ?c s:subClassOf ?e } .
"""


def run(bench: Bench) -> None:
    bench.report.suite("Scaling")
    _ten_times_the_data(bench)
    for workload in GENERATED:
        _own_rules(bench, workload)
    _tiny_file(bench)
    _other_forms(bench)


def _ten_times_the_data(bench: Bench) -> None:
    small, large = (bench.inputs.generated("university", triples) for triples in (1_000_000, 10_000_000))
    contenders = [bench.materialize("1M triples", small), bench.materialize("10M triples", large)]
    once, tenfold = bench.compare("Ten times the university data", contenders)
    large.unlink()
    bytes_per_triple = tenfold.megabytes * 1e6 / (tenfold.lines or math.nan)
    bench.report.at_most("times the time", tenfold.seconds / once.seconds, 13)
    bench.report.at_most("bytes of peak memory for each triple written", bytes_per_triple, 60)


def _own_rules(bench: Bench, workload: str) -> None:
    [original] = bench.inputs.workload(workload)
    text = original.read_bytes()
    for namespace, replacement in RENAMED_NAMESPACES.items():
        text = text.replace(namespace, replacement)
    renamed = bench.inputs.folder / "renamed.nt"
    renamed.write_bytes(text)
    rules = bench.inputs.written("own.n3", OWN_RULES.splitlines())
    bundled, own = bench.compare(
        f"The core rules over other names, {workload}",
        [
            bench.materialize("bundled", original),
            bench.materialize("own", renamed, "--regime=simple", "--rules", rules),
        ],
    )
    renamed.unlink()
    bench.report.same_lines([bundled, own])
    bench.report.at_most("time over the bundled rules'", own.seconds / bundled.seconds, NOISE_ALLOWANCE)


def _tiny_file(bench: Bench) -> None:
    contender = bench.materialize("100 triples", bench.inputs.generated("university", 100))
    [tiny] = bench.compare("A tiny file", [contender], bench.runs * 10)
    bench.report.at_most("milliseconds", tiny.seconds * 1000, 10)


def _other_forms(bench: Bench) -> None:
    [plain] = bench.inputs.workload("university")
    forms = {
        "N-Triples": [plain],
        "Turtle": [bench.inputs.converted("university.ttl", [plain])],
        "gzip": [_gzip(plain)],
        f"{PIECES} files": _split(plain),
    }
    if shutil.which("zstd"):
        subprocess.run(["zstd", "--quiet", plain], check=True)
        forms["zstd"] = [plain.with_suffix(".nt.zst")]
    contenders = [bench.materialize(name, *files) for name, files in forms.items()]
    bench.report.same_lines(bench.compare("The university data in other forms", contenders))
    if "zstd" not in forms:
        bench.report.note("skipped zstd: its command is not installed")


def _gzip(plain: Path) -> Path:
    path = plain.with_suffix(".nt.gz")
    path.write_bytes(gzip.compress(plain.read_bytes(), compresslevel=6))
    return path


def _split(plain: Path) -> list[Path]:
    lines = plain.read_bytes().splitlines(keepends=True)
    size = math.ceil(len(lines) / PIECES)
    paths = [plain.with_name(f"piece-{index:03}.nt") for index in range(PIECES)]
    for index, path in enumerate(paths):
        path.write_bytes(b"".join(lines[index * size : (index + 1) * size]))
    return paths

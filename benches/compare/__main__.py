"""The command line."""

import argparse
import os
import sys
import tempfile
from pathlib import Path

from . import (
    changes,
    chart,
    cliffs,
    cores,
    interrupts,
    json_ld,
    owl,
    peers,
    python,
    questions,
    rdf_xml,
    scaling,
    stream,
    tools,
    updates,
)
from .bench import Bench
from .inputs import WORKLOADS, Inputs
from .report import Report

OTHER_SUITES = {
    "scaling": scaling.run,
    "cores": cores.run,
    "cliffs": cliffs.run,
    "interrupts": interrupts.run,
    "owl": owl.run,
    "json-ld": json_ld.run,
    "questions": questions.run,
    "changes": changes.run,
    "rdf-xml": rdf_xml.run,
    "stream": stream.run,
    "python": python.run,
    "updates": updates.run,
}
SUITES = ("peers", *OTHER_SUITES)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="python3 -m benches.compare",
        description="Measure rdfrog beside other reasoners and against its targets, and print Markdown tables.",
        epilog="RDFROG_REAL names the folder that holds the published sets; without it they are skipped. "
        "The exit code is 1 if a run fails or gives a wrong result. A missed target is only reported.",
    )
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=f"any of {', '.join(SUITES)} (default: all)")
    parser.add_argument("--runs", type=int, default=5, metavar="N", help="runs to take the median of (default: 5)")
    parser.add_argument("--rdfrog", type=Path, metavar="PATH", help="measure this binary instead of building one")
    parser.add_argument("--chart", type=Path, metavar="FILE", help="draw the peers suite as an SVG bar chart")
    parser.add_argument("--workload", action="append", choices=WORKLOADS, help="limit the peers suite (repeats)")
    parser.add_argument("--quick", action="store_true", help="try cores, cliffs or owl once, on small inputs")
    arguments = parser.parse_args()
    if arguments.quick:
        arguments.runs = 1
    arguments.suites = arguments.suites or SUITES
    if unknown := set(arguments.suites).difference(SUITES):
        parser.error(f"no such suite: {', '.join(sorted(unknown))}")
    if arguments.runs < 1:
        parser.error("--runs must be at least 1")
    if arguments.chart and "peers" not in arguments.suites:
        parser.error("--chart needs the peers suite")
    if arguments.rdfrog and not arguments.rdfrog.is_file():
        parser.error(f"no such file: {arguments.rdfrog}")
    return arguments


def main() -> int:
    arguments = parse_arguments()
    built = tools.build(arguments.rdfrog)
    real = os.environ.get("RDFROG_REAL")
    report = Report()
    report.introduce(arguments.runs)
    if arguments.quick:
        report.note("This is a quick run on small inputs, for which the targets are not meant.")
    with tempfile.TemporaryDirectory(prefix="scratch-", dir=tools.HOME) as scratch:
        inputs = Inputs(built, Path(scratch), Path(real).resolve() if real else None)
        bench = Bench(built, inputs, report, arguments.runs, arguments.quick)
        if "peers" in arguments.suites:
            results = peers.run(bench, arguments.workload or WORKLOADS)
            if arguments.chart:
                arguments.chart.write_text(chart.draw(results), encoding="utf-8")
        for name, suite in OTHER_SUITES.items():
            if name in arguments.suites:
                suite(bench)
    report.conclude()
    return 1 if report.failures else 0


if __name__ == "__main__":
    sys.exit(main())

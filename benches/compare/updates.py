"""The `updates` suite: retracting from a kept closure, from Rust and from Python."""

from .bench import Bench
from .tools import PEERS, Command, build_example, install_python_package


def run(bench: Bench) -> None:
    bench.report.suite("Updates")
    triples = bench.scaled(1_000_000)
    updates = bench.scaled(100_000)
    data = bench.inputs.generated("encyclopaedia", triples)
    programs: dict[str, Command] = {
        "Rust": [build_example("updates")],
        "Python": [install_python_package(), PEERS / "run_updates.py"],
    }
    for language, program in programs.items():
        bench.report.heading(f"A closure of {triples:,} encyclopaedia triples, from {language}")
        figures = bench.figures([*program, data, str(updates)])
        if not figures:
            continue
        closing = figures["closing"]
        bench.report.note(f"reading and closing: {closing:.3f} s; retracting 100: {figures['median'] * 1000:.2f} ms")
        bench.report.at_least("closing over retracting 100", closing / figures["median"], 100)
        bench.report.at_least("closing over retracting the first 100", closing / figures["first"], 100)
        if "worst" in figures:
            bench.report.at_most("the worst update over closing", figures["worst"] / closing, 2)
            listed = figures["worst_with_triples"] / closing
            bench.report.note(f"the same, if all triples of its change are then asked for: {listed:.2f}")
        bench.report.at_most(f"memory after {updates:,} updates over that at the start", figures["growth"], 2)
        bench.report.check("undoing the updates restores the closure's size", holds=figures["restored"] == 1)

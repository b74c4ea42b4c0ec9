"""Prints results as Markdown, and keeps the score."""

import math
import os
import platform
from collections.abc import Sequence
from pathlib import Path

from .measure import Result


class Report:
    def __init__(self) -> None:
        self.met = 0
        self.missed: list[str] = []
        self.failures: list[str] = []
        self._title = ""

    def introduce(self, runs: int) -> None:
        memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 1e9
        _print(f"{_processor()}, {os.cpu_count()} cores, {memory:.0f} GB, {platform.system()}.")
        _print(f"Medians of {runs} interleaved runs, unless a row gives another number. Ratios are to the first row.")

    def suite(self, title: str) -> None:
        _print(f"\n## {title}")

    def heading(self, title: str) -> None:
        self._title = title
        _print(f"\n### {title}\n")

    def table(self, results: Sequence[Result]) -> None:
        _print("| | Time (s) | Ratio | CPU (s) | Peak memory (MB) | Ratio | Lines written | Runs |\n|---|" + "--:|" * 7)
        first = results[0]
        for result in results:
            cells = [
                result.name,
                _number(result.seconds, 3),
                _number(result.seconds / first.seconds, 2),
                _number(result.cpu_seconds, 3),
                _number(result.megabytes, 0),
                _number(result.megabytes / first.megabytes, 2),
                "" if result.lines is None else f"{result.lines:,}",
                str(len(result.samples)),
            ]
            _print(f"| {' | '.join(cells)} |")
        _print("")
        for result in results:
            if result.failure:
                self.check(f"{result.name}: {result.failure}", holds=False)

    def rows(self, header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
        for cells in (header, ["---"] * len(header), *rows):
            _print(f"| {' | '.join(cells)} |")
        _print("")

    def at_least(self, what: str, value: float, bound: float) -> None:
        self._target(f"{what}: {_number(value, 2)} (at least {bound:g})", met=value >= bound)

    def at_most(self, what: str, value: float, bound: float) -> None:
        self._target(f"{what}: {_number(value, 2)} (at most {bound:g})", met=value <= bound)

    def check(self, claim: str, *, holds: bool) -> None:
        """Records whether a result is right, as opposed to fast."""
        _print(f"- {'checked' if holds else '**FAILED**'}: {claim}")
        if not holds:
            self.failures.append(f"{self._title}: {claim}")

    def same_lines(self, results: Sequence[Result]) -> None:
        counts = {result.lines for result in results}
        self.check("each wrote the same number of lines", holds=len(counts) == 1 and None not in counts)

    def note(self, text: str) -> None:
        _print(f"- {text}")

    def skip(self, title: str) -> None:
        self.heading(title)
        _print("Skipped: RDFROG_REAL does not name a folder that holds this set.")

    def conclude(self) -> None:
        self.suite("Summary")
        _print(f"\nTargets met: {self.met}. Missed: {len(self.missed)}. Failed checks: {len(self.failures)}.\n")
        for label, entries in (("missed", self.missed), ("FAILED", self.failures)):
            for entry in entries:
                _print(f"- **{label}**: {entry}")

    def _target(self, text: str, *, met: bool) -> None:
        _print(f"- {'met' if met else '**missed**'}: {text}")
        if met:
            self.met += 1
        else:
            self.missed.append(f"{self._title}: {text}")


def _print(text: str) -> None:
    print(text, flush=True)


def _number(value: float, decimals: int) -> str:
    return "n/a" if math.isnan(value) else f"{value:,.{decimals}f}"


def _processor() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    lines = cpuinfo.read_text().splitlines() if cpuinfo.exists() else []
    return next((line.partition(":")[2].strip() for line in lines if line.startswith("model name")), platform.machine())

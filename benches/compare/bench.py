"""What every suite is given."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from .inputs import Inputs
from .measure import Contender, Result, race
from .report import Report
from .tools import Command, Tools

QUICK_DIVISOR = 100


@dataclass(frozen=True)
class Bench:
    tools: Tools
    inputs: Inputs
    report: Report
    runs: int
    is_quick: bool = False
    """Small inputs, to see that a suite works. The targets are not meant for them."""

    def scaled(self, size: int) -> int:
        return size // QUICK_DIVISOR if self.is_quick else size

    @property
    def output(self) -> Path:
        return self.inputs.folder / "output.nq"

    def materialize(self, name: str, *arguments: str | Path) -> Contender:
        """rdfrog, from file to file."""
        return Contender(name, [self.tools.rdfrog, "materialize", *arguments, "-o", self.output], self.output)

    def measure(self, contenders: Sequence[Contender], runs: int | None = None) -> list[Result]:
        return race(self.tools.measure, contenders, runs or self.runs)

    def figures(self, command: Command) -> dict[str, float]:
        """What a program that measures itself prints, as one `name value` a line. Empty if it fails."""
        [result] = self.measure([Contender("the program", command)], runs=1)
        if result.failure:
            self.report.check(result.failure, holds=False)
            return {}
        return {name: float(value) for name, value in map(str.split, result.stdout.splitlines())}

    def compare(self, title: str, contenders: Sequence[Contender], runs: int | None = None) -> list[Result]:
        """Measures, and prints a table with ratios to the first contender."""
        self.report.heading(title)
        results = self.measure(contenders, runs)
        self.report.table(results)
        return results

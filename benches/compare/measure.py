"""Runs contenders in turn and takes the medians of their time and peak memory."""

import math
import os
import signal
import statistics
import subprocess
import sys
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path

from .closure import count_lines
from .tools import Command


@dataclass(frozen=True)
class Contender:
    name: str
    command: Command
    output: Path | None = None
    """The file that the command writes, which is removed after every run."""
    leftovers: tuple[Path, ...] = ()
    """Other files to remove."""
    digest: Callable[[Path], int] | None = None
    """Sums up the first run's output."""
    feeder: Command | None = None
    """A command to pipe in, whose memory is not counted."""
    writes_triples: bool = True
    exit_codes: tuple[int, ...] = (0,)
    most_runs: int = sys.maxsize
    seconds_allowed: int = 300
    times_itself: bool = False
    """Its output ends with the seconds that count, which leave out its own start."""


@dataclass(frozen=True)
class Sample:
    seconds: float
    cpu_seconds: float
    peak_bytes: int


@dataclass
class Result:
    """After a failure the medians are NaN, which misses every target."""

    name: str
    samples: list[Sample] = field(default_factory=list)
    failure: str | None = None
    stdout: str = ""
    lines: int | None = None
    output_bytes: int = 0
    digest: int | None = None

    @property
    def seconds(self) -> float:
        return math.nan if self.failure else statistics.median(sample.seconds for sample in self.samples)

    @property
    def cpu_seconds(self) -> float:
        return math.nan if self.failure else statistics.median(sample.cpu_seconds for sample in self.samples)

    @property
    def megabytes(self) -> float:
        return math.nan if self.failure else statistics.median(sample.peak_bytes for sample in self.samples) / 1e6


def race(launcher: Path, contenders: Sequence[Contender], runs: int) -> list[Result]:
    """Interleaves the runs, so that a change in the machine's load falls on every contender alike."""
    # Otherwise the system would take a core to write out the inputs that were just made.
    os.sync()
    results = [Result(contender.name) for contender in contenders]
    for run in range(runs):
        for contender, result in zip(contenders, results, strict=True):
            if result.failure or run >= contender.most_runs:
                continue
            _run_once(launcher, contender, result)
            if contender.output:
                if run == 0 and contender.writes_triples and not result.failure:
                    _inspect(contender.output, contender.digest, result)
                contender.output.unlink(missing_ok=True)
            for path in contender.leftovers:
                path.unlink(missing_ok=True)
    return results


def _run_once(launcher: Path, contender: Contender, result: Result) -> None:
    with ExitStack() as stack:
        feeder = contender.feeder and stack.enter_context(subprocess.Popen(contender.feeder, stdout=subprocess.PIPE))
        process = stack.enter_context(
            subprocess.Popen(
                [launcher, *contender.command],
                stdin=feeder.stdout if feeder else subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                errors="replace",
                process_group=0,
            )
        )
        try:
            result.stdout, stderr = process.communicate(timeout=contender.seconds_allowed)
        except subprocess.TimeoutExpired:
            result.failure = f"still running after {contender.seconds_allowed} s"
            return
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
    *messages, figures = stderr.splitlines()
    if process.returncode in contender.exit_codes:
        seconds, cpu_seconds, peak_bytes = figures.split()
        if contender.times_itself:
            seconds = result.stdout.split()[-1]
        result.samples.append(Sample(float(seconds), float(cpu_seconds), int(peak_bytes)))
    else:
        result.failure = f"exit code {process.returncode} {' '.join(messages)[-300:]}".strip()


def _inspect(output: Path, digest: Callable[[Path], int] | None, result: Result) -> None:
    if not output.exists():
        result.failure = "wrote no output"
        return
    result.lines = count_lines(output)
    result.output_bytes = output.stat().st_size
    result.digest = digest(output) if digest else None

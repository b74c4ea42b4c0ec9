"""The `cores` suite: how much of the work is serial, what a second thread gains, and what many cores would."""

import shutil
import subprocess
from collections import Counter
from pathlib import Path

from .bench import Bench
from .inputs import GENERATED, LARGE
from .measure import Contender
from .stages import PARALLEL, SERIAL, Stage, profile
from .tools import Command, shell_line

MOST_SERIAL_PERCENT = 5
LEAST_OF_TWO_PROCESSES = 0.93
ESTIMATED_CORES = (16, 64)


def run(bench: Bench) -> None:
    bench.report.suite("Cores")
    for workload in (*LARGE, "brick"):
        if workload in GENERATED:
            files = [bench.inputs.generated(workload, bench.scaled(GENERATED[workload]))]
        elif bench.is_quick:
            continue
        else:
            files = bench.inputs.workload(workload)
        if files:
            _two_threads(bench, workload, files)
            _serial_share(bench, workload, files)
        else:
            bench.report.skip(workload)


def _two_threads(bench: Bench, workload: str, files: list[Path]) -> None:
    threads = [bench.materialize(f"--threads {count}", *files, "--threads", count) for count in ("2", "1")]
    two, one, pair = bench.compare(f"Threads, {workload}", [*threads, _two_at_once(bench, files)])
    bench.report.same_lines([two, one])
    thread_gain = one.seconds / two.seconds
    process_gain = 2 * one.seconds / pair.seconds
    bench.report.note(f"a second thread gains {thread_gain:.2f} times, and a second process {process_gain:.2f}")
    bench.report.at_least("the one gain over the other", thread_gain / process_gain, LEAST_OF_TWO_PROCESSES)


def _two_at_once(bench: Bench, files: list[Path]) -> Contender:
    """Shows what the second core is worth, which on a virtual machine can be far less than the first."""
    outputs = (bench.inputs.folder / "first.nq", bench.inputs.folder / "second.nq")
    job: Command = [bench.tools.rdfrog, "materialize", *files, "--threads=1", "-o"]
    first, second = (shell_line([*job, output]) for output in outputs)
    return Contender("two of --threads 1 at once", ["sh", "-c", f"{first} & {second} && wait $!"], leftovers=outputs)


def _serial_share(bench: Bench, workload: str, files: list[Path]) -> None:
    report = bench.report
    report.heading(f"Where the CPU time goes, {workload}")
    if not shutil.which("perf"):
        report.note("skipped: `perf` is not installed")
        return
    # On one thread rayon is not used, and its tasks could not be told from serial steps.
    command = bench.materialize("profiled", *files, "--threads=2", "--quiet").command
    try:
        samples = profile(command, bench.inputs.folder, bench.runs, bench.output)
    except subprocess.CalledProcessError as error:
        report.check(f"`perf {error.cmd[1]}` ran (it exited with {error.returncode})", holds=False)
        return
    del samples[Stage.WAIT]
    if not samples[Stage.WRITE]:
        report.note("no sample is of the kernel, whose part is then missing: lower kernel.perf_event_paranoid to 1")
    total = max(samples.total(), 1)
    rows = [
        (stage.value, "in parallel" if stage in PARALLEL else "serially", f"{100 * samples[stage] / total:.1f}%")
        for stage in (*PARALLEL, *SERIAL, Stage.WRITE)
    ]
    report.rows(("Stage", "Runs", f"Share of {total:,} samples"), rows)
    # The inputs of a quick run are too small for reasoning to wake a thread.
    if not bench.is_quick:
        report.check("the profile tells every parallel stage by its functions", holds=all(map(samples.get, PARALLEL)))
    serial = sum(samples[stage] for stage in SERIAL)
    report.at_most("serial percentage, outside the kernel's own write", 100 * serial / total, MOST_SERIAL_PERCENT)
    for cores in ESTIMATED_CORES:
        to_a_file = _gain(samples, cores)
        unwritten = _gain(samples - Counter({Stage.WRITE: samples[Stage.WRITE]}), cores)
        report.note(f"estimated gain on {cores} cores: {to_a_file:.1f}, and {unwritten:.1f} without the kernel's write")


def _gain(samples: Counter[Stage], cores: int) -> float:
    """Amdahl's law, except that the kernel writes while other threads render."""
    serial = sum(samples[stage] for stage in SERIAL)
    before_writing = (samples[Stage.PARSE] + samples[Stage.REASON]) / cores
    writing = max(samples[Stage.WRITE], (samples[Stage.WRITE] + samples[Stage.RENDER]) / cores)
    return samples.total() / (serial + before_writing + writing) if samples else float("nan")

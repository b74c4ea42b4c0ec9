"""Profiles rdfrog with `perf`, and gives each sample of CPU time to a stage by the functions on its stack.

Samples count CPU time, so other work on the machine hardly changes them. Code counts as parallel only if it runs as
a job of a pipeline or as a task of rayon's. That takes no account of tasks that are too few or too uneven to share.
"""

import re
import subprocess
from collections import Counter
from collections.abc import Iterator, Sequence
from enum import Enum
from pathlib import Path

from .tools import Command

SAMPLES_A_SECOND = 2000
STACK_BYTES = 16384


class Stage(Enum):
    PARSE = "read, parse and number the blocks"
    REASON = "sort and reason"
    RENDER = "expand paths and render lines"
    CUT = "open the input and cut it into blocks"
    COLLECT = "take the results in order"
    BETWEEN = "start, end, and the steps between parallel ones"
    WRITE = "the kernel's own write"
    WAIT = "wait for another thread"


PARALLEL = (Stage.PARSE, Stage.REASON, Stage.RENDER)
SERIAL = (Stage.CUT, Stage.COLLECT, Stage.BETWEEN)

# The innermost function that matches decides. Of a job, it remains to be seen whether it reads or writes.
MARKS: Sequence[tuple[re.Pattern[str], Stage]] = [
    (re.compile(pattern), stage)
    for pattern, stage in (
        (r"sys_(write|writev|pwrite64|fallocate|ftruncate|fsync|fdatasync|sync_file_range|fadvise64)$", Stage.WRITE),
        (r"::wait_awake$|sys_futex$|sys_sched_yield$|rayon_core::sleep|::wait_until_cold$", Stage.WAIT),
        (r"Pipeline.*::take$", Stage.CUT),
        (r"Pipeline.*::drain$", Stage.COLLECT),
        (r"Pipeline.*::work_on$", Stage.PARSE),
        (r"control::map_group$|rayon::slice::sort", Stage.REASON),
    )
]
WRITING = re.compile(r"materialize::writer|io::write")


def profile(command: Command, folder: Path, runs: int, output: Path) -> Counter[Stage]:
    """The samples of so many runs of a command that writes `output`."""
    return Counter(stage_of(stack) for _ in range(runs) for stack in stacks(command, folder, output))


def stacks(command: Command, folder: Path, output: Path) -> Iterator[list[str]]:
    """The functions of each sample, innermost first."""
    data = folder / "perf.data"
    sampling = ["--event=cpu-clock", f"--freq={SAMPLES_A_SECOND}", f"--call-graph=dwarf,{STACK_BYTES}"]
    record: Command = ["perf", "record", "--quiet", "--no-buildid", *sampling, "--output", data, "--", *command]
    subprocess.run(record, check=True, stdout=subprocess.DEVNULL)
    script: Command = ["perf", "script", "--input", data, "--fields=ip,sym", "--no-inline"]
    text = subprocess.run(script, check=True, capture_output=True, text=True, errors="replace").stdout
    data.unlink()
    output.unlink(missing_ok=True)
    for sample in text.split("\n\n"):
        if sample.strip():
            yield [frame.strip().partition(" ")[2] for frame in sample.strip().splitlines()]


def stage_of(stack: Sequence[str]) -> Stage:
    marks = (stage for function in stack for pattern, stage in MARKS if pattern.search(function))
    stage = next(marks, Stage.BETWEEN)
    if stage is Stage.PARSE and any(WRITING.search(function) for function in stack):
        return Stage.RENDER
    return stage

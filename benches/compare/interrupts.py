"""The `interrupts` suite: Ctrl-C on `producer | rdfrog materialize -o FILE`, again and again on a busy machine."""

import os
import random
import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .bench import Bench

TRIALS = 500
OLD = "the old file\n"
LINE = b"<a:s> <a:p> <a:o> .\n"
RIGHT = "ended by the signal, old file kept"


def run(bench: Bench) -> None:
    bench.report.suite("Interrupts")
    trials = bench.scaled(TRIALS)
    bench.report.heading(f"{trials} interrupts of a pipeline")
    outcomes = interrupt_often(bench.tools.rdfrog, trials)
    for outcome, count in outcomes.most_common():
        bench.report.note(f"{outcome}: {count}")
    bench.report.check("each left the old file and no other", holds=outcomes[RIGHT] == trials)


def interrupt_often(rdfrog: Path, trials: int) -> Counter[str]:
    delays = random.Random(1)
    with _busy_cores():
        return Counter(_interrupt(rdfrog, delays.uniform(0, 0.03)) for _ in range(trials))


@contextmanager
def _busy_cores() -> Iterator[None]:
    spinners = [subprocess.Popen([sys.executable, "-c", "while True: pass"]) for _ in range(os.cpu_count() or 1)]
    try:
        yield
    finally:
        for spinner in spinners:
            spinner.kill()
            spinner.wait()


def _interrupt(rdfrog: Path, delay: float) -> str:
    """Sends one signal to the process group of both commands, as a terminal does."""
    with tempfile.TemporaryDirectory() as name:
        output = Path(name) / "out.nt"
        output.write_text(OLD)
        with (
            subprocess.Popen(
                ["cat"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, preexec_fn=lambda: _join(0)
            ) as producer,
            subprocess.Popen(
                [rdfrog, "materialize", "--quiet", "-o", output],
                stdin=producer.stdout,
                preexec_fn=lambda: _join(producer.pid),
            ) as consumer,
        ):
            assert producer.stdin is not None
            producer.stdin.write(LINE * 10)
            producer.stdin.flush()
            time.sleep(delay)
            os.killpg(producer.pid, signal.SIGINT)
            status = consumer.wait()
        if output.read_text() != OLD:
            return "old file replaced"
        if len(list(Path(name).iterdir())) > 1:
            return "draft left behind"
        return RIGHT if status == -signal.SIGINT else f"exit {status}, old file kept"


def _join(group: int) -> None:
    os.setpgid(0, group)
    # A background job inherits this signal as ignored.
    signal.signal(signal.SIGINT, signal.SIG_DFL)

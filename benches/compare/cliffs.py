"""The `cliffs` suite: ordinary rules and questions must cost what their size costs."""

import itertools
import math
import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from .bench import Bench
from .cliff_inputs import CLIFFS, RULES_TO_REORDER, Cliff, Job, Rule, turtle, workforce
from .measure import Contender, Result
from .tools import Command

MOST_TIMES_THE_BASELINE = 4
MOST_MEGABYTES = 400
MOST_GROWTH = 15
MOST_SLOWEST_OVER_FASTEST = 2
# A job that has fallen off its cliff is stopped here.
SECONDS_ALLOWED = 120
MEMORY_ALLOWED = "--max-memory=6G"
PEOPLE = 50_000
# Of the orders that seemed the fastest and the slowest, so many each are measured again.
FINALISTS = 3


def run(bench: Bench) -> None:
    bench.report.suite("Cliffs")
    university = bench.inputs.generated("university", bench.scaled(1_000_000))
    baseline = _contender(bench, "university triples", ["materialize", university])
    for cliff in CLIFFS:
        _cliff(bench, cliff, baseline)
    data = bench.inputs.written("workforce.ttl", [workforce(bench.scaled(PEOPLE))])
    for rule in RULES_TO_REORDER:
        _orders(bench, rule, data)


def _contender(bench: Bench, name: str, arguments: Command, output: Path | None = None) -> Contender:
    """Without `output` the triples are rendered and discarded, since some jobs would fill a disk."""
    command: Command = [bench.tools.rdfrog, *arguments, MEMORY_ALLOWED]
    if arguments[0] == "materialize":
        command += ["-o", output or os.devnull]
    return Contender(name, command, output, seconds_allowed=SECONDS_ALLOWED)


def _prepare(bench: Bench, job: Job, prefix: str) -> Command:
    """Writes the files of a job, and returns its arguments."""
    paths = {name: bench.inputs.written(f"{prefix}-{name}", [text]) for name, text in job.files.items()}
    return [paths.get(argument, argument) for argument in job.arguments]


def _cliff(bench: Bench, cliff: Cliff, baseline: Contender) -> None:
    size = bench.scaled(cliff.size)
    job = cliff.make(size)
    arguments = _prepare(bench, job, "once")
    once = replace(_contender(bench, f"size {size:,}", arguments), exit_codes=(job.exit_code,))
    larger = _contender(bench, f"size {10 * size:,}", _prepare(bench, cliff.make(10 * size), "tenfold"))
    tenfold = replace(larger, exit_codes=(job.exit_code,), most_runs=3)

    usual, small, large = bench.compare(cliff.title[0].upper() + cliff.title[1:], [baseline, once, tenfold])
    if job.lines is not None and not small.failure:
        [written] = bench.measure([_contender(bench, "to a file", arguments, bench.output)], runs=1)
        bench.report.check(f"it wrote {job.lines:,} triples", holds=written.lines == job.lines)
    report = bench.report
    report.at_most("CPU over the university's", small.cpu_seconds / usual.cpu_seconds, MOST_TIMES_THE_BASELINE)
    report.at_most("MB", small.megabytes, MOST_MEGABYTES)
    report.at_most("times the CPU at ten times the size", large.cpu_seconds / small.cpu_seconds, MOST_GROWTH)


def _orders(bench: Bench, rule: Rule, data: Path) -> None:
    orders = list(itertools.permutations(rule.body))
    if bench.is_quick:
        orders = orders[:: len(orders) // 8]
    contenders = [_in_order(bench, data, rule, number, order) for number, order in enumerate(orders)]
    screened = bench.measure(contenders, runs=1)
    # Among so many single runs the extremes are mostly noise.
    ranks = sorted(range(len(orders)), key=lambda number: _cpu_or_worst(screened[number]))
    finalists = [contenders[number] for number in (*ranks[:FINALISTS], *ranks[-FINALISTS:])]
    title = f"The fastest and slowest of {len(orders)} orders of {len(rule.body)} atoms: {rule.title}"
    times = [_cpu_or_worst(result) for result in bench.compare(title, finalists)]
    bench.report.same_lines(screened)
    bench.report.at_most("CPU of the slowest over the fastest", max(times) / min(times), MOST_SLOWEST_OVER_FASTEST)


def _in_order(bench: Bench, data: Path, rule: Rule, number: int, atoms: Sequence[str]) -> Contender:
    body = " . ".join(atoms)
    rules = bench.inputs.written(f"order-{number}.n3", [turtle([f"{{ {body} }} => {{ {rule.head} }}"])])
    # Writing the input again would hide a difference.
    return _contender(bench, f"`{body}`", ["materialize", data, "--rules", rules, "--inferred-only"], bench.output)


def _cpu_or_worst(result: Result) -> float:
    return math.inf if result.failure else result.cpu_seconds

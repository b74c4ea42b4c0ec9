"""`run_updates.py FILE.nt UPDATES` measures what `benches/updates.rs` does, through the Python package."""

import itertools
import resource
import statistics
import sys
import time
from pathlib import Path

import rdfrog

SCHEMA = ("#subClassOf>", "#subPropertyOf>", "#domain>", "#range>")
file, updates = sys.argv[1:]


def stated(step):
    with open(file, encoding="utf-8") as lines:
        return [tuple(line.removesuffix(" .\n").split(" ", 2)) for line in itertools.islice(lines, 0, None, step)]


def timed(call, **arguments):
    started = time.perf_counter()
    result = call(**arguments)
    return time.perf_counter() - started, result


def resident_bytes():
    return int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize()


closing, closure = timed(lambda: rdfrog.Reasoner(regime="core").closure(file))
print("closing", closing)
size = len(closure)
start_bytes = resident_bytes()
sample = stated(997)

times = []
for first in range(9):
    triples = sample[first :: max(len(sample) // 100, 1)][:100]
    times.append(timed(closure.update, remove=triples)[0])
    closure.update(add=triples)
print("first", times[0])
print("median", statistics.median(times))

data = [triple for triple in sample if not triple[1].endswith(SCHEMA)]
taken_out, brought_in = [], []
for number, triple in zip(range(int(updates)), itertools.cycle(data)):
    new = (f"<http://example.org/new/{number}>", *triple[1:])
    closure.update(add=[*taken_out, new], remove=[*brought_in, triple])
    taken_out, brought_in = [triple], [new]
closure.update(add=taken_out, remove=brought_in)
print("growth", resident_bytes() / start_bytes)
print("restored", int(len(closure) == size))

"""`run_owl.py sparq INPUT` or `run_owl.py owlrl INPUT OUTPUT` closes an N-Triples file under OWL 2 RL.

It prints the size of the closure and the seconds that it took, without Python's start and imports. sparq does not
write, since that would go through Python objects.
"""

import os
import resource
import sys
import time
from pathlib import Path

MOST_BYTES = 12 << 30


def run_sparq(source: str) -> tuple[int, float]:
    import sparq

    started = time.perf_counter()
    graph = sparq.Graph.load(Path(source))
    graph.reason("owl")
    return len(graph), time.perf_counter() - started


def run_owlrl(source: str, output: str) -> tuple[int, float]:
    import owlrl
    import rdflib

    started = time.perf_counter()
    graph = rdflib.Graph().parse(source)
    owlrl.DeductiveClosure(owlrl.OWLRL_Semantics).expand(graph)
    for triple in [triple for triple in graph if isinstance(triple[0], rdflib.Literal)]:
        graph.remove(triple)
    graph.serialize(output, format="nt", encoding="utf-8")
    return len(graph), time.perf_counter() - started


resource.setrlimit(resource.RLIMIT_DATA, (MOST_BYTES, MOST_BYTES))
reasoner, *files = sys.argv[1:]
print(*(run_sparq(*files) if reasoner == "sparq" else run_owlrl(*files)), flush=True)
os._exit(0)

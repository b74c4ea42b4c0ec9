"""The `questions` suite: entailment, consistency and proofs on large or awkward graphs."""

import subprocess
from pathlib import Path

from . import shapes
from .bench import Bench
from .inputs import GENERATED
from .measure import Contender, Result

YES, NO, UNKNOWN = 0, 1, 3
CHAIN_LINKS = 100_000
MOST_MEGABYTES = 1000
MOST_PROOF_LINES = 200
# Several steps up from the stated E12_Production.
MUSEUM_INFERENCE = (
    "<http://data.npg.si.edu/object/58843/production> a <http://www.cidoc-crm.org/cidoc-crm/E1_CRM_Entity>"
)


def run(bench: Bench) -> None:
    bench.report.suite("Questions")
    _chain(bench)
    _container(bench)
    _blank_nodes(bench)
    _timeout(bench)
    _literals(bench)
    _brick(bench)
    _museum(bench)
    _small_graphs(bench)


def _question(bench: Bench, name: str, answers: tuple[int, ...], *arguments: str | Path) -> Contender:
    return Contender(name, [bench.tools.rdfrog, *arguments], exit_codes=answers, most_runs=3)


def _within(bench: Bench, result: Result, seconds: float) -> None:
    bench.report.at_most(f"{result.name}, seconds", result.seconds, seconds)
    bench.report.at_most(f"{result.name}, MB", result.megabytes, MOST_MEGABYTES)


def _chain(bench: Bench) -> None:
    write, links = bench.inputs.written, shapes.chain(CHAIN_LINKS)
    schema, data = write("links.nt", links), write("instance.nt", [shapes.instance(0)])
    both = write("chain.nt", [*links, shapes.instance(0)])
    follows = write("follows.nt", [shapes.subclass(0, CHAIN_LINKS), shapes.instance(CHAIN_LINKS)])
    backwards = write("backwards.nt", [shapes.subclass(CHAIN_LINKS, 0)])
    goal = shapes.instance(CHAIN_LINKS).removesuffix(" .")
    typed, yes, no, proof = bench.compare(
        f"A chain of {CHAIN_LINKS:,} subclasses",
        [
            bench.materialize("materialize --schema", data, "--schema", schema),
            _question(bench, "entails: yes", (YES,), "entails", both, follows),
            _question(bench, "entails: no", (NO,), "entails", both, backwards),
            _question(bench, "explain", (YES,), "explain", both, "--triple", goal),
        ],
    )
    bench.report.check("the instance has every class", holds=typed.lines == CHAIN_LINKS + 1)
    proof_lines = proof.stdout.count("\n")
    bench.report.check(f"the proof fits a few screens ({proof_lines} lines)", holds=0 < proof_lines <= MOST_PROOF_LINES)
    for result in (typed, yes, no):
        _within(bench, result, 5)


def _container(bench: Bench) -> None:
    member = "http://www.w3.org/1999/02/22-rdf-syntax-ns#_"
    bag = bench.inputs.written("bag.nt", (f"<urn:bag> <{member}{n}> <urn:item{n}> ." for n in range(1, 100_001)))
    [result] = bench.compare("A container with 100,000 predicates", [_question(bench, "check", (YES,), "check", bag)])
    _within(bench, result, 5)


def _blank_nodes(bench: Bench) -> None:
    write = bench.inputs.written
    lists = [write(f"list-{seed}.nt", shapes.equal_items(20_000, seed)) for seed in (1, 2)]
    trees = [write(f"tree-{seed}.nt", shapes.tree(50_000, seed)) for seed in (1, 2)]
    cliques = [write(f"clique-{size}.nt", shapes.clique(size)) for size in (15, 16)]
    list_, tree, clique = bench.compare(
        "Matching blank nodes",
        [
            _question(bench, "equivalent lists of 20,000 equal items", (YES,), "equivalent", *lists),
            _question(bench, "equivalent trees of 50,000 nodes", (YES,), "equivalent", *trees),
            _question(
                bench, "16-clique into 15-clique, --timeout 2", (NO, UNKNOWN), "entails", *cliques, "--timeout=2"
            ),
        ],
    )
    _within(bench, list_, 10)
    _within(bench, tree, 10)
    _within(bench, clique, 2.5)


def _timeout(bench: Bench) -> None:
    premise = bench.inputs.written("one-clique.nt", shapes.clique(11))
    conclusion = bench.inputs.written("many-cliques.nt", shapes.many_cliques(2000, 12))
    question = _question(bench, "entails --timeout 1", (UNKNOWN,), "entails", premise, conclusion, "--timeout=1")
    [result] = bench.compare("2,000 hard groups of blank nodes", [question])
    _within(bench, result, 2)


def _literals(bench: Bench) -> None:
    data = bench.inputs.written("literals.nt", shapes.distinct_literals(1_000_000))
    materialize, check = bench.compare(
        "A million distinct literals",
        [bench.materialize("materialize", data), _question(bench, "check", (YES,), "check", data)],
    )
    bench.report.at_most("check, time over materialising", check.seconds / materialize.seconds, 1.5)


def _brick(bench: Bench) -> None:
    title, files = "The brick set and its closure", bench.inputs.workload("brick")
    if not files:
        bench.report.skip(title)
        return
    merged, closure = bench.inputs.converted("brick.nt", files), bench.inputs.folder / "brick-closure.nt"
    # If this fails the closure is missing, which the question then reports.
    subprocess.run([bench.tools.rdfrog, "materialize", "--quiet", *files, "-o", closure], check=False)
    [result] = bench.compare(title, [_question(bench, "equivalent", (YES,), "equivalent", merged, closure)])
    _within(bench, result, 10)


def _museum(bench: Bench) -> None:
    title, files = "Checking and explaining the museum set", bench.inputs.workload("museum")
    if not files:
        bench.report.skip(title)
        return
    materialize, *others = bench.compare(
        title,
        [
            bench.materialize("materialize", *files),
            _question(bench, "check", (NO,), "check", *files),
            _question(bench, "explain", (YES,), "explain", *files, "--triple", MUSEUM_INFERENCE),
        ],
    )
    for result in others:
        bench.report.at_most(f"{result.name}, time over materialising", result.seconds / materialize.seconds, 2)


def _small_graphs(bench: Bench) -> None:
    schema = bench.inputs.generated("taxonomy", GENERATED["taxonomy"], "schema")
    classes = [line.split()[0] for line in schema.read_text().splitlines()]
    dataset = bench.inputs.written("graphs.nq", shapes.small_graphs(100_000, classes))
    union, each = bench.compare(
        "100,000 small graphs with the taxonomy as their schema",
        [bench.materialize(mode, dataset, "--schema", schema, "--graphs", mode) for mode in ("union", "each")],
    )
    bench.report.same_lines([union, each])
    bench.report.at_most("time of each over union", each.seconds / union.seconds, 1.5)

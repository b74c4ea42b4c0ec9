"""`rdfrog diff`, judged by real stores and by another implementation of canonical labels."""

import json
import os
import random
import re
import subprocess
import sys
from pathlib import Path

import pyoxigraph
import pytest
import rdflib
from conftest import ROOT, built

BY_STRUCTURE = ("--skolemize", "http://example.org", "--skolemize-by", "structure")
# rdflib's parsers use parts of rdflib that it has deprecated.
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")

NAMES = (":a", ":b", ":c", "_:x", "_:y", "_:z")
PREDICATES = ("a", "rdfs:subClassOf", "rdfs:subPropertyOf", "rdfs:range", ":a", ":b", ":b")
EQUAL_VALUES = (
    "1",
    "01",
    '"+1"^^xsd:int',
    "1.0",
    "1.00",
    "true",
    '"1"^^xsd:boolean',
    '"2020-01-01T00:00:00Z"^^xsd:dateTime',
    '"2020-01-01T00:00:00+00:00"^^xsd:dateTime',
)
AWKWARD_TEXTS = (
    r'"\" } ; DROP ALL ; #"',
    r'"\\u0022 . } ; DROP ALL #"',
    r'"\\\\U00000022 \\"',
    r'"\u0001beef\ttab\r\nD <a:s> <a:p> <a:o> ."',
    '"é\u2028😀"@fr-CA',
)


def rdfrog(*arguments: str | Path) -> subprocess.CompletedProcess[bytes]:
    run = subprocess.run([built("rdfrog"), *arguments, "--quiet"], capture_output=True, check=False)
    assert run.returncode in (0, 1), run.stderr
    return run


def random_statement(choices: random.Random, literals: tuple[str, ...]) -> str:
    graph = choices.choice(("", "", ":g", "_:x"))
    if choices.random() < 0.5:
        return f"{graph} {{ {choices.choice((':a', ':a', '_:x'))} :b {choices.choice(literals)} }}\n"
    target = choices.choice((*NAMES, "[]", "[ :a [] ]", "( :a 2 2 )"))
    return f"{graph} {{ {choices.choice(NAMES)} {choices.choice(PREDICATES)} {target} }}\n"


def random_edit(seed: int, turtle, literals: tuple[str, ...]) -> tuple[Path, Path, tuple[str, ...]]:
    """An old file, a new one with other labels and in another order, and options for both."""
    choices = random.Random(seed)
    old = [random_statement(choices, literals) for _ in range(20)]
    new = choices.sample(old, 15) + [random_statement(choices, literals) for _ in range(4)]
    options = choices.choice(
        (
            BY_STRUCTURE,
            BY_STRUCTURE[:2],
            (*BY_STRUCTURE, "--graphs", "each"),
            (*BY_STRUCTURE, "--graphs", "merge", "--tidy"),
            (*BY_STRUCTURE, "--regime", "rdfs", "--inferred-graph", "urn:new"),
        )
    )
    return turtle("".join(old), "old.trig"), turtle("".join(new).replace("_:", "_:n"), "new.trig"), options


def oxigraph_store(*arguments: str | Path) -> pyoxigraph.Store:
    store = pyoxigraph.Store()
    store.load(rdfrog("materialize", *arguments).stdout, pyoxigraph.RdfFormat.N_QUADS)
    return store


def rdflib_dataset(*arguments: str | Path) -> rdflib.Dataset:
    dataset = rdflib.Dataset()
    dataset.parse(data=rdfrog("materialize", *arguments).stdout, format="nquads")
    return dataset


@pytest.mark.parametrize("seed", range(40))
def test_the_update_leaves_the_new_closure_in_oxigraph(seed: int, turtle) -> None:
    old, new, options = random_edit(seed, turtle, EQUAL_VALUES + AWKWARD_TEXTS)
    store = oxigraph_store(old, *options)
    store.update(rdfrog("diff", old, new, *options, "--to", "ru").stdout.decode())
    assert set(store) == set(oxigraph_store(new, *options))


@pytest.mark.parametrize("seed", range(40))
def test_the_patch_leaves_the_new_closure_in_rdflib(seed: int, turtle) -> None:
    old, new, options = random_edit(seed, turtle, EQUAL_VALUES + AWKWARD_TEXTS)
    dataset = rdflib_dataset(old, *options)
    dataset.parse(data=rdfrog("diff", old, new, *options, "--to", "rdfp").stdout, format="patch")
    assert set(dataset.quads()) == set(rdflib_dataset(new, *options).quads())


def test_a_literal_stays_a_literal_where_escapes_are_undone_before_parsing(turtle) -> None:
    old = turtle(":a :b :c .", "old.ttl")
    new = turtle(f":a :b :c, {', '.join(AWKWARD_TEXTS)} .", "new.ttl")
    graph = rdflib.Graph().parse(old)
    graph.update(rdfrog("diff", old, new, "--to", "ru").stdout.decode())
    assert set(graph) == set(rdflib.Graph().parse(new))


def test_a_store_takes_a_large_update(turtle) -> None:
    old = turtle("".join(f":g{n % 3} {{ :s{n} :p {n} }}\n" for n in range(9000)), "old.trig")
    new = turtle("".join(f":s{n} :p {n} .\n" for n in range(9000)), "new.trig")
    store = oxigraph_store(old)
    store.update(rdfrog("diff", old, new, "--to", "ru").stdout.decode())
    assert set(store) == set(oxigraph_store(new))


Edges = set[tuple[int, int]]


def random_edges(choices: random.Random, nodes: int) -> Edges:
    return {(choices.randrange(nodes), choices.randrange(nodes)) for _ in range(3)}


def regular_edges(choices: random.Random, nodes: int) -> Edges:
    """Three neighbours for each node, so that no node looks different at first sight."""
    while True:
        ends = choices.sample([*range(nodes)] * 3, 3 * nodes)
        edges = set(zip(ends[::2], ends[1::2], strict=True))
        edges |= {(second, first) for first, second in edges}
        if len(edges) == 3 * nodes:
            return edges


def rings(choices: random.Random, nodes: int) -> Edges:
    return set(enumerate(choices.sample(range(nodes), nodes)))


def canonical(path: Path) -> set[pyoxigraph.Quad]:
    dataset = pyoxigraph.Dataset(pyoxigraph.parse(path=path))
    dataset.canonicalize(pyoxigraph.CanonicalizationAlgorithm.RDFC_1_0)
    return set(dataset)


@pytest.mark.parametrize(("make", "nodes"), [(random_edges, 2), (rings, 7), (regular_edges, 6), (regular_edges, 8)])
def test_simple_diff_agrees_with_canonical_labels(make, nodes: int, turtle) -> None:
    choices = random.Random(nodes)
    answers = set()
    for _ in range(40):
        old, new = (
            turtle("".join(f"_:n{first} :p _:n{second} .\n" for first, second in make(choices, nodes)), name)
            for name in ("old.ttl", "new.ttl")
        )
        is_copy = rdfrog("diff", "--regime", "simple", old, new).returncode == 0
        assert is_copy == (canonical(old) == canonical(new)), old.read_text() + new.read_text()
        answers.add(is_copy)
    assert answers == {True, False}


def test_brick_differs_from_a_shuffled_copy_only_in_the_item_that_is_changed(real: Path, tmp_path: Path) -> None:
    brick = real / "brick" / "Brick.ttl"
    lines = [f"{quad} .\n" for quad in pyoxigraph.parse(path=brick, base_iri=brick.as_uri(), rename_blank_nodes=True)]
    stated = rdfrog("materialize", "--regime", "simple", brick).stdout.decode().count("\n")
    assert len(set(lines)) == stated
    copy = tmp_path / "copy.nt"
    choices = random.Random(0)
    choices.shuffle(lines)
    copy.write_text("".join(lines), encoding="utf-8")
    assert rdfrog("diff", brick, copy).returncode == 0

    items = [number for number, line in enumerate(lines) if re.search(r"#first> <", line)]
    for number in choices.sample(items, 3):
        changed = lines[number].split("#first> ")[0] + "#first> <urn:other> .\n"
        copy.write_text("".join([*lines[:number], changed, *lines[number + 1 :]]), encoding="utf-8")
        answer = json.loads(rdfrog("diff", brick, copy, "--json").stdout)
        assert (len(answer["removed"]), len(answer["added"])) == (1, 1)


def recipe(title: str) -> list[str]:
    """The shell scripts of a recipe."""
    section = (ROOT / "docs" / "recipes.md").read_text(encoding="utf-8").split(f"\n## {title}\n")[1].split("\n## ")[0]
    return re.findall(r"```sh\n(.*?)```", section, re.DOTALL)


def run_script(script: str, folder: Path) -> subprocess.CompletedProcess[str]:
    path = os.pathsep.join((str(built("rdfrog").parent), str(Path(sys.executable).parent), os.environ["PATH"]))
    environment = {**os.environ, "PATH": path}
    return subprocess.run(["sh", "-ec", script], cwd=folder, env=environment, capture_output=True, text=True)


def test_the_recipe_keeps_a_store_up_to_date(turtle, tmp_path: Path) -> None:
    options, load, update = recipe("Keep a store up to date")
    (tmp_path / "data").mkdir()
    turtle(":Dog rdfs:subClassOf :Animal, [ :legs 4 ] .", "data/ontology.ttl")
    turtle("<rex> a :Dog ; :tricks ( :sit ) .", "data/pets.ttl")
    assert run_script(options + load, tmp_path).returncode == 0
    for pets in ("<rex> a :Dog ; :tricks ( :sit :beg ) . [] a :Dog .", "[] a :Dog .", "[] a :Dog ."):
        turtle(pets, "data/pets.ttl")
        run = run_script(options + update, tmp_path)
        assert run.returncode == 0, run.stderr
        fresh = pyoxigraph.Store()
        fresh.load(
            run_script(options + "rdfrog materialize data/ $options", tmp_path).stdout, pyoxigraph.RdfFormat.N_QUADS
        )
        assert set(pyoxigraph.Store.read_only(str(tmp_path / "db"))) == set(fresh)


def test_the_recipe_reviews_a_release(turtle, tmp_path: Path) -> None:
    turtle(":Oak rdfs:subClassOf :Tree . :Tree rdfs:subClassOf :Plant .", "released.ttl")
    turtle(":Oak rdfs:subClassOf :Tree .", "ontology.ttl")
    [script] = recipe("Review a release")
    runs = [run_script(command, tmp_path) for command in script.splitlines()]
    assert [run.returncode for run in runs] == [1] * len(runs)
    assert "- :Oak rdfs:subClassOf :Plant  inferred" in runs[0].stdout
    assert "inferred" not in runs[1].stdout

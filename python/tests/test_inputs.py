"""The kinds of input, and what is refused."""

import io
import pickle

import pyoxigraph as ox
import pytest
import rdflib
import rdfrog
from conftest import PETS, PREFIXES
from rdflib import BNode, Literal, URIRef

EX = rdflib.Namespace("http://example.org/")
GRAPH = rdflib.Graph().parse(data=PREFIXES + PETS)
WRITTEN = [tuple(term.n3() for term in triple) for triple in GRAPH]
QUADS = list(ox.parse(PREFIXES + PETS, ox.RdfFormat.TURTLE))
GOAL = (EX.rex, rdflib.RDF.type, EX.Animal)
S, P, V = URIRef("a:s"), URIRef("a:p"), URIRef("a:v")


def store_of(quads):
    store = ox.Store()
    store.extend(quads)
    return store


@pytest.mark.parametrize(
    "make",
    [
        lambda: list(GRAPH),
        lambda: set(GRAPH),
        lambda: tuple(GRAPH),
        lambda: GRAPH.triples((None, None, None)),
        lambda: GRAPH.query("CONSTRUCT WHERE { ?s ?p ?o }"),
        lambda: [list(triple) for triple in GRAPH],
        lambda: [iter(triple) for triple in GRAPH],
        lambda: [(*triple, None) for triple in GRAPH],
        lambda: [(*triple, rdflib.Dataset().default_graph) for triple in GRAPH],
        lambda: WRITTEN,
        lambda: [[WRITTEN[0]], io.StringIO(" ".join(WRITTEN[1]) + " .")],
        lambda: QUADS,
        lambda: tuple(quad.triple for quad in QUADS * 2),
        lambda: [tuple(quad) for quad in QUADS],
        lambda: ox.Dataset(QUADS),
        lambda: store_of(QUADS),
        lambda: store_of(QUADS).query("CONSTRUCT WHERE { ?s ?p ?o }"),
    ],
)
def test_statements_in_memory_are_an_input(make):
    assert sorted(rdfrog.materialize(make()).splitlines()) == sorted(rdfrog.materialize(GRAPH).splitlines())
    assert rdfrog.entails(make(), GOAL)
    assert not rdfrog.entails([], make())


def test_a_quad_keeps_its_graph():
    for quad in [(S, P, V, EX.g), (S, P, V, rdflib.Graph(identifier=EX.g)), ("<a:s>", P, V, ox.NamedNode(EX.g))]:
        assert rdfrog.materialize([quad]) == "<a:s> <a:p> <a:v> <http://example.org/g> .\n"


def test_a_term_of_a_triple_is_never_opened(turtle):
    path = str(turtle(PETS))
    term = URIRef(path)
    for given in ([(term, term, term)], (term, term, term), [[term, term, term]], [(S, P, Literal(path))]):
        assert not rdfrog.entails(given, GOAL, quiet=True)
    for given in ([(term, term)], [term, term, term], Literal(path), [Literal(path)]):
        with pytest.raises(TypeError):
            rdfrog.check(given)
    for given in ([("<a:s>", "<a:p>", path)], [(path, "a:p", path)]):
        with pytest.raises(rdfrog.ParseError, match="N-Triples form"):
            rdfrog.check(given)
    assert rdfrog.entails((path, path, path), GOAL) and rdfrog.entails([(path, path, path)], GOAL)


@pytest.mark.parametrize("make", [store_of, ox.Dataset])
def test_a_store_is_expanded_in_place(make):
    trig = f"""{PREFIXES} :p rdfs:subPropertyOf :q .
        :g {{ _:s1_x :p _:y, "a"@ar--rtl, <<( _:s1_x :r "_:s1_x" )>>, "\\"\\n" }}"""
    store = make(ox.parse(trig, ox.RdfFormat.TRIG))
    assert rdfrog.expand(store, inferred_graph=ox.NamedNode(EX.new)) == 4
    pairs = {name: {(q.subject, q.object) for q in store if q.predicate.value == str(EX[name])} for name in "pq"}
    assert pairs["p"] == pairs["q"] and ox.NamedNode(EX.new) in {quad.graph_name for quad in store}
    assert rdfrog.expand(store) == 0


@pytest.mark.parametrize("make", [lambda: store_of(QUADS), lambda: GRAPH + rdflib.Graph()])
def test_the_blank_nodes_of_two_schemas_stay_apart(make, turtle):
    graph = make()
    reasoner = rdfrog.Reasoner(schema=turtle(":Dog rdfs:subClassOf [] ."))
    assert [reasoner.expand(graph), reasoner.expand(graph)] == [2, 0]
    assert rdfrog.expand(graph, schema=turtle(":Dog rdfs:subClassOf [] .", "other.ttl")) == 1


def test_rules_may_be_text():
    rules = PREFIXES + "{ ?x a :Dog } => { ?x a :Barker } ."
    for given in (rules, [rules], io.StringIO(rules), io.BytesIO(rules.encode())):
        assert rdfrog.explain(GRAPH, (EX.rex, rdflib.RDF.type, EX.Barker), rules=given)
    with pytest.raises(rdfrog.RuleError):
        rdfrog.check(GRAPH, rules=PREFIXES + "{ ?x a :Dog } => { ?y a :Dog } .")


def closed_file():
    file = io.StringIO()
    file.close()
    return file


@pytest.mark.parametrize(
    "call",
    [
        lambda: rdfrog.check([(S, P, Literal("\ud800"))]),
        lambda: rdfrog.check([(S, P, Literal("a", datatype="a:\ud800"))]),
        lambda: rdfrog.check([(BNode("\ud800"), P, "<a:\ud800>")]),
        lambda: rdfrog.check([(Literal(1), P, V)]),
        lambda: rdfrog.check([(S, None, V)]),
        lambda: rdfrog.check([(S, P, V, Literal(1))]),
        lambda: rdfrog.check(io.StringIO('<a:s> <a:p> "\ud800" .')),
        lambda: rdfrog.check(io.TextIOWrapper(io.BytesIO(b"# \xe9\n"), "utf-8")),
        lambda: rdfrog.check(closed_file()),
        lambda: rdfrog.check("\ud800.ttl"),
        lambda: rdfrog.check("a\0.ttl"),
        lambda: rdfrog.check(GRAPH, timeout=-1),
        lambda: rdfrog.check(GRAPH, timeout=float("nan")),
        lambda: rdfrog.check(GRAPH, fetch_timeout=-1),
        lambda: rdfrog.check(GRAPH, max_memory=-1),
        lambda: rdfrog.check(GRAPH, rules="{ \ud800 }"),
        lambda: rdfrog.check(GRAPH, rules=io.BytesIO(b"\xe9")),
        lambda: rdfrog.explain(GRAPH, ':rex :name "\ud800"'),
        lambda: rdfrog.materialize(GRAPH, inferred_graph="not an IRI"),
        lambda: rdfrog.materialize(GRAPH, output=closed_file()),
        lambda: rdfrog.materialize([(S, P, '"é"')], output=io.TextIOWrapper(io.BytesIO(), "ascii")),
        lambda: rdfrog.expand(ox.Store(), inferred_graph="not an IRI"),
        lambda: rdfrog.Reasoner().closure([(S, P, '"a"@ar--rtl')]).to_rdflib(),
    ],
)
def test_every_error_is_ours_and_can_be_pickled(call):
    with pytest.raises(rdfrog.Error) as raised:
        call()
    copy = pickle.loads(pickle.dumps(raised.value))
    assert (type(copy), str(copy), copy.message) == (raised.type, str(raised.value), raised.value.message)
    assert copy.message


@pytest.mark.parametrize("options", [{"threads": "2"}, {"timeout": "1"}, {"base": 1}, {"output": 1}, {"rules": 1}])
def test_a_wrong_type_is_a_type_error(options):
    with pytest.raises(TypeError):
        rdfrog.materialize(GRAPH, **options)


def test_huge_numbers_are_no_limit():
    assert rdfrog.check(GRAPH, timeout=float("inf"), max_memory=10**400, threads=10**30)

"""A reasoner and a closure that are kept."""

import io
import multiprocessing
import pickle
import random
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import pyoxigraph as ox
import pytest
import rdflib
import rdfrog
from conftest import PETS, PREFIXES, clique
from rdflib import RDF, RDFS, XSD, BNode, Literal

EX = rdflib.Namespace("http://example.org/")
DOG = (EX.rex, RDF.type, EX.Dog)
ANIMAL = (EX.rex, RDF.type, EX.Animal)
SCHEMA = ":Dog rdfs:subClassOf :Animal ."


def written(triple):
    return tuple(term.n3() for term in triple)


@pytest.mark.parametrize("as_file_object", [False, True])
def test_the_schema_is_read_once_and_each_method_has_its_default_regime(turtle, as_file_object):
    path = turtle(SCHEMA)
    reasoner = rdfrog.Reasoner(schema=io.StringIO(path.read_text()) if as_file_object else path)
    path.unlink()
    resource = (EX.rex, RDF.type, RDFS.Resource)
    assert reasoner.materialize([DOG], inferred_only=True) == " ".join(written(ANIMAL)) + " .\n"
    assert reasoner.entails([DOG], [ANIMAL, resource]) and resource not in reasoner.closure([DOG])
    assert reasoner.equivalent([DOG], [DOG, ANIMAL]) and reasoner.check([DOG])
    assert reasoner.explain([DOG], ANIMAL).proof[-1].rule == "rdfs9"
    assert reasoner.expand(rdflib.Graph().add(DOG)) == 1


def test_options_are_checked_at_once_and_reading_options_may_differ_by_call(turtle):
    with pytest.raises(rdfrog.OptionError):
        rdfrog.Reasoner(skip_rule="bogus")
    reasoner = rdfrog.Reasoner(skip_rule="rdfs4", base="a:")
    assert not reasoner.entails([DOG], [(EX.nobody, RDF.type, RDFS.Resource)])
    with pytest.warns(rdfrog.RdfWarning) as caught:
        assert reasoner.check(turtle(":a :b oops ."), skip_errors=True)
    assert caught[0].filename == __file__
    with pytest.raises(TypeError, match="regime"):
        reasoner.check([DOG], regime="core")
    assert rdfrog.Reasoner().materialize(turtle(PETS), output=io.BytesIO(), stats=True).rules["rdfs9"] == 1


def test_a_closure_is_searched_with_any_kind_of_term(turtle):
    closure = rdfrog.Reasoner(schema=turtle(SCHEMA)).closure([DOG])
    assert len(closure) == len(list(closure)) == len(closure.to_rdflib()) == 3
    for predicate in (RDF.type, RDF.type.n3(), ox.NamedNode(RDF.type)):
        assert set(closure.triples(None, predicate, None)) == {written(DOG), written(ANIMAL)}
    assert ANIMAL in closure and written(ANIMAL) in closure and ox.Triple(*map(ox.NamedNode, ANIMAL)) in closure
    assert (EX.rex, RDF.type, EX.Cat) not in closure and (Literal(1), RDF.type, EX.Dog) not in closure
    assert closure.check() and closure.entails([ANIMAL]) and closure.explain(":rex a :Animal")
    assert closure.write() == rdfrog.materialize([DOG], schema=turtle(SCHEMA))
    with pytest.raises(rdfrog.ParseError):
        closure.triples("rex")


def test_a_closure_gives_back_the_terms_that_it_was_given(turtle):
    values = [BNode("b1"), BNode("d1_x"), BNode("s1_x"), BNode("no label"), BNode("é"), Literal(float("inf"))]
    values += [Literal("a", datatype=XSD.string), Literal('"\n\\\0', lang="en-GB"), rdflib.URIRef("a:b c")]
    stated = {(EX.s, EX.p, value) for value in values}
    reasoner = rdfrog.Reasoner(schema=turtle(":t :p _:x ."), quiet=True)
    closure = reasoner.closure(stated)
    assert set(closure.to_rdflib().triples((EX.s, None, None))) == stated
    assert all(triple in closure for triple in [*stated, *closure])
    assert {"_:b1", "_:d1_x", "_:s1_x", "_:é"} <= {value for _, _, value in closure}
    assert len({value for _, _, value in closure}) == len(values) + 1


@pytest.mark.parametrize("regime", ["core", "rdfs", "owl-rl"])
def test_updates_give_what_closing_again_gives(regime):
    chance = random.Random(regime)
    nodes = [EX.a, EX.b, BNode("x"), BNode("d1_x"), BNode("no label")]
    predicates = [RDF.type, RDFS.subClassOf, RDFS.subPropertyOf, RDFS.range, rdflib.OWL.inverseOf, EX.a]
    values = [*nodes, Literal(float("inf")), Literal("a", lang="en-GB")]
    reasoner = rdfrog.Reasoner(regime=regime, quiet=True)
    closure = reasoner.closure()
    stated = []
    for _ in range(30):
        remove = chance.sample(stated, len(stated) // 3)
        add = [(chance.choice(nodes), chance.choice(predicates), chance.choice(values)) for _ in range(2)]
        stated = [triple for triple in stated if triple not in remove] + add
        before = set(closure)
        change = closure.update(add=add, remove=remove)
        after = set(reasoner.closure(stated))
        assert set(closure) == after and len(closure) == len(after)
        assert (sorted(change.added), sorted(change.removed)) == (sorted(after - before), sorted(before - after))


def test_a_label_that_was_given_out_names_its_node(turtle):
    closure = rdfrog.Reasoner(schema=turtle(":Dog rdfs:subClassOf [] .", "schema.ttl")).closure(turtle("[] a :Dog ."))
    [(dog, _, _)] = closure.triples(None, RDF.type, EX.Dog)
    [(_, _, superclass)] = closure.triples(EX.Dog)
    assert (dog, RDF.type.n3(), EX.Top.n3()) in closure.update(add=(superclass, RDFS.subClassOf, EX.Top)).added
    assert len(closure.retract(closure.to_rdflib().triples((None, RDF.type, EX.Dog))).removed) == 3


def test_an_update_takes_documents_and_stores_and_changes_nothing_if_it_fails(turtle):
    closure = rdfrog.Reasoner().closure(turtle(SCHEMA + "_:x a :Dog ."))
    assert len(closure.update(add=turtle("_:x a :Dog . :rex a :Dog .")).added) == 4
    assert set(closure.retract(turtle(":rex a :Dog .")).removed) == {written(DOG), written(ANIMAL)}
    for remove in (turtle("_:x a :Dog ."), [("_:x", RDF.type, "Dog")]):
        with pytest.raises(rdfrog.Error):
            closure.update(add=[DOG], remove=remove)
    assert DOG not in closure
    with pytest.warns(rdfrog.RdfWarning, match="graphs"):
        change = closure.update(add=ox.Dataset([ox.Quad(*map(ox.NamedNode, (*DOG, EX.g)))]))
    assert pickle.loads(pickle.dumps(change)) == change and ANIMAL in closure


def test_verdicts_and_errors_can_be_pickled(turtle, tmp_path):
    verdict = pickle.loads(pickle.dumps(original := rdfrog.equivalent(turtle(PETS), [DOG])))
    assert (str(verdict), verdict.missing, bool(verdict)) == (str(original), original.missing, False)
    assert [direction.answer for direction in verdict.directions] == ["yes", "no"]
    assert rdfrog.check([DOG]).directions is None
    with pytest.raises(rdfrog.InconsistentError) as raised:
        rdfrog.materialize(turtle(":a :b 'x'^^xsd:int ."), check=True)
    copy = pickle.loads(pickle.dumps(raised.value))
    assert copy.verdict.clashes == raised.value.verdict.clashes and copy.verdict.to_dot()
    with pytest.raises(rdfrog.FileError) as raised:
        rdfrog.check(tmp_path / "missing.ttl")
    assert pickle.loads(pickle.dumps(raised.value)).errno == raised.value.errno == 2


def test_a_closure_works_on_after_ctrl_c():
    signal.signal(signal.SIGINT, signal.default_int_handler)
    closure = rdfrog.Reasoner(timeout=30).closure(clique(15))
    threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        closure.entails(clique(16))
    assert closure.entails(clique(3))


def test_threads_and_forked_processes_share_a_reasoner():
    dogs = "".join(f":d{number} a :Dog .\n" for number in range(10_000))
    reasoner = rdfrog.Reasoner(regime="core", threads=2, schema=io.StringIO(PREFIXES + SCHEMA))

    def work(_=None):
        assert len(reasoner.closure(io.StringIO(PREFIXES + dogs))) == 20_001

    list(ThreadPoolExecutor(2).map(work, range(2)))
    child = multiprocessing.get_context("fork").Process(target=work, daemon=True)
    child.start()
    child.join(60)
    assert child.exitcode == 0

"""Literals mean through rdflib what they mean in text, for every literal in the tables of datatypes."""

import io

import pyoxigraph
import pytest
import rdflib
import rdfrog
from conftest import PREFIXES, ROOT
from rdflib import RDFS, Graph, URIRef

XSD = rdflib.Namespace(rdflib.XSD)
S, P = URIRef("a:s"), URIRef("a:p")
REASONER = rdfrog.Reasoner(regime="rdfs")
# rdflib warns of each literal for which Python has no value.
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def table(name):
    rows = (ROOT / "tests/data/datatypes" / name).read_text(encoding="utf-8").rstrip("\n").split("\n")
    return [row.split("\t") for row in rows[1:]]


VALID = sorted(
    {row[1] for row in table("lexical.tsv") if row[0] == "valid"}
    | {literal for row in table("identity.tsv") for literal in row[1:]}
    | {row[1] for row in table("membership.tsv")}
)


def text(literal, more=""):
    return io.StringIO(f"{PREFIXES} <a:s> <a:p> {literal} . {more}")


def built(literal, *, normalize=False):
    [quad] = pyoxigraph.parse(text(literal), pyoxigraph.RdfFormat.TURTLE, lenient=True)
    parsed = quad.object
    datatype = None if parsed.language else parsed.datatype.value
    return Graph().add((S, P, rdflib.Literal(parsed.value, parsed.language, datatype, normalize=normalize)))


def rdflib_can_hold(literal):
    return not literal.endswith(("--ltr", "--rtl"))


def test_a_valid_literal_is_the_same_through_rdflib():
    assert len(VALID) > 400
    for literal in filter(rdflib_can_hold, VALID):
        assert REASONER.check(built(literal)), literal
        assert REASONER.equivalent(built(literal), text(literal)), literal


def test_no_valid_literal_becomes_ill_typed_when_rdflib_respells_it():
    respelt = 0
    for literal in filter(rdflib_can_hold, VALID):
        try:
            graph = built(literal, normalize=True)
        except (ValueError, ArithmeticError):
            continue  # rdflib cannot read some durations.
        respelt += set(graph) != set(built(literal))
        assert REASONER.check(graph), literal
    assert respelt > 100


def test_identity_and_membership_are_as_in_text():
    for expected, left, right in table("identity.tsv"):
        if rdflib_can_hold(left) and rdflib_can_hold(right):
            assert bool(REASONER.entails(built(left), built(right))) == (expected == "same"), (left, right)
    for expected, literal, datatype in table("membership.tsv"):
        if rdflib_can_hold(literal):
            schema = io.StringIO(f"{PREFIXES} <a:p> rdfs:range {datatype} .")
            assert bool(REASONER.check(built(literal), schema)) == (expected == "in"), (literal, datatype)


@pytest.mark.parametrize(
    ("literal", "written"),
    [
        (rdflib.Literal(float("inf")), '"INF"^^xsd:double'),
        (rdflib.Literal("-INF", datatype=XSD.float), '"-INF"^^xsd:float'),
        (rdflib.Literal(float("nan")), '"NaN"^^xsd:double'),
        (rdflib.Literal(1e-7, datatype=XSD.decimal), "0.0000001"),
        (rdflib.Literal("P0Y", datatype=XSD.yearMonthDuration), '"P0M"^^xsd:yearMonthDuration'),
    ],
)
def test_a_literal_means_its_value_and_comes_back_as_it_was(literal, written):
    graph = Graph().add((S, P, literal))
    assert REASONER.check(graph) and REASONER.equivalent(graph, text(written))
    assert rdfrog.expand(graph.add((P, RDFS.subPropertyOf, URIRef("a:q")))) == 1
    assert list(graph.objects(S, URIRef("a:q"))) == [literal]


@pytest.mark.parametrize("datatype", [XSD.double, XSD.decimal, XSD.yearMonthDuration])
def test_an_ill_typed_literal_stays_so(datatype):
    assert not REASONER.check([(S, P, rdflib.Literal("P1D", datatype=datatype, normalize=False))])

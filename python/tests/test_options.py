"""Every command and every option of the command has its counterpart."""

import io
import json
import logging
import pickle
import re
import subprocess
import warnings

import pytest
import rdfrog
from conftest import PETS, built

OWL = "@prefix owl: <http://www.w3.org/2002/07/owl#> . "
ONLY_OF_THE_COMMAND = {"help", "version", "json", "dot", "from", "triple"}


def command(*arguments):
    return subprocess.run([built("rdfrog"), *arguments], capture_output=True, text=True).stdout


@pytest.mark.parametrize("name", ["materialize", "entails", "equivalent", "check", "explain", "diff"])
def test_each_flag_is_a_keyword(name):
    flags = set(re.findall(r"^ +(?:-\w, )?--([\w-]+)", command(name, "--help"), re.MULTILINE))
    assert len(flags) > 15
    arguments = {"materialize": [[]], "check": [[]], "explain": [[], "<a:s> <a:p> <a:o>"]}.get(name, [[], []])
    for flag in flags - ONLY_OF_THE_COMMAND:
        getattr(rdfrog, name)(*arguments, **{flag.replace("-", "_"): None})


@pytest.mark.parametrize(
    "options",
    [
        {"regime": "rdfs", "tidy": True},
        {"graphs": "each", "schema_graph": "default"},
        {"skolemize": "http://example.org", "skolemize_by": "structure"},
        {"repair": True},
    ],
)
def test_options_do_what_the_flags_do(options, turtle):
    old = turtle(":Dog rdfs:subClassOf :Animal . :g { [] a :Dog ; :page <http://example.org/a[1]> }", "old.trig")
    new = turtle("", "new.ttl")
    flags = [f"--{name.replace('_', '-')}" + ("" if value is True else f"={value}") for name, value in options.items()]
    written = rdfrog.materialize(old, quiet=True, **options)
    assert written == command("materialize", old, *flags) != rdfrog.materialize(old, quiet=True)
    diff = rdfrog.diff(old, new, quiet=True, **options)
    assert json.loads(diff.to_json()) == json.loads(command("diff", old, new, "--json", *flags))


def test_a_diff_lists_its_differences_and_writes_patches(turtle, tmp_path):
    old = turtle(PETS, "old.ttl")
    new = turtle(":Dog rdfs:subClassOf :Animal .", "new.ttl")
    diff = rdfrog.diff(old, new, output=tmp_path / "update.ru")
    for each in (diff, pickle.loads(pickle.dumps(diff))):
        assert (each.answer, each.added, each.skipped) == ("no", [], 0)
        assert [(item.stated, item.graph, item.line) for item in each.removed] == [(True, None, 2), (False, None, None)]
        assert str(each) + "\n" == command("diff", old, new)
    assert (tmp_path / "update.ru").read_text() == diff.write(to="ru") == command("diff", old, new, "--to=ru")
    assert rdfrog.diff(old, new, to="rdfp") == command("diff", old, new, "--to=rdfp")
    assert rdfrog.Reasoner().diff(old, old).answer == "yes"
    with pytest.raises(TypeError, match="answer"):
        bool(diff)


def test_imports_are_followed_on_request_and_noted_otherwise(turtle, tmp_path, caplog):
    turtle(":Dog rdfs:subClassOf :Animal .", "pets.ttl")
    data = turtle(OWL + ":data a owl:Ontology ; owl:imports :pets . :rex a :Dog .")
    catalog = tmp_path / "catalog.xml"
    catalog.write_text(
        '<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">'
        '<uri name="http://example.org/pets" uri="pets.ttl"/></catalog>'
    )
    assert rdfrog.explain(data, ":rex a :Animal", catalog=catalog)
    with pytest.raises(rdfrog.Error, match=r"example\.org/pets"):
        rdfrog.check(data, imports=True)
    with warnings.catch_warnings(action="error"), caplog.at_level(logging.INFO, "rdfrog"):
        assert rdfrog.check(data)
        assert rdfrog.check(turtle(OWL + ":Dog owl:disjointWith :Cat .")).notes
    assert "import" in caplog.text


@pytest.mark.parametrize("question", [rdfrog.entails, rdfrog.equivalent])
def test_check_refuses_an_inconsistent_input(question, turtle):
    good = turtle(PETS)
    bad = turtle(":a :b '1-2'^^xsd:date .", "bad.ttl")
    assert question(io.StringIO(good.read_text()), io.StringIO(good.read_text()), check=True)
    for inputs in [(good, bad), (bad, good)]:
        with pytest.raises(rdfrog.InconsistentError) as raised:
            question(*inputs, check=True)
        assert raised.value.file == str(bad) and raised.value.verdict.clashes[0].expected


def test_a_verdict_counts_what_was_skipped(turtle):
    assert rdfrog.check(turtle(":a :b oops .\n:a :b :c ."), skip_errors=True, quiet=True).skipped == 1


def test_owl_rl_finds_the_clashes_of_its_rules_and_knows_what_it_cannot_tell(turtle):
    reasoner = rdfrog.Reasoner(regime="owl-rl")
    [clash] = reasoner.check(turtle(OWL + ":Dog owl:disjointWith :Cat . :rex a :Dog, :Cat .")).clashes
    assert (clash.kind, clash.rule) == ("rule", "cax-dw")
    [clash] = reasoner.check(turtle(OWL + ":age a owl:FunctionalProperty . :rex :age 1, 2 .")).clashes
    assert clash.kind == "different"
    verdict = reasoner.entails(turtle(PETS), turtle(":Dog rdfs:subClassOf :Cat .", "b.ttl"))
    assert verdict.answer == "unknown" and verdict.reason and verdict.missing

import gzip
import io
import pickle
import subprocess
import sys

import pyoxigraph
import pytest
import rdfrog
from conftest import PETS, built

INFERRED = "<http://example.org/rex> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <http://example.org/Animal> .\n"


def test_output_goes_to_a_string_a_file_object_or_a_path(turtle, tmp_path):
    pets, text, binary = turtle(PETS), io.StringIO(), io.BytesIO()
    assert rdfrog.materialize(pets, inferred_only=True) == INFERRED
    for output in (text, binary, tmp_path / "out.nt.gz"):
        summary = rdfrog.materialize(pets, output=output, inferred_only=True, stats=True)
        assert (summary.read, summary.inferred, summary.rules["rdfs9"]) == (2, 1, 1)
    assert text.getvalue().encode() == binary.getvalue() == gzip.decompress(output.read_bytes()) == INFERRED.encode()


def test_options_are_those_of_the_command(turtle):
    schema, data = turtle(":Dog rdfs:subClassOf :Animal .", "schema.ttl"), turtle(":rex a :Dog .")
    assert rdfrog.materialize(data, schema=schema, stream=True, threads=1, max_memory="64G").endswith(INFERRED)
    assert rdfrog.materialize(data, schema=[schema], skip_rule="rdfs9", inferred_only=True) == ""
    rules = turtle("{ ?x a :Dog } => { ?x a :Animal } .", "own.n3")
    assert rdfrog.materialize(data, rules=rules, inferred_only=True, to="ttl").endswith(":rex a :Animal .\n")
    with pytest.raises(TypeError, match="regim"):
        rdfrog.materialize(data, regim="rdfs")
    with pytest.raises(rdfrog.OptionError, match="owl"):
        rdfrog.materialize(data, regime="owl")


def test_errors_carry_their_place(turtle, tmp_path):
    with pytest.raises(rdfrog.ParseError) as raised:
        rdfrog.materialize(path := turtle(":a :b :c .\n:a :b oops ."))
    error = pickle.loads(pickle.dumps(raised.value))
    assert (error.file, error.line, error.column) == (str(path), 2, 7)
    with pytest.raises(FileNotFoundError, match=r"missing\.ttl"):
        rdfrog.check(tmp_path / "missing.ttl")
    with pytest.raises(rdfrog.InconsistentError) as raised:
        rdfrog.materialize(turtle(":a :b 'x'^^xsd:int ."), output=tmp_path / "out.nt", check=True)
    assert raised.value.verdict.clashes[0].kind == "ill-typed" and not (tmp_path / "out.nt").exists()


def test_what_a_file_object_raises_comes_back():
    class Failing(io.BytesIO):
        def read(self, size):
            return 1 / 0 if size else b""

    with pytest.raises(ZeroDivisionError):
        rdfrog.materialize(Failing())


def test_a_text_file_is_not_decoded_twice():
    text = "<?xml version='1.0' encoding='latin1'?>"
    text += "<r:Seq xmlns:r='http://www.w3.org/1999/02/22-rdf-syntax-ns#' r:value='é'/>"
    assert '"é"' in rdfrog.materialize(io.StringIO(text))


def test_faults_become_warnings_of_the_caller(turtle):
    with pytest.warns(rdfrog.RdfWarning) as caught:
        rdfrog.materialize(turtle("\n:a :b oops ."), skip_errors=True)
    assert (caught[0].message.line, caught[0].filename) == (2, __file__)


def test_rdflib_is_optional(turtle):
    script = "import sys; sys.modules['rdflib'] = None; import rdfrog; sys.exit(not rdfrog.check(sys.argv[1]))"
    assert subprocess.run([sys.executable, "-c", script, turtle(PETS)]).returncode == 0


def test_a_store_finds_the_inferred_triples(turtle, tmp_path):
    subprocess.run([built("rdfrog"), "materialize", turtle(PETS), "-o", tmp_path / "out.nt.gz"], check=True)
    store = pyoxigraph.Store()
    with gzip.open(tmp_path / "out.nt.gz") as closure:
        store.bulk_load(closure, pyoxigraph.RdfFormat.N_TRIPLES)
    [row] = store.query("SELECT ?x { ?x a <http://example.org/Animal> }")
    assert row["x"].value == "http://example.org/rex"

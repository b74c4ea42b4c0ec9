import io
import json
import signal
import subprocess
import threading

import pytest
import rdflib
import rdfrog
from conftest import PETS, PREFIXES, ROOT, built, clique

CASES = [row.split("\t") for row in (ROOT / "tests/data/questions.tsv").read_text().splitlines()[1:]]


@pytest.mark.parametrize("case", CASES)
def test_questions_are_answered_as_the_command_does(case, turtle):
    answer, command, flags, *graphs = case
    files = [turtle(text, name) for text, name in zip(graphs, ["a.ttl"] if command == "check" else "ab", strict=False)]
    options = {flag[2:]: value for flag, value in zip(flags.split()[::2], flags.split()[1::2], strict=True)}
    verdict = getattr(rdfrog, command)(*files, **options)
    assert bool(verdict) == (answer == "yes")
    printed = subprocess.run([built("rdfrog"), command, *files, *flags.split(), "--json"], capture_output=True).stdout
    assert json.loads(verdict.to_json()) == json.loads(printed)


def test_every_kind_of_input_gives_the_same_proof(turtle):
    path, text = turtle(PETS), PREFIXES + PETS
    with path.open("rb") as file:
        for source in [path, str(path), [path], file, io.StringIO(text), rdflib.Graph().parse(data=text)]:
            assert [step.rule for step in rdfrog.explain(source, ":rex a :Animal").proof] == [
                "stated",
                "stated",
                "rdfs9",
            ]


def test_a_verdict_carries_its_reasons(turtle):
    pets = turtle(PETS, "pets.ttl")
    [(_, _, missing)] = rdfrog.entails(pets, turtle(":rex a :Animal, :Cat .")).missing
    assert missing == "<http://example.org/Cat>"
    verdict = rdfrog.entails(pets, turtle("_:x a :Animal ."), explain=True)
    assert verdict.matches == {"_:x": "<http://example.org/rex>"}
    assert (verdict.proof[1].file, verdict.proof[1].line) == (str(pets), 2)
    assert verdict.to_dot().startswith("digraph") and "rdfs9" in str(verdict)
    [clash] = rdfrog.check(pets, turtle(":age rdfs:range xsd:int .\n:rex :age 'old' .")).clashes
    assert (clash.kind, clash.term, clash.line, clash.proof[-1].rule) == ("range", '"old"', 2, "rdfs3")


def test_an_unknown_is_not_a_bool():
    verdict = rdfrog.entails(clique(15), clique(16), timeout=0)
    assert verdict.answer == "unknown" and "time" in verdict.reason
    with pytest.raises(rdfrog.UnknownAnswerError):
        bool(verdict)


def test_other_threads_run_and_ctrl_c_stops_the_work():
    # A script's background job starts with this signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    answers = []
    threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        answers.append(rdfrog.entails(clique(15), clique(16), timeout=30))
    assert not answers

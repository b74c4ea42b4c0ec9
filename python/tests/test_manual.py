"""The manual's snippets and the example program run, and the recipes give what the other reasoners do."""

import os
import re
import runpy
import subprocess
import sys
from pathlib import Path

import pytest
from conftest import ROOT, built

pytestmark = pytest.mark.filterwarnings("error::rdfrog.RdfWarning")


@pytest.fixture(autouse=True)
def beside_the_examples(monkeypatch, tmp_path):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)


def blocks(page, language, heading=None):
    text = (ROOT / page).read_text(encoding="utf-8")
    if heading:
        text = text.split(f"# {heading}\n")[1].split("\n## ")[0]
    found = re.findall(f"```{language}\n(.*?)```", text, re.DOTALL)
    assert found
    return found


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_snippets_run(page):
    exec("".join(blocks(page, "python")), {})


def test_the_proof_is_the_one_that_is_printed(capsys):
    exec("".join(blocks("docs/python.md", "python")), {})
    assert blocks("docs/python.md", "text")[0] in capsys.readouterr().out


def test_the_example_keeps_its_store_in_step(capsys):
    runpy.run_path("examples/store_in_step.py", run_name="__main__")
    assert capsys.readouterr().out == "animals: rex\nanimals: rex, tom\nanimals: tom\n"


def test_the_recipes_for_python_give_what_the_other_reasoners_do():
    owlrl = pytest.importorskip("owlrl")
    reasonable = pytest.importorskip("reasonable")
    pyshacl = pytest.importorskip("pyshacl")
    import rdflib

    def stated():
        return rdflib.Graph().parse("examples/family.ttl")

    def about_the_family(triples):
        """Without the trivial triples and those about blank nodes, which the recipe says are left out."""
        ours = "http://example.org/"
        return {(s, p, o) for s, p, o in triples if s.startswith(ours) and o.startswith(ours) and s != o}

    start, as_owlrl, as_reasonable, as_pyshacl = blocks("docs/recipes.md", "python", "Coming from another reasoner")

    def run(recipe):
        names = {}
        exec(start + recipe, names)
        return names

    theirs = stated()
    owlrl.DeductiveClosure(owlrl.OWLRL_Semantics).expand(theirs)
    graph = run(as_owlrl)["graph"]
    assert about_the_family(graph) == about_the_family(theirs) > about_the_family(stated())
    assert len(graph) < len(theirs) / 3

    reasoner = reasonable.PyReasoner()
    reasoner.from_graph(stated())
    assert about_the_family(run(as_reasonable)["result"]) >= about_the_family(reasoner.reason())

    names = run(as_pyshacl)
    assert names["conforms"] and pyshacl.validate(stated(), shacl_graph=names["shapes"], inference="owlrl")[0]
    assert not pyshacl.validate(stated(), shacl_graph=names["shapes"])[0]


@pytest.mark.parametrize("heading", ["Load a store", "Convert between syntaxes", "A gate in CI", "ROBOT"])
def test_the_recipes_for_the_shell_run(heading, tmp_path):
    (tmp_path / "data").mkdir()
    for name in ("ontology.ttl", "released.ttl", "data/family.ttl"):
        (tmp_path / name).write_bytes((ROOT / "examples/family.ttl").read_bytes())
    path = os.pathsep.join([str(built("rdfrog").parent), str(Path(sys.executable).parent), os.environ["PATH"]])
    script = "".join(blocks("docs/recipes.md", "sh", heading))
    subprocess.run(["bash", "-e", "-c", script], env={**os.environ, "PATH": path}, check=True)

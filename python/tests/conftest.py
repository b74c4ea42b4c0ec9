import io
import os
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PREFIXES = (
    "@prefix : <http://example.org/> . @prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> . "
    "@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> . "
)
PETS = ":Dog rdfs:subClassOf :Animal .\n:rex a :Dog ."


def built(name):
    """A program that `cargo test` has built."""
    return Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "debug" / name


def clique(size):
    return io.StringIO("".join(f"_:n{a} <a:p> _:n{b} .\n" for a in range(size) for b in range(size) if a != b))


@pytest.fixture
def turtle(tmp_path):
    def write(text, name="a.ttl"):
        (tmp_path / name).write_text(PREFIXES + text, encoding="utf-8")
        return tmp_path / name

    return write


@pytest.fixture
def real():
    if "RDFROG_REAL" not in os.environ:
        pytest.skip("set RDFROG_REAL")
    return Path(os.environ["RDFROG_REAL"])

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import rdfrog
from conftest import built
from rdfrog import _spark_files

if not shutil.which("java"):
    pytest.skip("Spark needs Java", allow_module_level=True)

import rdfrog.spark
from pyspark import TaskContext
from pyspark.sql import SparkSession, functions

TRIPLES = os.environ.get("RDFROG_SPARK_TRIPLES", "30000")
CLUSTER = "local-cluster[2,1,2048]"
RDFS = "http://www.w3.org/2000/01/rdf-schema#"
TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"


@pytest.fixture(scope="module", autouse=True)
def loopback():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SPARK_LOCAL_IP", "127.0.0.1")
        patch.setenv("SPARK_LOCAL_HOSTNAME", "localhost")
        patch.setenv("PYSPARK_PYTHON", sys.executable)
        yield


@pytest.fixture(scope="module")
def spark():
    session = SparkSession.builder.master(CLUSTER).config("spark.ui.enabled", "false").getOrCreate()
    session.conf.set("spark.sql.shuffle.partitions", "4")
    session.conf.set("spark.sql.files.minPartitionNum", "4")
    session.conf.set("spark.sql.files.openCostInBytes", "1000")
    yield session
    session.stop()


def run(*arguments, submit=False):
    start = [sys.executable, "-m", "rdfrog.spark", "--master", "local[2]"]
    if submit:
        start = [Path(sys.executable).with_name("spark-submit"), "--master", "local[2]", rdfrog.spark.__file__]
    return subprocess.run([*start, *arguments], capture_output=True, text=True)


def assert_equals_the_command(folder, *files, **options):
    parts = b"".join(part.read_bytes() for part in folder.glob("part-*"))
    (ours := folder.with_name("spark.nq")).write_bytes(parts)
    summary = rdfrog.materialize(*files, output=(expected := folder.with_name("expected.nq")), quiet=True, **options)
    assert parts.count(b"\n") == summary.written
    assert rdfrog.equivalent(ours, expected, regime="simple")


@pytest.mark.parametrize("line_end", [b"\n", b"\r\n", b"\r"])
def test_each_line_of_a_file_is_read_once_however_it_is_cut(line_end, tmp_path, monkeypatch):
    monkeypatch.setattr(_spark_files, "PIECE_BYTES", 5)
    lines = [b"x" * length for length in (1, 7, 2, 30, 3, 4, 11)]
    texts = {"a b": line_end.join(lines), "empty": b"", "ended": line_end.join([*lines, b""])}
    for name, text in texts.items():
        (tmp_path / name).write_bytes(text)
    for parallelism in range(1, 150):
        tasks = _spark_files.tasks([(tmp_path / name).as_uri() for name in texts], parallelism)
        assert [line for spans in tasks for _, text in _spark_files.pieces(spans) for line in text.split()] == lines * 2


def test_two_executors_give_the_closure_though_a_task_fails_once(spark, tmp_path):
    with (data := tmp_path / "data.nt").open("wb") as file:
        subprocess.run([built("examples/generate"), "encyclopaedia", TRIPLES], stdout=file, check=True)

    def fail_once_midway(batches):
        yield from batches
        task = TaskContext.get()
        if task.partitionId() == 1 and task.attemptNumber() == 0:
            (tmp_path / "failed").touch()
            raise RuntimeError("a planned failure")

    lines = spark.read.text(str(data))
    rdfrog.spark.materialize(lines.mapInArrow(fail_once_midway, lines.schema), file=functions.lit("a")).write.text(
        str(tmp_path / "out")
    )
    assert (tmp_path / "failed").exists()
    assert_equals_the_command(tmp_path / "out", data)


def test_a_derived_schema_is_found_and_documents_keep_their_blank_nodes(spark):
    rows = [
        ("a", f"_:x {TYPE} _:c ."),
        ("b", f"_:x {TYPE} _:c ."),
        ("a", "_:c <a:kindOf> <a:Top> ."),
        ("b", f"<a:kindOf> <{RDFS}subPropertyOf> <{RDFS}subClassOf> ."),
        ("b", None),
    ]
    lines = spark.createDataFrame(rows, "document string, text string").repartition(4)
    closure = [row.value for row in rdfrog.spark.materialize(lines, column="text", file="document").collect()]
    assert len(closure) == 6
    assert sum(line.endswith(f"{TYPE} <a:Top> .") for line in closure) == 1


def test_what_cannot_be_right_is_refused(spark, tmp_path):
    for name in "ab":
        (tmp_path / name).write_text("_:x <a:p> <a:o> .\n")
    lines = spark.read.text(str(tmp_path))
    for untraceable in (
        lines.repartition(2),
        lines.localCheckpoint(),
        lines.mapInArrow(lambda rows: rows, lines.schema),
    ):
        with pytest.raises(rdfrog.OptionError, match="file="):
            rdfrog.spark.materialize(untraceable)
    with pytest.raises(rdfrog.OptionError, match="file="):
        rdfrog.spark.materialize(lines.cache())
    with pytest.raises(rdfrog.OptionError, match="joins data with data"):
        rdfrog.spark.materialize(lines, rules="rdfs-plus")


def test_lines_need_no_file_if_they_are_one_document_or_have_no_blank_nodes(spark, tmp_path):
    statements = [f"_:x {TYPE} <a:C> .", f"<a:C> <{RDFS}subClassOf> <a:D> ."]
    (tmp_path / "one").write_text("\n".join(statements))
    in_memory = spark.createDataFrame([[line] for line in statements], "value string")
    for lines in (spark.read.text(str(tmp_path / "one")).cache(), in_memory):
        assert rdfrog.spark.materialize(lines, keep_repeats=True).distinct().count() == 3
    for name in "ab":
        (tmp_path / name).write_text('<a:s> <a:p> "not _:blank" .\n')
    lines = spark.read.text([str(tmp_path / name) for name in "ab"]).localCheckpoint()
    assert rdfrog.spark.materialize(lines, keep_repeats=True).count() == 2


def test_the_command_fails_on_a_bad_line_unless_it_is_skipped(tmp_path, turtle):
    files, out = [tmp_path / "good [1].nt", tmp_path / "bad.nq"], tmp_path / "out"
    files[0].write_text(f"_:x {TYPE} <http://example.org/Dog> .\n")
    files[1].write_bytes(f"_:x {TYPE} <http://example.org/Dog> <a:g> .\n".encode() + b'<a:s> <a:p> "caf\xe9" .\n')
    failed = run(*files, "-o", out)
    assert failed.returncode == 2 and "bad.nq" in failed.stderr.splitlines()[-1] and not out.exists()

    schema = turtle(":Dog rdfs:subClassOf :Animal .")
    done = run(*files, "-o", out, "--skip-errors", "--schema", schema, submit=True)
    assert done.returncode == 0 and "skipped: 1" in done.stdout + done.stderr
    assert_equals_the_command(out, *files, schema=schema, skip_errors=True)

    refused = run(files[0], "-o", out)
    assert refused.returncode == 2 and "exists already" in refused.stderr

"""``python -m rdfrog.spark``."""

import argparse
import os
import re
import sys
from typing import Any

from py4j.protocol import Py4JError
from pyspark.errors import PySparkException
from pyspark.sql import DataFrame, SparkSession

from ._errors import Error, FileError
from ._options import Options
from ._requests import Layout
from ._spark_job import Job, from_executor


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m rdfrog.spark",
        description="Write N-Triples or N-Quads files and what follows from them, each line once, on Spark.",
    )
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="files, folders or patterns that Spark can read; .gz and .bz2 too")
    add("-o", "--output", required=True, metavar="DIR", help="a new folder for the part-* files")
    add("--master", metavar="URL", help="the cluster [default: that of spark-submit, or local[*]]")
    add("--to", choices=["nq", "nt"], default="nq", help="nt refuses named graphs [default: nq]")
    add("--graphs", choices=["union", "merge"], default="union", help="merge drops graph names [default: union]")
    add("--keep-repeats", action="store_true", help="skip the shuffle, for a store that drops repeated lines")
    add("--regime", choices=["simple", "rdf", "core", "rdfs"], default="core", help="built-in rules [default: core]")
    add("--rules", action="append", metavar="FILE.n3", help="more rules (repeats)")
    add("--skip-rule", action="append", metavar="NAME", help="leave out a rule (repeats)")
    add("--schema", action="append", metavar="FILE", help="background knowledge, read by the driver (repeats)")
    add("--datatypes", metavar="all|none|LIST", help="the recognised datatypes")
    add("--strict", action="store_true", help="refuse malformed IRIs and language tags")
    add("--skip-errors", action="store_true", help="go on at the next line after a syntax error")
    add("--repair", action="store_true", help="mend malformed IRIs and language tags, or drop their statements")
    return parser


def main() -> int:
    arguments = _parser().parse_intermixed_args()
    options: Any = {name: value for name, value in vars(arguments).items() if name in Options.__annotations__}
    layout = Layout(to=arguments.to, graphs=arguments.graphs)
    if "PYSPARK_GATEWAY_PORT" not in os.environ:
        # Without spark-submit, the executors need the interpreter that has this package.
        os.environ.setdefault("PYSPARK_PYTHON", sys.executable)
    builder = SparkSession.builder.appName("rdfrog")
    session = None
    try:
        session = (builder.master(arguments.master) if arguments.master else builder).getOrCreate()
        if _exists(session, arguments.output):
            raise FileError(f"{arguments.output}: it exists already; name a new folder")
        job = Job.prepare(_read(session, arguments.files), "value", None, layout, options)
        job.closure(keep_repeats=arguments.keep_repeats, one_line_each=False).write.text(arguments.output)
    except (Error, PySparkException, Py4JError) as error:
        print(f"error: {from_executor(error) or error}", file=sys.stderr)
        return 2
    finally:
        if session:
            session.stop()
    if job.skipped.value:
        print(f"warning: statements with errors that were skipped: {job.skipped.value}", file=sys.stderr)
    return 0


def _locate(session: Any, name: str) -> tuple[Any, Any]:
    """The file system and the path of a name, as Spark sees them."""
    path = session._jvm.org.apache.hadoop.fs.Path(name)
    return path.getFileSystem(session._jsc.hadoopConfiguration()), path


def _exists(session: SparkSession, name: str) -> bool:
    system, path = _locate(session, name)
    return bool(system.exists(path))


def _read(session: SparkSession, files: list[str]) -> DataFrame:
    patterns = []
    for name in files:
        system, path = _locate(session, name)
        if system.isFile(path) and path.getName().startswith(("_", ".")):
            raise FileError(f"{name}: Spark passes over files whose names start with _ or a full stop; rename it")
        patterns.append(re.sub(r"[][{}*?\\]", r"\\\g<0>", name) if system.exists(path) else name)
    return session.read.text(patterns, recursiveFileLookup=True)

"""The driver's side: find the schema to a fixpoint, broadcast it, close every partition, and remove the repeats."""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal, Unpack

from pyspark.errors import PythonException
from pyspark.sql import Column, DataFrame, functions

from . import _errors, _functions, _spark_files, _spark_origin
from . import _spark_partition as partition
from ._errors import Error, OptionError, unreadable
from ._options import Options, rule_text, settings, template
from ._requests import Layout, RuleText, Source
from ._spark_partition import Plan
from ._terms import Terms

_BUCKET_BYTES = 32 << 20
_FEWEST_BUCKETS = 256


def materialize(
    lines: DataFrame,
    *,
    column: str | Column = "value",
    file: str | Column | None = None,
    graphs: Literal["union", "merge"] = "union",
    to: Literal["nq", "nt"] = "nq",
    keep_repeats: bool = False,
    **options: Unpack[Options],
) -> DataFrame:
    """The closure of N-Triples or N-Quads lines: a DataFrame with each line once, in the column ``value``.

    ``file`` says which document each line is from, since a blank node is local to its document. The default is the
    file that Spark reads the line from. That is lost once the lines are shuffled or cached: keep it in a column then.

    ``keep_repeats`` skips the shuffle that removes repeated lines, for a store that drops them anyway.

    The search for the schema runs now, and reads the lines at least twice unless they add nothing to ``schema``.
    """
    job = Job.prepare(lines, column, file, Layout(to=to, graphs=graphs), options)
    return job.closure(keep_repeats=keep_repeats, one_line_each=True)


@dataclass(frozen=True)
class Job:
    """Lines whose schema is known."""

    rows: DataFrame
    plan: Any
    """The broadcast `Plan`."""
    buckets: int
    skipped: Any
    """The accumulator of skipped statements."""

    @staticmethod
    def prepare(
        lines: DataFrame, column: str | Column, file: str | Column | None, layout: Layout, options: Options
    ) -> "Job":
        context = lines.sparkSession.sparkContext
        plan = _plan(layout, options)
        is_as_read = file is None and isinstance(column, str) and column == "value"
        files = _spark_origin.plain_text_files(lines) if is_as_read else None
        if files and (tasks := _spark_files.tasks(files, context.defaultParallelism)):
            plan = replace(plan, tasks=tasks)
            rows = likely = lines.sparkSession.range(len(tasks), numPartitions=len(tasks))
        else:
            plan = replace(plan, needs_names=file is None and not _spark_origin.is_one_document(lines))
            rows = _rows(lines, column, file)
            line = rows["line"].cast("string")
            likely = rows.where(line.contains("rdf-schema#") & line.rlike(partition.LIKELY_SCHEMA))
        if not plan.settings.schema:
            # This guess is cheap, since few lines are parsed. It saves a whole pass, and the next one checks it.
            plan = replace(plan, schema=_survey(likely, context.broadcast(plan), likely_lines_only=True)[0])
        while True:
            shared = context.broadcast(plan)
            found, output_bytes = _survey(rows, shared)
            if not found:
                return Job(rows, shared, max(output_bytes // _BUCKET_BYTES, _FEWEST_BUCKETS), context.accumulator(0))
            shared.unpersist()
            plan = replace(plan, schema=[*plan.schema, *found])

    def closure(self, *, keep_repeats: bool, one_line_each: bool) -> DataFrame:
        """Rows of many lines are far quicker for Spark to write, and give the same text files."""
        # The functions below go to the executors, and so cannot refer to the job and its DataFrame.
        plan = self.plan
        skipped = self.skipped
        buckets = 1 if keep_repeats else self.buckets

        def finish(batches: Any) -> Any:
            return partition.values(batches, one_line_each=one_line_each)

        def close(batches: Any) -> Any:
            dealt = partition.deal(partition.close(plan.value, batches, skipped), buckets)
            return finish(dealt) if keep_repeats else dealt

        def close_schema(batches: Any) -> Any:
            # Spark starts a new Python process after one that leaves its input unread.
            list(batches)
            dealt = partition.deal(partition.close_schema(plan.value), buckets)
            return finish(dealt) if keep_repeats else dealt

        columns = "value string" if keep_repeats else partition.DEALT
        one_row = self.rows.sparkSession.range(1, numPartitions=1)
        closed = self.rows.mapInArrow(close, columns).union(one_row.mapInArrow(close_schema, columns))
        if keep_repeats:
            return closed
        by_bucket = closed.repartition("bucket").sortWithinPartitions("bucket")
        return by_bucket.mapInArrow(lambda batches: finish(partition.distinct(batches)), "value string")


def from_executor(error: Exception) -> Error | None:
    """What we raise in an executor reaches the driver as the last line of a traceback."""
    ours = re.search(r"^rdfrog\._errors\.(\w+): (.*)", str(error), re.MULTILINE)
    return getattr(_errors, ours[1])(ours[2]) if ours else None


def _rows(lines: DataFrame, column: str | Column, file: str | Column | None) -> DataFrame:
    """The columns ``file``, which is empty where it is not known, and ``line``."""
    if file is not None:
        name = functions.coalesce(_column(file).cast("string"), functions.lit(""))
    elif _spark_origin.comes_straight_from_files(lines):
        name = functions.input_file_name()
    else:
        name = functions.lit("")
    # As bytes, so that text that is not UTF-8 is reported and not mended.
    rows = lines.select(name.alias("file"), _column(column).cast("binary").alias("line"))
    return rows.where(rows["line"].isNotNull())


def _column(column: str | Column) -> Column:
    return functions.col(column) if isinstance(column, str) else column


def _survey(rows: DataFrame, plan: Any, *, likely_lines_only: bool = False) -> tuple[list[list[str]], int]:
    """What the rows add to the schema, and if that is nothing, about how many bytes their closure has."""

    def survey(batches: Any) -> Any:
        return partition.survey(plan.value, batches, likely_lines_only=likely_lines_only)

    findings = rows.mapInArrow(survey, partition.FINDINGS)
    try:
        merged = findings.groupBy("triple").agg(functions.sum("bytes").alias("bytes")).collect()
    except PythonException as error:
        raise from_executor(error) or error from None
    return sorted(row.triple for row in merged if row.triple), sum(row.bytes for row in merged)


def _plan(layout: Layout, options: Options) -> Plan:
    """Reads on the driver all that the options name, which the executors may not be able to reach."""
    chosen = settings({**options, "schema": None}, "core", Terms())
    if chosen.follows_imports:
        raise OptionError("imports are not followed on Spark: give the imported files as schema")
    schema = []
    if (given := options.get("schema")) is not None:
        plain: Options = {**options, "schema": None, "regime": "simple", "rules": [], "skip_rule": [], "format": None}
        schema.append(Source("the schema", _functions.materialize(given, graphs="merge", **plain).encode(), "nt"))
    chosen = replace(chosen, rules=list(map(_portable, chosen.rules)), schema=schema, threads=chosen.threads or 1)
    plan = Plan(chosen, template({**options, "format": options.get("format") or "nq"}), layout)
    # Rules and options that cannot be streamed are refused before any job starts.
    plan.streamer().write([], layout)
    return plan


def _portable(rules: str | RuleText) -> str | RuleText:
    if isinstance(rules, RuleText) or rules == "rdfs-plus":
        return rules
    try:
        return rule_text(rules, Path(rules).read_bytes())
    except OSError as error:
        raise unreadable(rules, error) from error

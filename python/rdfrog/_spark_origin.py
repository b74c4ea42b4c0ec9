"""Finds out from a DataFrame's plan whether its lines can be traced to their files.

``input_file_name`` gives the file that a task is reading at that moment. That is a line's own only while the lines come
straight from the reader: after a cache, a checkpoint, a shuffle or a step that reads ahead, it is empty or another's.
"""

from collections.abc import Iterator
from typing import Any

from pyspark.sql import DataFrame

_ROW_BY_ROW = {"Project", "Filter", "Union", "Generate", "Sample", "LocalLimit"}
_SOURCES = {"LogicalRelation", "HiveTableRelation", "DataSourceV2ScanRelation", "LocalRelation"}
_OF_UNKNOWN_FILES = {"HiveTableRelation", "DataSourceV2Relation"}
_OPTIONS_THAT_CHOOSE_FILES = {"path", "paths", "recursivefilelookup", "pathglobfilter"}


def comes_straight_from_files(lines: DataFrame) -> bool:
    return _keeps_file_names(_current_plan(lines))


def plain_text_files(lines: DataFrame) -> list[str] | None:
    """The files whose lines these are, if the DataFrame is just what ``spark.read.text`` gives by default."""
    plan = _current_plan(lines)
    if plan.nodeName() != "LogicalRelation" or lines.columns != ["value"]:
        return None
    relation = plan.relation()
    if relation.getClass().getSimpleName() != "HadoopFsRelation" or relation.fileFormat().toString() != "Text":
        return None
    options = {pair._1().lower(): pair._2() for pair in _members(relation.options().toList())}
    if options.pop("wholetext", "false").lower() != "false" or not options.keys() <= _OPTIONS_THAT_CHOOSE_FILES:
        return None
    return lines.inputFiles()


def is_one_document(lines: DataFrame) -> bool:
    """Whether the lines are certainly from one file, or from none."""
    documents = set()
    for source in _members(lines._jdf.queryExecution().analyzed().collectLeaves()):
        kind = source.nodeName()
        if kind in _OF_UNKNOWN_FILES or (kind == "LogicalRDD" and not _is_from_the_driver(source.rdd())):
            return False
        files = source.relation().inputFiles() if kind == "LogicalRelation" else []
        if len(files) > 1:
            return False
        documents.add(files[0] if len(files) else None)
    return len(documents) <= 1


def _current_plan(lines: DataFrame) -> Any:
    """A DataFrame remembers its first plan, which knows nothing of a later ``cache()``. A copy is planned anew."""
    return lines.select("*")._jdf.queryExecution().optimizedPlan()


def _keeps_file_names(step: Any) -> bool:
    kind = step.nodeName()
    is_row_by_row = kind in _ROW_BY_ROW or (kind == "Repartition" and not step.shuffle())
    return kind in _SOURCES or (is_row_by_row and all(map(_keeps_file_names, _members(step.children()))))


def _is_from_the_driver(rdd: Any) -> bool:
    parents = [dependency.rdd() for dependency in _members(rdd.dependencies())]
    if parents:
        return all(map(_is_from_the_driver, parents))
    return bool(rdd.getClass().getSimpleName() == "ParallelCollectionRDD")


def _members(sequence: Any) -> Iterator[Any]:
    """Those of one of Scala's sequences."""
    return (sequence.apply(index) for index in range(sequence.size()))

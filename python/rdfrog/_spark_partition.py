"""What an executor does with one partition.

Python never handles a single line. Lines come as *pieces*, which are runs of whole lines of one file: read from the
file itself, or joined from Arrow's buffers. They leave in rows of many lines: see ``src/lines.rs``.
"""

import hashlib
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from . import _native, _spark_files
from ._errors import Error, Fault, OptionError, placed
from ._requests import Layout, Settings, Source
from ._spark_files import PIECE_BYTES, Span

_DEALT_BYTES = 32 << 20
"""The more that is dealt into buckets at once, the longer are the rows."""
_BATCH_ROWS = 1_000
_BATCH_LINES = 10_000
_PIECES_PER_SAMPLE = 16
_SHOWN_BYTES = 200
_BLANK_NODE = re.compile(rb'(?:^|[>(]|"(?:@[-\w]+)?)[ \t]*_:', re.MULTILINE)

LIKELY_SCHEMA = "rdf-schema#(?:sub|domain|range)"
"""What most lines of a schema have in them."""

FINDINGS = "triple array<string>, bytes long"
DEALT = "bucket int, value string"


@dataclass(frozen=True)
class Plan:
    """What is broadcast."""

    settings: Settings
    template: Source
    layout: Layout
    needs_names: bool = False
    """Whether lines that name no file may be from several."""
    tasks: Sequence[Sequence[Span]] | None = None
    """If the executors read the files themselves. A row is then the number of a task, and not a line."""
    schema: Sequence[Sequence[str]] = ()
    """The schema triples that were found in the data so far."""

    def streamer(self, events: _native.Events | None = None) -> _native.Streamer:
        return _native.Reasoner(self.settings, events or _native.Events()).streamer(self.schema)


def survey(plan: Plan, batches: Iterable[Any], *, likely_lines_only: bool) -> Iterator[Any]:
    """Rows of `FINDINGS`: each triple that the lines add to the schema, and an estimate of the size of their output."""
    streamer = plan.streamer()
    found: set[tuple[str, ...]] = set()
    growth = 1.0
    size = 0.0
    for number, (file, text) in enumerate(_pieces(plan, batches)):
        if likely_lines_only and not (text := _likely_schema(text)):
            continue
        piece = _source(plan, file, text)
        with _naming_the_line(file, text):
            found.update(map(tuple, streamer.find_schema([piece])))
            if not found and number % _PIECES_PER_SAMPLE == 0:
                growth = len(streamer.write([piece], plan.layout)[0]) / (len(text) + 1)
        size += len(text) * growth
    triples = pa.array([*found, None], pa.list_(pa.string()))
    sizes = pa.array([0] * len(found) + [int(size)], pa.int64())
    yield pa.record_batch([triples, sizes], ["triple", "bytes"])


def close(plan: Plan, batches: Iterable[Any], skipped: Any) -> Iterator[bytes]:
    """The lines and what follows from them. ``skipped`` is an accumulator."""
    events = _native.Events()
    streamer = plan.streamer(events)
    for file, text in _pieces(plan, batches):
        with _naming_the_line(file, text):
            output, summary = streamer.write([_source(plan, file, text)], plan.layout)
        skipped.add(summary["skipped"])
        for fault in events.take()["warnings"]:
            print(f"rdfrog: warning: {fault['file'] or file}: {fault['message']}", file=sys.stderr)
        yield output


def close_schema(plan: Plan) -> Iterator[bytes]:
    yield plan.streamer().write(None, plan.layout)[0]


def deal(texts: Iterable[bytes], buckets: int) -> Iterator[Any]:
    """The lines of the texts as rows of `DEALT`."""
    waiting: list[bytes] = []
    for text in texts:
        waiting.append(text)
        if sum(map(len, waiting)) >= _DEALT_BYTES:
            yield from _batches(_native.deal_lines(waiting, buckets))
            waiting = []
    yield from _batches(_native.deal_lines(waiting, buckets))


def distinct(batches: Iterable[Any]) -> Iterator[Any]:
    """Removes the repeated lines from rows of `DEALT` that are sorted by their bucket."""
    for _, text in _joined(_runs(batches, "bucket", "value"), most_bytes=sys.maxsize):
        yield from _batches(_native.distinct_lines(text))


def values(batches: Iterable[Any], *, one_line_each: bool) -> Iterator[Any]:
    """The column ``value`` of rows of `DEALT`."""
    for batch in batches:
        rows = pc.split_pattern(batch["value"], "\n").flatten() if one_line_each else batch["value"]
        for start in range(0, len(rows), _BATCH_LINES):
            yield pa.record_batch([rows.slice(start, _BATCH_LINES)], ["value"])


def _batches(rows: dict[str, bytes]) -> Iterator[Any]:
    count = len(rows["buckets"]) // 4
    buckets = pa.Array.from_buffers(pa.int32(), count, [None, pa.py_buffer(rows["buckets"])])
    texts = pa.LargeStringArray.from_buffers(count, pa.py_buffer(rows["offsets"]), pa.py_buffer(rows["text"]))
    for start in range(0, count, _BATCH_ROWS):
        # The copy has offsets of its own, which fit in 32 bits.
        copy = pa.concat_arrays([texts.slice(start, _BATCH_ROWS)]).cast(pa.string())
        yield pa.record_batch([buckets.slice(start, _BATCH_ROWS), copy], ["bucket", "value"])


def _pieces(plan: Plan, batches: Iterable[Any]) -> Iterator[tuple[str, bytes]]:
    """Each with the name of its file."""
    if plan.tasks is None:
        return _joined(_runs(map(_grouped_by_file, batches), "file", "line"), PIECE_BYTES)
    numbers = [number for batch in batches for number in batch["id"].to_pylist()]
    return _spark_files.pieces(span for number in numbers for span in plan.tasks[number])


def _likely_schema(text: bytes) -> bytes:
    lines = []
    end = 0
    for match in re.finditer(LIKELY_SCHEMA.encode(), text):
        if match.start() >= end:
            start = text.rfind(b"\n", 0, match.start()) + 1
            end = text.find(b"\n", match.end()) + 1 or len(text)
            lines.append(text[start:end])
    return b"".join(lines)


def _grouped_by_file(batch: Any) -> Any:
    """Shuffled lines would otherwise each be a piece."""
    files = batch["file"]
    return batch.sort_by("file") if len(files) and not pc.all(pc.equal(files, files[0])).as_py() else batch


def _runs(batches: Iterable[Any], key: str, column: str) -> Iterator[tuple[Any, Any]]:
    """For each run of rows with one key, that key and the rows' lines in one buffer."""
    for batch in batches:
        runs = pc.run_end_encode(batch[key])
        rows = batch[column].cast(pa.large_binary())
        groups = pa.LargeListArray.from_arrays([0, *runs.run_ends.to_pylist()], rows)
        texts = pc.binary_join(groups, pa.scalar(b"\n", pa.large_binary()))
        yield from zip(runs.values.to_pylist(), (text.as_buffer() for text in texts), strict=True)


def _joined(runs: Iterable[tuple[Any, Any]], most_bytes: int) -> Iterator[tuple[Any, bytes]]:
    """Joins neighbouring runs with one key, until they have this size."""
    last_key = None
    parts: list[Any] = []
    size = 0
    for key, text in runs:
        if parts and (key != last_key or size >= most_bytes):
            yield last_key, b"\n".join(parts)
            parts = []
            size = 0
        last_key = key
        parts.append(text)
        size += len(text)
    if parts:
        yield last_key, b"\n".join(parts)


def _source(plan: Plan, file: str, text: bytes) -> Source:
    if plan.needs_names and not file and b"_:" in text and _BLANK_NODE.search(text):
        raise OptionError(
            "the lines have blank nodes, and no longer say which file they are from: keep that in a column, and give "
            "it as file=, or give file=functions.lit('one') if they are one document"
        )
    # The same number in every partition, and no table of files.
    document = int.from_bytes(hashlib.sha256(file.encode()).digest()[:8])
    return replace(plan.template, name=file, content=text, document=document)


@contextmanager
def _naming_the_line(file: str, text: bytes) -> Iterator[None]:
    """A partition does not know the numbers of its lines, so an error gives the text of the line."""
    try:
        yield
    except Error as error:
        lines = text.splitlines()
        report = f"{file}: {error.message}"
        if error.line and error.line <= len(lines):
            report += f", in the line {repr(lines[error.line - 1][:_SHOWN_BYTES])[1:]}"
        fault = Fault(text=report, message=error.message, file=file, line=None, column=None)
        raise placed(type(error), fault) from None

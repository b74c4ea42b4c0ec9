"""Reads plain files in blocks, where Spark would make a row of each line and send that to Python.

Those rows cost several times what reasoning does. So files on a mounted file system are cut into spans, which the
executors read for themselves. A cut is moved to the next line end by both of its neighbours, so each line is read once.
"""

import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import BinaryIO
from urllib.parse import unquote, urlsplit

from ._errors import unreadable

PIECE_BYTES = 8 << 20
_TASK_BYTES = 128 << 20
_COMPRESSED = (".gz", ".gzip", ".bz2", ".deflate", ".lz4", ".lzo", ".snappy", ".xz", ".zst", ".zstd")
_LINE_END = re.compile(rb"[\r\n]")


@dataclass(frozen=True)
class Span:
    """The bytes of a file from ``start`` to ``end``. Its name is the URL that Spark knows it by."""

    name: str
    start: int
    end: int


def tasks(names: list[str], parallelism: int) -> list[list[Span]] | None:
    """The spans for each task, or ``None`` unless all files can be read in this way."""
    if not all(name.startswith("file:") and not name.lower().endswith(_COMPRESSED) for name in names):
        return None
    try:
        sizes = {name: os.path.getsize(_path(name)) for name in sorted(names)}
    except OSError:
        return None
    task_bytes = min(sum(sizes.values()) // parallelism + 1, _TASK_BYTES)
    all_tasks: list[list[Span]] = [[]]
    room = task_bytes
    for name, size in sizes.items():
        start = 0
        while start < size:
            if room == 0:
                all_tasks.append([])
                room = task_bytes
            end = min(start + room, size)
            all_tasks[-1].append(Span(name, start, end))
            room -= end - start
            start = end
    return all_tasks


def pieces(spans: Iterable[Span]) -> Iterator[tuple[str, bytes]]:
    """Runs of whole lines, each with the name of its file."""
    for span in spans:
        try:
            with open(_path(span.name), "rb") as file:
                start = _after_line_end(file, span.start) if span.start else 0
                last = _after_line_end(file, span.end)
                while start < last:
                    end = _after_line_end(file, min(start + PIECE_BYTES, span.end))
                    if end <= start:
                        raise OSError(None, "the file has changed")
                    file.seek(start)
                    yield span.name, file.read(end - start)
                    start = end
        except OSError as error:
            raise unreadable(span.name, error) from error


def _after_line_end(file: BinaryIO, position: int) -> int:
    """The position after the first line end from this one on, or the end of the file."""
    file.seek(position)
    while block := file.read(1 << 16):
        if found := _LINE_END.search(block):
            return position + found.end()
        position += len(block)
    return position


def _path(name: str) -> str:
    return unquote(urlsplit(name).path)

"""Writing to a path, a file object or a string."""

import codecs
import io
import os
from collections.abc import Callable
from dataclasses import dataclass
from typing import IO, Any, TypeAlias

from ._errors import OptionError
from ._requests import Target
from ._sources import Path, path_of

Output: TypeAlias = Path | IO[bytes] | IO[str]


@dataclass(frozen=True, kw_only=True)
class Summary:
    """What a materialisation read and wrote."""

    read: int
    inferred: int
    written: int
    skipped: int
    passes: int
    rules: dict[str, int]
    """The triples that each rule was the first to infer. Empty without ``stats=True``."""
    seconds: dict[str, float]
    """The time of each phase."""


def write(output: Output | None, run: Callable[[Target], dict[str, Any]]) -> Summary | str:
    """Lets ``run`` write, and returns its summary, or without an output its text."""
    if output is None:
        text = io.BytesIO()
        run(text.write)
        return text.getvalue().decode()
    fields = run(target(output))
    seconds: dict[str, float] = {}
    for phase, time in fields.pop("seconds"):
        seconds[phase] = seconds.get(phase, 0) + time
    rules = dict(fields.pop("rules"))
    return Summary(**fields, rules=rules, seconds=seconds)


def target(output: Path | IO[Any]) -> Target:
    if isinstance(output, str | os.PathLike):
        return path_of(output)
    if not hasattr(output, "write"):
        raise TypeError(f"output is a path or a file object, not {type(output).__name__}")
    if getattr(output, "closed", False):
        raise OptionError("the file object for the output is closed")
    if isinstance(output, io.TextIOBase) or getattr(output, "encoding", None):
        decoder = codecs.getincrementaldecoder("utf-8")()

        def write_text(chunk: bytes) -> None:
            try:
                output.write(decoder.decode(chunk))
            except UnicodeEncodeError as error:
                raise OptionError(f"{error}: open the output in binary mode, or as UTF-8") from error

        return write_text

    def write_all(chunk: bytes) -> None:
        # An unbuffered file may take a part, and a plain object may return nothing.
        while (taken := output.write(chunk)) is not None and taken < len(chunk):
            chunk = chunk[taken:]

    return write_all

"""Exceptions and warnings, which carry their place in the input."""

import errno
import inspect
import warnings
from typing import Any, TypedDict, TypeVar


class Fault(TypedDict):
    """An error or a warning, as the native half describes it."""

    text: str
    message: str
    file: str | None
    line: int | None
    column: int | None


class _Placed(Exception):
    file: str | None = None
    line: int | None = None
    column: int | None = None

    def __init__(self, *args: object) -> None:
        super().__init__(*args)
        self.message = str(self)
        """The cause, without the place."""


class Error(_Placed):
    """Anything that rdfrog refuses."""


class ParseError(Error, ValueError):
    """An input is not what its format, encoding or compression requires."""


class RuleError(Error, ValueError):
    """A rule is not one that rdfrog can run."""


class OptionError(Error, ValueError):
    """The options are invalid, or do not fit each other or the data."""


class LimitError(Error):
    """A documented limit was reached, such as ``max_memory``."""


class FileError(Error, OSError):
    """A file, pipe or server could not be read or written."""

    def __reduce__(self) -> tuple[Any, ...]:
        # OSError pickles its number only if it was given as an argument, which would also put it in the text.
        return type(self), self.args, {**vars(self), "errno": self.errno}


class MissingFileError(FileError, FileNotFoundError):
    """Lets ``except FileNotFoundError`` work as it does for ``open``."""


class UnknownAnswerError(Error):
    """An answer is unknown, and was needed as a yes or a no."""


class RdfWarning(_Placed, UserWarning):
    """A fault in the input that did not stop the work."""


_KINDS = {
    "Io": FileError,
    "Syntax": ParseError,
    "Rule": RuleError,
    "Unsupported": OptionError,
    "Limit": LimitError,
    "Timeout": UnknownAnswerError,
}
_Raised = TypeVar("_Raised", bound=_Placed)


def placed(kind: type[_Raised], fault: Fault) -> _Raised:
    raised = kind(fault["text"])
    raised.message = fault["message"]
    raised.file = fault["file"]
    raised.line = fault["line"]
    raised.column = fault["column"]
    return raised


def from_native(kind: str, fault: Fault, number: int | None) -> Error:
    """The exception for a library error of this kind, and with this ``errno``."""
    error = placed(MissingFileError if number == errno.ENOENT else _KINDS.get(kind, Error), fault)
    if isinstance(error, OSError):
        error.errno = number
    return error


def unreadable(name: str, cause: OSError) -> Error:
    message = f"cannot read: {cause.strerror}"
    fault = Fault(text=f"{name}: {message}", message=message, file=name, line=None, column=None)
    return from_native("Io", fault, cause.errno)


def utf8(text: str, what: str) -> bytes:
    """A Python string may hold lone surrogates, which no RDF text can."""
    try:
        return text.encode()
    except UnicodeEncodeError as error:
        near = str(text[max(error.start - 20, 0) : error.start + 20])
        raise ParseError(f"{what} has a surrogate, which is no Unicode character, in {near!a}") from None


def warn(warning: RdfWarning) -> None:
    """Issues the warning from the line that called into this package."""
    frame = inspect.currentframe()
    level = 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
        level += 1
    warnings.warn(warning, stacklevel=level)

"""Tells the kinds of input apart, and describes each to the native half.

A string is a path or an address, unless it is a member of a triple. So a tuple such as ``("a.ttl", "b.ttl", "c.ttl")``
is three files, and ``("<a:s>", "<a:p>", "<a:o>")`` is a triple. What is in doubt is refused, and never fetched.
"""

import os
import pathlib
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import IO, TYPE_CHECKING, Any, TypeAlias, Union

from ._errors import FileError, OptionError, ParseError, unreadable, utf8
from ._requests import Source
from ._terms import Terms, is_a

if TYPE_CHECKING:
    import rdflib

    from ._terms import Statement

Path: TypeAlias = str | os.PathLike[str]
Input: TypeAlias = Union[Path, IO[bytes], IO[str], "rdflib.Graph", "Statement", Iterable["Input"]]
"""A file, folder or http(s) IRI, a file object, a graph, dataset or store, a triple or quad, or several of those."""

PREFIXES = "the graph's prefixes"
"""The name of the source that brings those of an rdflib graph."""

_CHUNK = 1 << 20
_STARTS_OF_TERMS = ("<", '"', "_:")


def describe(given: Any, template: Source, terms: Terms) -> Iterator[Source]:
    """The sources of one argument, each with the options of ``template``."""
    if is_a(given, "pyoxigraph", "Triple", "Quad") or (isinstance(given, tuple) and _is_statement(given)):
        given = [given]
    elif isinstance(given, list) and _is_statement(given):
        if all(is_a(member, "rdflib", "URIRef") for member in given):
            raise TypeError("a list of URIRefs is ambiguous: give a triple as a tuple, and addresses as strings")
        given = [given]
    return _describe(given, template, terms)


def _describe(given: Any, template: Source, terms: Terms) -> Iterator[Source]:
    if is_a(given, "rdflib", "Graph"):
        from . import _rdflib

        yield replace(template, content=terms.statements(_rdflib.quads(given)))
        if prefixes := _rdflib.prefixes(given):
            yield Source(name=PREFIXES, content=prefixes.encode(), format="ttl", skip_errors=True)
    elif is_a(given, "pyoxigraph", "Store", "Dataset"):
        yield replace(template, content=terms.statements(given))
    elif is_a(given, "rdflib", "BNode", "Literal"):
        raise TypeError(f"a term is no input, unless it is in a triple: {given!r:.300}")
    elif isinstance(given, str | os.PathLike):
        path = path_of(given)
        yield replace(template, name=_printable(path), content=path)
    elif hasattr(given, "read"):
        yield _of_file(given, template)
    elif _is_collection(given):
        yield from _of_collection(given, template, terms)
    else:
        kinds = "a path, a file object, a graph, a store, a triple or several of those"
        raise TypeError(f"an input is {kinds}, not {type(given).__name__}")


def _of_collection(collection: Iterable[Any], template: Source, terms: Terms) -> Iterator[Source]:
    statements = []
    for member in collection:
        if not isinstance(member, tuple):
            if is_a(member, "pyoxigraph", "Triple", "Quad"):
                statements.append(member)
                continue
            member = list(member) if _is_collection(member) else member
        if _is_inner_statement(member):
            statements.append(member)
        else:
            yield from _describe(member, template, terms)
    if statements:
        yield replace(template, content=terms.statements(statements))


def _is_collection(given: Any) -> bool:
    """Whether its members are inputs or terms: it is not itself text, a file or a graph."""
    is_whole = isinstance(given, str | bytes | bytearray) or hasattr(given, "read")
    is_graph = is_a(given, "rdflib", "Graph") or is_a(given, "pyoxigraph", "Store", "Dataset")
    return isinstance(given, Iterable) and not is_whole and not is_graph


def _is_term(value: Any) -> bool:
    if isinstance(value, str):
        return str.startswith(value, _STARTS_OF_TERMS) or is_a(value, "rdflib.term", "Identifier")
    return is_a(value, "pyoxigraph", "NamedNode", "BlankNode", "Literal")


def _is_statement(members: tuple[Any, ...] | list[Any]) -> bool:
    return len(members) in (3, 4) and any(map(_is_term, members))


def _is_inner_statement(member: Any) -> bool:
    """In a collection, a faulty triple is taken for one too, and so is refused."""
    if not isinstance(member, tuple):
        return isinstance(member, list) and _is_statement(member)
    if any(map(_is_term, member)):
        return True
    # Bare IRIs, as str() makes them of rdflib's terms.
    return len(member) in (3, 4) and isinstance(member[1], str) and ":" in member[1] and not os.path.exists(member[1])


def path_of(given: Path) -> str:
    path = os.fsdecode(given)
    try:
        os.fsencode(path)
    except UnicodeEncodeError:
        raise FileError(f"no file can have the name {path!a}") from None
    return path


def _printable(name: str) -> str:
    return name.encode(errors="backslashreplace").decode()


def _of_file(file: IO[Any], template: Source) -> Source:
    own_name = getattr(file, "name", None)
    name = _printable(own_name) if isinstance(own_name, str) and own_name else "<file>"
    if getattr(file, "closed", False):
        raise OptionError(f"{name}: the file object is closed")
    if not template.base and isinstance(own_name, str) and os.path.isfile(own_name):
        template = replace(template, base=pathlib.Path(own_name).absolute().as_uri())
    if not isinstance(file.read(0), str):
        return replace(template, name=name, content=lambda: bytes(file.read(_CHUNK)))

    def next_text() -> bytes:
        try:
            return utf8(file.read(_CHUNK), name)
        except UnicodeDecodeError as error:
            raise ParseError(f"{name}: {error}: open it in binary mode, or with its encoding") from error

    return replace(template, name=name, content=next_text, encoding="utf-8")


def rereadable(source: Source) -> Source:
    """The same source, with its content in memory if it is a file object or a pipe."""
    content = source.content
    if callable(content):
        return replace(source, content=b"".join(iter(content, b"")))
    if isinstance(content, str) and os.path.exists(content) and not (os.path.isfile(content) or os.path.isdir(content)):
        try:
            return replace(source, content=pathlib.Path(content).read_bytes())
        except OSError as error:
            raise unreadable(source.name, error) from error
    return source

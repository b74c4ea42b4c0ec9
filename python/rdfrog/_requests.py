"""The plain records that cross to the native half and back. Its structs have the same fields."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

Kind: TypeAlias = Literal["iri", "blank", "literal", "written", "default graph"]
"""A written term is one in N-Triples form, which the native half parses."""

Parts: TypeAlias = tuple[Kind, str, str | None, str | None]
"""A term: its kind, its text, and a literal's datatype and language."""

Numbered: TypeAlias = tuple[list[str], list[int]]
"""Quads from the native half: as `Statements`, with the terms in N-Triples form."""

Target: TypeAlias = str | Callable[[bytes], object]
"""A path, or a function that takes all the bytes that it is given."""

DEFAULT_GRAPH: Parts = ("default graph", "", None, None)


@dataclass(frozen=True)
class Statements:
    """Quads: each term once, and for each quad the positions of its four terms. The default graph is at 0."""

    terms: list[Parts]
    numbers: list[int]


@dataclass(frozen=True)
class Source:
    """One document or one set of statements, and how to read it."""

    name: str = ""
    content: bytes | str | Statements | Callable[[], bytes] = b""
    """A string is a path or an address. A function gives the next bytes, and none at the end."""
    format: str | None = None
    base: str | None = None
    encoding: str | None = None
    strict: bool = False
    skip_errors: bool = False
    repair: bool = False
    context: dict[str, str] = field(default_factory=dict)
    fetch_contexts: bool = False
    fetch_timeout: float | None = None
    document: int | None = None
    """Pieces with one number share their blank nodes."""


@dataclass(frozen=True)
class RuleText:
    name: str
    text: str


@dataclass(frozen=True)
class Settings:
    """What a reasoner is built from."""

    regime: str
    rules: Sequence[str | RuleText] = ()
    skip_rule: Sequence[str] = ()
    schema: Sequence[Source] = ()
    imports: bool = False
    catalog: Sequence[str] = ()
    fetch_imports: bool = False
    datatypes: str | None = None
    threads: int = 0
    max_memory: int | None = None
    timeout: float | None = None
    stats: bool = False

    @property
    def follows_imports(self) -> bool:
        return self.imports or bool(self.catalog) or self.fetch_imports


@dataclass(frozen=True)
class Layout:
    """Which triples are written, and how."""

    to: str | None = None
    inferred_only: bool = False
    graphs: str = "union"
    inferred_graph: str | None = None
    skolemize: str | None = None
    skolemize_by: str = "document"
    schema_graph: Sequence[str] = ()
    tidy: bool = False

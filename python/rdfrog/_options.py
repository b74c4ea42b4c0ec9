"""The keyword arguments, which are the command's options, and their checks."""

import os
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import IO, Any, Literal, TypeAlias, TypedDict

from ._errors import OptionError, ParseError, utf8
from ._requests import Layout, RuleText, Settings, Source
from ._sources import Input, Path, describe, path_of, rereadable
from ._terms import Terms, is_a

Rules: TypeAlias = Path | IO[str] | IO[bytes]
"""An N3 file, the name of a bundled set, or N3 text in a string or a file object."""

_LARGEST = 2**63


class ReadOptions(TypedDict, total=False):
    """How inputs are read. A method of a `Reasoner` takes these too, in place of the reasoner's."""

    format: str | None
    """The command's ``--from``, which Python keeps as a keyword."""
    base: str | None
    encoding: str | None
    strict: bool
    skip_errors: bool
    repair: bool
    context: Mapping[str, Path]
    fetch_contexts: bool
    fetch_timeout: float | None


class Options(ReadOptions, total=False):
    """The keyword arguments of every function and of `Reasoner`. Each is the command's option of the same name."""

    regime: Literal["simple", "rdf", "core", "rdfs", "owl-rl"]
    rules: Rules | Sequence[Rules]
    skip_rule: str | Sequence[str]
    schema: Input | None
    imports: bool
    catalog: Path | Sequence[Path] | None
    fetch_imports: bool
    datatypes: str | Sequence[str] | None
    threads: int | None
    max_memory: int | str | None
    timeout: float | None
    quiet: bool


class GraphOptions(TypedDict, total=False):
    """Which triples are inferred, and where they go."""

    graphs: Literal["union", "each", "merge"]
    schema_graph: str | Sequence[str] | None
    inferred_graph: str | None
    tidy: bool


class ContentOptions(GraphOptions, total=False):
    """What a written closure holds."""

    skolemize: str | None
    skolemize_by: Literal["document", "structure"]


class WriteOptions(ContentOptions, total=False):
    """Which triples are written, and how."""

    to: str | None
    inferred_only: bool


def refuse_unknown(options: Mapping[str, object], known: Collection[str]) -> None:
    for name in options:
        if name not in known:
            raise TypeError(f"unexpected keyword argument '{name}'")


def template(options: Mapping[str, Any]) -> Source:
    """A source without content, for `ReadOptions`."""
    return Source(
        format=options.get("format"),
        base=options.get("base"),
        encoding=options.get("encoding"),
        strict=bool(options.get("strict")),
        skip_errors=bool(options.get("skip_errors")),
        repair=bool(options.get("repair")),
        context={iri: path_of(file) for iri, file in (options.get("context") or {}).items()},
        fetch_contexts=bool(options.get("fetch_contexts")),
        fetch_timeout=_amount("fetch_timeout", options.get("fetch_timeout")),
    )


def settings(options: Options, default_regime: str, terms: Terms) -> Settings:
    """What is in the settings can be read more than once, so they can build several reasoners."""
    refuse_unknown(options, Options.__annotations__)
    schema = options.get("schema")
    # A schema file is seldom in the format of the data.
    schema_sources = () if schema is None else describe(schema, replace(template(options), format=None), terms)
    datatypes = options.get("datatypes")
    return Settings(
        regime=options.get("regime") or default_regime,
        rules=[_rules(given) for given in _listed(options.get("rules") or [])],
        skip_rule=_listed(options.get("skip_rule") or []),
        schema=[rereadable(source) for source in schema_sources],
        imports=bool(options.get("imports")),
        catalog=[path_of(file) for file in _listed(options.get("catalog") or [])],
        fetch_imports=bool(options.get("fetch_imports")),
        datatypes=None if datatypes is None else ",".join(map(_iri, _listed(datatypes))),
        threads=_amount("threads", options.get("threads") or 0),
        max_memory=_bytes(options.get("max_memory")),
        timeout=_amount("timeout", options.get("timeout")),
    )


def layout(options: Mapping[str, Any]) -> Layout:
    """The layout for `WriteOptions`."""
    if options.get("skolemize_by") == "structure" and options.get("skolemize") is None:
        raise OptionError("skolemize_by needs skolemize, which gives the base of the IRIs")
    return Layout(
        to=options.get("to"),
        inferred_only=bool(options.get("inferred_only")),
        graphs=options.get("graphs") or "union",
        inferred_graph=_iri(options.get("inferred_graph")),
        skolemize=_iri(options.get("skolemize")),
        skolemize_by=options.get("skolemize_by") or "document",
        schema_graph=[_iri(name) for name in _listed(options.get("schema_graph") or [])],
        tidy=bool(options.get("tidy")),
    )


def _listed(value: Any) -> list[Any]:
    is_one = isinstance(value, str | os.PathLike) or hasattr(value, "read") or is_a(value, "pyoxigraph", "NamedNode")
    return [value] if is_one else list(value)


def _iri(value: Any) -> Any:
    return value.value if is_a(value, "pyoxigraph", "NamedNode") else value


def _amount(name: str, value: Any) -> Any:
    if value is None:
        return None
    if not value >= 0:
        raise OptionError(f"{name} must be zero or more, not {value!r}")
    return min(value, _LARGEST)


def _bytes(size: int | str | None) -> int | None:
    if size is None:
        return None
    match = re.fullmatch(r"(\d+(?:\.\d+)?) ?([kmgt]?)(?:i?b)?", str(size).lower())
    if not match:
        raise OptionError(f"max_memory must be a number of bytes or a size such as '8G', not {size!r}")
    return int(min(float(match[1]) * 1024 ** " kmgt".index(match[2] or " "), _LARGEST))


def _rules(given: Any) -> str | RuleText:
    if hasattr(given, "read"):
        [source] = map(rereadable, describe(given, Source(), Terms()))
        assert isinstance(source.content, bytes)
        return rule_text(source.name, source.content)
    # Every rule has braces, and hardly any path.
    if isinstance(given, str) and "{" in given and re.search(r"\s|=>|<=", given) and not os.path.exists(given):
        return rule_text("<rules>", utf8(given, "the text of the rules"))
    return path_of(given)


def rule_text(name: str, content: bytes) -> RuleText:
    try:
        return RuleText(name, content.decode())
    except UnicodeDecodeError:
        raise ParseError(f"{name}: rules must be in UTF-8") from None

"""Rules and a schema that are prepared once, for any number of inputs."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeAlias, Unpack, overload

from . import _native
from ._closure import Closure
from ._context import Context
from ._diff import Diff, DiffFormat
from ._errors import OptionError
from ._options import ContentOptions, GraphOptions, Options, ReadOptions, WriteOptions, layout, settings
from ._output import Output, Summary, write
from ._requests import Source
from ._sources import Input, rereadable
from ._terms import Statement, Terms, is_a
from ._verdict import Verdict, require_consistent

if TYPE_CHECKING:
    import pyoxigraph
    import rdflib

Expandable: TypeAlias = "rdflib.Graph | pyoxigraph.Store | pyoxigraph.Dataset"

WRITING_REGIME = "core"
ASKING_REGIME = "rdfs"


class MaterializeOptions(ReadOptions, WriteOptions, total=False):
    check: bool
    stream: bool
    stats: bool


class ExpandOptions(ReadOptions, GraphOptions, total=False):
    pass


class DiffOptions(ReadOptions, ContentOptions, total=False):
    pass


class Reasoner:
    """Has the package's functions as methods, with its rules compiled and its schema read and closed once.

    Without ``regime``, each method has its function's default, and `closure` has ``core``. Both defaults are then
    prepared, so a large schema is quicker with a regime. Threads may share a reasoner.
    """

    def __init__(self, *, stats: bool = False, **options: Unpack[Options]) -> None:
        self._terms = Terms()
        self._settings = replace(settings(options, WRITING_REGIME, self._terms), stats=bool(stats))
        self._regime = options.get("regime")
        self._context = Context(options)
        self._prepared: dict[tuple[str, bool], _native.Reasoner] = {}
        with self._context:
            self._native(ASKING_REGIME)
            try:
                self._native(WRITING_REGIME)
            except OptionError:
                # A rule to skip may be in one default regime alone. The methods that need the other raise this again.
                if not self._settings.skip_rule:
                    raise

    def closure(self, source: Input = (), /, *more: Input, **options: Unpack[ReadOptions]) -> Closure:
        """The input with all that follows from it, to be kept, searched, asked and updated."""
        return self._closure(WRITING_REGIME, [source, *more], options)

    @overload
    def materialize(
        self, source: Input, /, *more: Input, output: None = None, **options: Unpack[MaterializeOptions]
    ) -> str: ...
    @overload
    def materialize(
        self, source: Input, /, *more: Input, output: Output, **options: Unpack[MaterializeOptions]
    ) -> Summary: ...
    def materialize(
        self, source: Input, /, *more: Input, output: Output | None = None, **options: Unpack[MaterializeOptions]
    ) -> Summary | str:
        """See `rdfrog.materialize`. Unless the reasoner has ``stats`` too, that prepares the schema once more."""
        if options.get("stream") and options.get("check"):
            raise OptionError("check needs the whole graph, which stream does not keep")
        known = MaterializeOptions.__annotations__
        sources = self._context.sources([source, *more], self._new_terms(), options, *known)
        chosen = layout(options)
        with self._context:
            native = self._native(WRITING_REGIME, stats=bool(options.get("stats")))
            if options.get("check"):
                closure = native.closure(sources)
                require_consistent(Verdict(closure.check()))
                return write(output, lambda target: closure.write(target, chosen))
            run = native.stream if options.get("stream") else native.materialize
            return write(output, lambda target: run(sources, target, chosen))

    def expand(self, graph: Expandable, /, **options: Unpack[ExpandOptions]) -> int:
        """Adds the inferred triples to a graph, dataset or store in place, and returns their number."""
        is_rdflib = is_a(graph, "rdflib", "Graph")
        if not is_rdflib and not is_a(graph, "pyoxigraph", "Store", "Dataset"):
            raise TypeError(f"expand needs a graph, a dataset or a store, not {type(graph).__name__}")
        chosen = replace(layout(options), inferred_only=True)
        if chosen.inferred_graph is not None and not getattr(graph, "context_aware", True):
            raise OptionError("inferred_graph needs a dataset, which can hold named graphs")
        terms = self._new_terms()
        template = self._context.template(options, *GraphOptions.__annotations__)
        target: Any = graph
        if is_rdflib:
            from . import _rdflib

            source = replace(template, content=terms.statements(_rdflib.quads(graph)))
        else:
            source = replace(template, content=terms.statements(graph))
        with self._context:
            written, numbers = self._native(WRITING_REGIME).quads([source], chosen)
        if is_rdflib:
            _rdflib.add(target, terms.for_rdflib(written, mark_schema_nodes=True), numbers)
        else:
            from . import _oxigraph

            _oxigraph.add(target, terms.written(written, mark_schema_nodes=True), numbers)
        return len(numbers) // 4

    def entails(
        self,
        premise: Input,
        conclusion: Input,
        *,
        explain: bool = False,
        check: bool = False,
        **options: Unpack[ReadOptions],
    ) -> Verdict:
        """See `rdfrog.entails`."""
        sides = self._sides(premise, conclusion, options)
        with self._context:
            closure = self._native(ASKING_REGIME).closure(sides[0])
            if check:
                require_consistent(Verdict(closure.check()))
            return Verdict(closure.entails(self._consistent(sides[1]) if check else sides[1], bool(explain)))

    def equivalent(
        self, first: Input, second: Input, *, check: bool = False, **options: Unpack[ReadOptions]
    ) -> Verdict:
        """See `rdfrog.equivalent`."""
        sides = self._sides(first, second, options)
        with self._context:
            if check:
                sides = [self._consistent(side) for side in sides]
            return Verdict(self._native(ASKING_REGIME).equivalent(*sides))

    @overload
    def diff(
        self, old: Input, new: Input, *, output: None = None, to: DiffFormat, **options: Unpack[DiffOptions]
    ) -> str: ...
    @overload
    def diff(
        self, old: Input, new: Input, *, output: None = None, to: None = None, **options: Unpack[DiffOptions]
    ) -> Diff: ...
    @overload
    def diff(
        self, old: Input, new: Input, *, output: Output, to: DiffFormat | None = None, **options: Unpack[DiffOptions]
    ) -> Diff: ...
    def diff(
        self,
        old: Input,
        new: Input,
        *,
        output: Output | None = None,
        to: DiffFormat | None = None,
        **options: Unpack[DiffOptions],
    ) -> Diff | str:
        """See `rdfrog.diff`."""
        old_sources, new_sources = self._sides(old, new, options, *ContentOptions.__annotations__)
        with self._context:
            diff = Diff(self._native(WRITING_REGIME).diff(old_sources, new_sources, layout(options)))
            if output is not None:
                diff.write(output, to=to)
            return diff.write(to=to) if output is None and to is not None else diff

    def check(self, source: Input, /, *more: Input, **options: Unpack[ReadOptions]) -> Verdict:
        """Whether the input is consistent, with every clash if it is not."""
        return self._closure(ASKING_REGIME, [source, *more], options).check()

    def explain(self, source: Input, /, triple: "str | Statement", **options: Unpack[ReadOptions]) -> Verdict:
        """Whether and why a triple follows. As a string it is Turtle, and may use the prefixes of the input."""
        return self._closure(ASKING_REGIME, [source], options).explain(triple)

    def __repr__(self) -> str:
        return f"<Reasoner {self._regime}>" if self._regime else "<Reasoner>"

    def _closure(self, default_regime: str, inputs: list[Input], options: ReadOptions) -> Closure:
        terms = self._new_terms()
        sources = self._context.sources(inputs, terms, options)
        with self._context:
            return Closure(self._native(default_regime).closure(sources), self._context, terms)

    def _sides(self, first: Input, second: Input, options: ReadOptions, *other_options: str) -> list[list[Source]]:
        return [self._context.sources([side], self._new_terms(), options, *other_options) for side in (first, second)]

    def _consistent(self, sources: list[Source]) -> list[Source]:
        """Raises unless the sources are consistent, and returns them for another reading."""
        sources = [rereadable(source) for source in sources]
        require_consistent(Verdict(self._native(ASKING_REGIME).closure(sources).check()))
        return sources

    def _new_terms(self) -> Terms:
        terms = self._terms.overlay()
        if self._settings.follows_imports:
            # What an input imports is schema, and differs from one input to the next.
            terms.new_schema()
        return terms

    def _native(self, default_regime: str, *, stats: bool = False) -> _native.Reasoner:
        regime = self._regime or default_regime
        stats = stats or self._settings.stats
        if (regime, stats) not in self._prepared:
            chosen = replace(self._settings, regime=regime, stats=stats)
            self._prepared[regime, stats] = _native.Reasoner(chosen, self._context.events)
        return self._prepared[regime, stats]

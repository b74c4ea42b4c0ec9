"""What the calls of one reasoner and of its closures have in common."""

import logging
from collections.abc import Iterable, Mapping
from typing import Any

from . import _native
from ._errors import RdfWarning, placed, warn
from ._options import Options, ReadOptions, refuse_unknown, template
from ._requests import Source
from ._sources import Input, describe
from ._terms import Terms


class Context:
    """Knows how inputs are read. As a context manager, it issues the warnings and notes of the work inside."""

    def __init__(self, options: Options) -> None:
        self.is_quiet = bool(options.get("quiet"))
        self.events = _native.Events()
        self._reading = {name: value for name, value in options.items() if name in ReadOptions.__annotations__}
        self._template = template(self._reading)

    def template(self, overrides: Mapping[str, Any], *other_options: str) -> Source:
        """Any option that is neither for reading nor among the others is refused."""
        refuse_unknown(overrides, [*ReadOptions.__annotations__, *other_options])
        return template({**self._reading, **overrides}) if overrides else self._template

    def sources(
        self, inputs: Iterable[Input], terms: Terms, overrides: Mapping[str, Any], *other_options: str
    ) -> list[Source]:
        chosen = self.template(overrides, *other_options)
        return [source for given in inputs for source in describe(given, chosen, terms)]

    def __enter__(self) -> None:
        pass

    def __exit__(self, *_: object) -> None:
        events = self.events.take()
        if self.is_quiet:
            return
        # An input that is read twice, such as a schema for two regimes, has each of its faults twice.
        for note in dict.fromkeys(events["notes"]):
            logging.getLogger("rdfrog").info("%s", note)
        for fault in {fault["text"]: fault for fault in events["warnings"]}.values():
            warn(placed(RdfWarning, fault))

"""The nodes, estimators and drivers that one mission can use: built in, installed, and its own."""

from collections.abc import Iterable, Iterator, Mapping
from graphlib import CycleError, TopologicalSorter
from typing import Any

from behaviours.expression import KEYS, QUALITY_ORDER
from behaviours.leaf import Leaf
from behaviours.node import Node
from behaviours.registry import NODES
from behaviours.stairs.centring import STEERING
from behaviours.trail.guidance import GUIDANCE
from drivers.devices import DRIVERS
from drivers.files.problems import InputError, Problem, bad_input
from drivers.files.sources import Sources, named_path
from drivers.serial.plugin import PluginDriver
from estimation.ticker import Key, Ticker
from estimation.tickers import TICKERS
from executive.mission.values import Block, Text, place_of
from executive.plugins.importer import Importer
from executive.plugins.installed import installed_plugins
from executive.plugins.offers import classes_of, faults_of, name_of, place_of_class

ALLOW = "add --allow-plugins (in Python, allow_plugins=True)"
# Words that mean something else where a node's name stands, or an estimate's.
NOT_NODES = ("subtree", "for_each", "name", "do", "then", "else")
NOT_ESTIMATES = ("time", "true", "false", *QUALITY_ORDER)


class Catalogue:
    """No file is run unless it is `allowed`. `spare_nodes` serve where no other has the name."""

    def __init__(
        self,
        sources: Sources,
        allowed: bool = False,
        spare_nodes: Mapping[str, type[Node]] | None = None,
    ) -> None:
        self.sources, self._importer = sources, Importer(sources)
        self._allowed = allowed
        self.nodes: dict[str, type[Node]] = {**(spare_nodes or {}), **NODES}
        self.drivers: dict[str, type[PluginDriver]] = {}
        self.estimates: dict[str, Key[Any]] = {}
        self._tickers: dict[Key[Any], type[Ticker]] = {}
        self._built_in = {*KEYS.values(), GUIDANCE, STEERING, *(t.provides for t in TICKERS)}
        self._owners: dict[tuple[str, str], type | None] = dict.fromkeys(
            [("leaf", name) for name in (*NODES, *NOT_NODES)]
            + [("driver", name) for name in DRIVERS]
            + [("estimate", name) for name in (*NOT_ESTIMATES, *(k.name for k in self._built_in))]
        )
        # A file was not loaded, so a name that is missing may be no mistake.
        self.is_incomplete = False
        self.has_files = False
        classes, self.warnings = installed_plugins()
        self._add(classes)

    def include(self, document: Block) -> None:
        """The files under `plugins` in a mission, a robot file or a file of subtrees."""
        was_incomplete, self.is_incomplete = self.is_incomplete, True
        names, place = document.get("plugins") or [], document.key_place("plugins")
        if not isinstance(names, list) or not all(map(_is_python_file, names)):
            mend = "Write it like plugins: [creep.py]"
            raise bad_input(place_of(names, place), "expected a list of Python files", mend)
        if names and not self._allowed:
            raise InputError(*map(self._refusal, names))
        for name in names:
            classes = classes_of(self._importer.module(named_path(name, name.folder), name.place))
            if not classes:
                mend = "Derive a class from executive.api's Leaf, Ticker or Driver"
                raise bad_input(name.place, f"{name} defines no leaf, estimator or driver", mend)
            self._add(classes)
            self.has_files = True
        self.is_incomplete = was_incomplete

    def tickers(self) -> tuple[type[Ticker], ...]:
        """The plug-ins' own, in running order. Ask once every file has been included."""
        if problems := list(self._unprovided()):
            raise InputError(*problems)
        needs = {key: ticker.needs for key, ticker in self._tickers.items()}
        try:
            order = list(TopologicalSorter(needs).static_order())
        except CycleError as error:
            circle = error.args[1]
            cause = f"these estimates need one another: {', '.join(k.name for k in circle[1:])}"
            raise bad_input(place_of_class(self._tickers[circle[0]]), cause) from None
        return tuple(self._tickers[key] for key in order if key in self._tickers)

    def is_plugin(self, cls: type) -> bool:
        return cls in self._owners.values()

    def _refusal(self, name: Text) -> Problem:
        if self.sources.is_kept(named_path(name, name.folder)):
            cause = f"the recording holds a copy of {name}, which is code, so it was not loaded"
            return Problem(name.place, cause, f"If you trust whoever made the recording, {ALLOW}")
        cause = f"{name} is code, so it was not loaded"
        return Problem(name.place, cause, f"If you trust it, {ALLOW}")

    def _add(self, classes: Iterable[type]) -> None:
        problems = []
        for cls in classes:
            faults = [] if self.is_plugin(cls) else list(faults_of(cls)) or self._enter(cls)
            title = getattr(cls, "__name__", repr(cls))
            problems += [Problem(place_of_class(cls), f"{title} {c}", mend) for c, mend in faults]
        if problems:
            raise InputError(*problems)

    def _enter(self, cls: type) -> list[tuple[str, str]]:
        kind, name = "leaf" if issubclass(cls, Leaf) else "driver", name_of(cls)
        if issubclass(cls, Ticker):
            kind, name = "estimate", cls.provides.name
        if (kind, name) in self._owners:
            other = self._owners[kind, name]
            owner = f"{other.__name__} at {place_of_class(other)}" if other else "Trundle itself"
            return [(f"gives the {kind} '{name}', and {owner} has that name", "Rename it")]
        self._owners[kind, name] = cls
        if issubclass(cls, Ticker):
            self.estimates[name], self._tickers[cls.provides] = cls.provides, cls
        elif issubclass(cls, Leaf):
            self.nodes[name] = cls
        elif issubclass(cls, PluginDriver):
            self.drivers[name] = cls
        return []

    def _unprovided(self) -> Iterator[Problem]:
        for cls in filter(None, self._owners.values()):
            keys = cls.needs if issubclass(cls, Ticker) else getattr(cls, "_reads", ())
            for key in keys:
                if key not in self._built_in and key not in self._tickers:
                    name = getattr(key, "name", key)
                    mend = "List its estimator's file under 'plugins:'"
                    if ("estimate", name) in self._owners:
                        mend = "Import that estimate's key, rather than make another"
                    cause = f"{cls.__name__} needs '{name}', and nothing provides it"
                    yield Problem(place_of_class(cls), cause, mend)


def _is_python_file(name: object) -> bool:
    return isinstance(name, Text) and name.lower().endswith(".py") and "\0" not in name

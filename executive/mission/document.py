"""YAML as text, lists and mappings that remember where they were written.

Scalars stay text until a setting's type reads them, so `no`, `010` and `1:30` hold no surprises.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, Self

import yaml

from drivers.files.problems import InputError, Place, Problem, bad_input
from drivers.files.sources import Sources
from drivers.files.text import decode

DEEPEST = 100
MOST_VALUES = 200_000  # with aliases written out
NULLS = ("", "~", "null", "Null", "NULL")
# A no-break space looks like any other, and comes along when text is pasted from a web page.
LOOKALIKES = {0xA0: " ", 0x202F: " "}


class Text(str):
    """`folder` is what a path in it is relative to. A `final` text has had its $names replaced."""

    place: Place
    folder: Path
    final: bool

    def __new__(cls, value: str, place: Place, folder: Path, final: bool = False) -> Self:
        text = super().__new__(cls, value)
        text.place, text.folder, text.final = place, folder, final
        return text


class Items(list[Any]):
    def __init__(self, place: Place, *items: Any) -> None:
        super().__init__(items)
        self.place = place


class Block(dict[str, Any]):
    def __init__(self, place: Place, entries: dict[str, Any] | None = None) -> None:
        super().__init__(entries or {})
        self.place = place

    def key_place(self, key: object) -> Place:
        return place_of(next((known for known in self if known == key), None), self.place)

    def without(self, *keys: str) -> "Block":
        return Block(self.place, {key: value for key, value in self.items() if key not in keys})


def place_of(value: object, otherwise: Place) -> Place:
    return value.place if isinstance(value, Text | Items | Block) else otherwise


def read_document(path: Path, sources: Sources, named_at: Place) -> Block:
    document = parse_yaml(decode(sources.read(path, named_at), str(path)), str(path), path.parent)
    if not isinstance(document, Block):
        cause = "the file is empty" if document is None else "expected keys with values"
        raise bad_input(place_of(document, Place(str(path), 1)), cause, "Begin with 'name:'")
    return document


def parse_yaml(text: str, name: str, folder: Path) -> Any:
    try:
        events = yaml.parse(text.translate(LOOKALIKES), Loader=yaml.SafeLoader)
        return _Builder(events, name, folder).document()
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        place = Place(name, mark.line + 1, mark.column + 1) if mark else Place(name)
        has_tab = "\\t" in str(error.problem)
        mend = "Indent with spaces" if has_tab else "Check the indents, brackets and quotes"
        raise bad_input(place, f"this is not YAML: {error.problem}", mend) from None
    except yaml.reader.ReaderError as error:
        place = Place(name, text.count("\n", 0, error.position) + 1)
        raise bad_input(place, "there is a control character here", "Delete it") from None


class _Builder:
    def __init__(self, events: Iterator[Any], name: str, folder: Path) -> None:
        self._events, self._name, self._folder = events, name, folder
        self._anchors: dict[str, tuple[Any, int, int]] = {}
        self._count = self._deepest = 0
        self._problems: list[Problem] = []

    def document(self) -> Any:
        result = None
        for event in self._events:
            if isinstance(event, yaml.DocumentStartEvent):
                value = self._value(next(self._events), 0)
                if result is not None and value is not None:
                    raise bad_input(self._place(event), "a second document begins", "Remove it")
                result = result if value is None else value
        if self._problems:
            raise InputError(*self._problems)
        return result

    def _place(self, event: Any) -> Place:
        return Place(self._name, event.start_mark.line + 1, event.start_mark.column + 1)

    def _grow(self, count: int, depth: int, place: Place) -> None:
        self._count += count
        self._deepest = max(self._deepest, depth)
        if depth > DEEPEST:
            raise bad_input(place, f"this is nested more than {DEEPEST} deep", "Use subtrees")
        if self._count > MOST_VALUES:
            raise bad_input(place, f"the file comes to more than {MOST_VALUES} values")

    def _value(self, event: Any, depth: int) -> Any:
        place = self._place(event)
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise bad_input(place, f"there is no complete &{event.anchor} above this")
            value, count, height = self._anchors[event.anchor]
            self._grow(count, depth + height, place)
            return value
        if event.tag not in (None, "!", "tag:yaml.org,2002:str"):
            raise bad_input(place, f"the tag {event.tag} is not supported", "Remove it")
        before, deepest, self._deepest = self._count, self._deepest, 0
        self._grow(1, depth, place)
        if isinstance(event, yaml.ScalarEvent):
            is_null = not event.style and event.value in NULLS
            value = None if is_null else Text(event.value, place, self._folder)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = Items(place, *self._members(depth))
        else:
            value = self._block(place, depth)
        if event.anchor:
            self._anchors[event.anchor] = (value, self._count - before, self._deepest - depth)
        self._deepest = max(self._deepest, deepest)
        return value

    def _members(self, depth: int) -> list[Any]:
        members = []
        while not isinstance(event := next(self._events), yaml.CollectionEndEvent):
            members.append(self._value(event, depth + 1))
        return members

    def _block(self, place: Place, depth: int) -> Block:
        members, block = self._members(depth), Block(place)
        for key, value in zip(members[::2], members[1::2], strict=True):
            if not isinstance(key, Text):
                self._problems.append(Problem(place_of(key, place), "a key must be a word"))
            elif key in block:
                cause = f"'{key}' is already given on line {block.key_place(key).line}"
                self._problems.append(Problem(key.place, cause, "Remove one of them"))
            else:
                block[key] = value
        merged = block.pop("<<", [])
        for source in merged if isinstance(merged, list) else [merged]:
            if not isinstance(source, Block):
                raise bad_input(place_of(source, place), "only keys with values can be merged")
            block.update({key: value for key, value in source.items() if key not in block})
        return block

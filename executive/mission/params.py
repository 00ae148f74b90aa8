"""Parameters: `$name` in a mission, and `--set name=value` on the command line."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from drivers.files.problems import Place, bad_input, suggest
from executive.mission.document import MOST_VALUES, Block, Items, Text, parse_yaml, place_of

REFERENCE = re.compile(r"\$(?:\$|\{(\w+)\}|([A-Za-z_]\w*))")
LONGEST_TEXT = 10_000  # characters; parameters made of parameters can otherwise double and double

Scope = Mapping[str, Any]


def substituted(value: Any, scope: Scope) -> Any:
    """A lone `$name` may stand for a list or a mapping; within other text, for text. `$$` is $."""
    if isinstance(value, Block):
        return Block(value.place, {key: substituted(item, scope) for key, item in value.items()})
    if isinstance(value, Items):
        return Items(value.place, *(substituted(item, scope) for item in value))
    if not isinstance(value, Text) or value.final:
        return value
    if (lone := REFERENCE.fullmatch(value)) and lone[0] != "$$":
        return _looked_up(lone, value, scope)

    def text_for(reference: re.Match[str]) -> str:
        found = "$" if reference[0] == "$$" else _looked_up(reference, value, scope)
        if not isinstance(found, str):
            raise bad_input(value.place, f"{reference[0]} is not text, so it must stand alone")
        return found

    text, folder = REFERENCE.sub(text_for, value), value.folder
    if len(text) > LONGEST_TEXT:
        raise bad_input(value.place, f"this comes to more than {LONGEST_TEXT} characters")
    if (leading := REFERENCE.match(value)) and leading[0] != "$$":
        folder = _looked_up(
            leading, value, scope
        ).folder  # A path starts where its start was named.
    return Text(text, value.place, folder, final=True)


def scope_of(declared: Any, given: Scope, outer: Scope, place: Place) -> dict[str, Any]:
    """Declared parameters with their defaults, which may use those above them."""
    if not isinstance(declared, Block | None):
        raise bad_input(place_of(declared, place), "params must be names with default values")
    declared = declared or Block(place)
    for name in given:
        if name not in declared:
            mend = suggest(name, declared) or "Declare it under 'params:'"
            raise bad_input(place_of(name, place), f"there is no parameter '{name}'", mend)
    scope = dict(outer)
    for name, default in declared.items():
        scope[name] = given[name] if name in given else substituted(default, scope)
        if scope[name] is None:
            raise bad_input(place, f"the parameter '{name}' has no value", "Give it one")
        if _size(scope[name], MOST_VALUES) > MOST_VALUES:
            raise bad_input(place, f"the parameter '{name}' comes to too many values")
    return scope


def parse_overrides(assignments: Sequence[str]) -> dict[str, Any]:
    """Paths in them are relative to the working folder."""
    overrides: dict[str, Any] = {}
    for assignment in assignments:
        name, equals, text = assignment.partition("=")
        place = Place(f"--set {assignment}")
        if not equals or not name.strip() or not text.strip():
            raise bad_input(place, "expected name=value", "Write it like --set speed=0.8")
        is_structure = text.lstrip()[0] in "[{"
        value = (
            parse_yaml(text, place.file, Path())
            if is_structure
            else Text(text, place, Path(), True)
        )
        overrides[Text(name.strip(), place, Path())] = substituted(value, {})
    return overrides


def _looked_up(reference: re.Match[str], text: Text, scope: Scope) -> Any:
    name = reference[1] or reference[2]
    if name not in scope:
        mend = suggest(name, scope) or "Declare it under 'params:', or write $$ for a dollar sign"
        raise bad_input(text.place, f"there is no parameter '{name}'", mend)
    return scope[name]


def _size(value: Any, limit: int) -> int:
    size, pending = 0, [value]
    while pending and size <= limit:
        item = pending.pop()
        size += 1
        pending += (
            item.values() if isinstance(item, dict) else item if isinstance(item, list) else ()
        )
    return size

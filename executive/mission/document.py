"""YAML as text, lists and mappings that remember where they were written.

Scalars stay text until a setting's type reads them, so `no`, `010` and `1:30` hold no surprises.
"""

import re
from pathlib import Path
from typing import Any

import yaml

from drivers.files.problems import InputError, Place, Problem, bad_input
from drivers.files.sources import Sources
from drivers.files.text import decode
from executive.mission import typing_slips
from executive.mission.values import (
    DEEPEST,
    USE_A_FILE,
    BeyondLimit,
    Block,
    check_bulk,
    place_of,
)
from executive.mission.yaml_builder import Builder

LONGEST_DOCUMENT = 4_000_000  # characters; a mission of 10,000 nodes has a tenth of this


def read_document(
    path: Path, sources: Sources, named_at: Place, problems: list[Problem] | None = None
) -> Block:
    text = decode(sources.read(path, named_at), str(path))
    document = parse_yaml(text, str(path), path.parent, problems)
    if not isinstance(document, Block):
        cause = "the file is empty" if document is None else "expected keys with values"
        raise bad_input(place_of(document, Place(str(path), 1)), cause, "Begin with 'name:'")
    return document


def parse_yaml(text: str, name: str, folder: Path, problems: list[Problem] | None = None) -> Any:
    """Given `problems`, it adds to them the mistakes that it can read past."""
    if len(text) > LONGEST_DOCUMENT:
        cause = f"the file has more than {LONGEST_DOCUMENT} characters"
        raise BeyondLimit(Problem(Place(name, 1), cause, USE_A_FILE))
    document, found = _parsed(typing_slips.tidied(text), name, folder)
    if problems is not None:
        problems.extend(found)
    elif mistakes := [problem for problem in found if not problem.kind]:
        raise InputError(*mistakes)
    return document


def _parsed(text: str, name: str, folder: Path) -> tuple[Any, list[Problem]]:
    """libyaml is ten times as quick. PyYAML's own parser has the last word on what it refuses."""
    if yaml.__with_libyaml__:
        try:
            return Builder(yaml.parse(text, Loader=yaml.CSafeLoader), text, name, folder).document()
        except (yaml.YAMLError, UnicodeError) as error:
            # libyaml looks ahead through a run of brackets, and meets its own limit before ours.
            if isinstance(error, yaml.MarkedYAMLError) and "nesting depth" in str(error.problem):
                check_bulk(0, DEEPEST + 1, _place_of(error, name))
    text = typing_slips.without_inner_tabs(text) if "\t" in text else text
    try:
        return Builder(yaml.parse(text, Loader=yaml.SafeLoader), text, name, folder).document()
    except yaml.MarkedYAMLError as error:
        place = _place_of(error, name)
        line = "".join(text.split("\n")[place.line - 1 : place.line])
        mend = typing_slips.mend_for_syntax(str(error.problem), line)
        if (opened := error.context_mark) and re.search("flow [sm]|quoted", str(error.context)):
            mend += f"; one opens on line {opened.line + 1}" * (opened.line + 1 != place.line)
        raise bad_input(place, f"this is not YAML: {error.problem}", mend) from None
    except yaml.reader.ReaderError as error:
        before = text[: error.position].split("\n")
        place = Place(name, len(before), len(before[-1]) + 1)
        raise bad_input(place, "there is a control character here", "Delete it") from None


def _place_of(error: yaml.MarkedYAMLError, name: str) -> Place:
    mark = error.problem_mark or error.context_mark
    return Place(name, mark.line + 1, mark.column + 1) if mark else Place(name, 1)

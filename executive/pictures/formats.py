"""Chooses a tree's picture by the name of the file."""

from collections.abc import Callable, Mapping
from pathlib import Path

from drivers.files.atomic import write_text
from drivers.files.problems import Place, bad_input
from executive.pages.page import tree_page
from executive.pictures.diagram import as_dot, as_mermaid
from executive.pictures.outline import Outline
from executive.pictures.svg import as_svg
from executive.pictures.text import as_text

FORMATS: dict[str, Callable[[str, Mapping[str, Outline]], str]] = {
    ".txt": as_text,
    ".svg": as_svg,
    ".html": tree_page,
    ".dot": as_dot,
    ".mmd": as_mermaid,
}


def write_picture(path: Path, name: str, trees: Mapping[str, Outline]) -> None:
    draw = FORMATS.get(path.suffix.lower())
    if draw is None:
        mend = f"End the name with one of {', '.join(FORMATS)}"
        raise bad_input(Place(f"-o {path}"), "cannot tell the format from this name", mend)
    write_text(path, draw(name, trees))

"""Checks on the files that a command is about to write."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from drivers.files.atomic import check_writable
from drivers.files.problems import Place, bad_input
from drivers.files.sources import at_home


def check_outputs(outputs: Mapping[str, Path | None], in_use: Iterable[str | Path]) -> None:
    """`outputs` are by option. None may be the same file as another, or as one in use."""
    taken = {at_home(Path(name)).resolve() for name in in_use}
    for option, path in outputs.items():
        if path is None:
            continue
        place = Place(f"{option} {path}")
        check_writable(path, place)
        if path.resolve() in taken:
            raise bad_input(place, "this would overwrite a file that is in use", "Use another name")
        taken.add(path.resolve())

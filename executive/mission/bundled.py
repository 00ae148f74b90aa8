"""Finding a mission, robot or world by its bundled name or by its path."""

from pathlib import Path
from typing import Literal

from drivers.files.problems import Place, bad_input, suggest
from drivers.files.sources import BUNDLED, Sources, bundled_folder, named_path, tidy

Kind = Literal["mission", "robot", "world"]
FOLDERS: dict[Kind, str] = {"mission": ".", "robot": "robots", "world": "worlds"}


def bundled(kind: Kind) -> dict[str, Path]:
    files = sorted((bundled_folder() / FOLDERS[kind]).glob("*.yaml"))
    return {file.stem: BUNDLED / FOLDERS[kind] / file.name for file in files}


def locate(kind: Kind, name: str, folder: Path, sources: Sources, named_at: Place) -> Path:
    """A file of that name outranks a bundled one."""
    path = named_path(name, folder)
    if found := sources.first_of(path, tidy(BUNDLED / FOLDERS[kind] / f"{name}.yaml")):
        return found
    if path.suffix or "/" in name:
        return path
    cause = f"there is no bundled {kind} or file called '{name}'"
    raise bad_input(named_at, cause, suggest(name, bundled(kind)))

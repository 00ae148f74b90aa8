"""Settings that name landmarks files."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from pydantic import PlainValidator, ValidationInfo

from behaviours.trail.files import NamedTrail, files_of
from estimation.geometry.trail import Trail
from estimation.tag_along.walk_files import SUFFIX, parse_walk


@dataclass(frozen=True, eq=False)
class NamedWalk(NamedTrail):
    snapshots: tuple[bytes, ...]


def _walk(name: object, info: ValidationInfo) -> NamedWalk:
    path, data = files_of(info).contents(name)
    walk = parse_walk(data, path)
    return NamedWalk(path, Trail.through(walk.path.tolist()), tuple(walk.snapshots))


def _output(name: object, info: ValidationInfo) -> Path:
    if isinstance(name, str) and not name.lower().endswith(SUFFIX):
        raise ValueError(f"end the name with {SUFFIX}")
    return files_of(info).output(name)


WalkFile = Annotated[NamedWalk, PlainValidator(_walk, json_schema_input_type=str)]
WalkOutput = Annotated[Path, PlainValidator(_output, json_schema_input_type=str)]

"""The trails and maps that a mission names."""

import os
from pathlib import Path
from typing import NamedTuple, TypeVar

from behaviours.trail.files import NamedTrail
from drivers.files.atomic import check_writable
from drivers.files.problems import Place, bad_input
from drivers.files.sources import BUNDLED, Sources, at_home, named_path
from estimation.geometry.area import Area
from estimation.geometry.beacon_map import BeaconMap, parse_beacons
from estimation.geometry.fence_files import fence_in
from estimation.geometry.frames import Origin
from estimation.geometry.lawn import Lawn
from estimation.geometry.lawn_files import lawn_in
from estimation.geometry.route_files import file_and_choice, read_drawing
from estimation.geometry.trail import Trail
from estimation.geometry.trail_files import check_trail_format, read_points, read_trail
from estimation.geometry.wall_map import WallMap, parse_walls
from executive.mission.values import Text
from executive.plugins.catalogue import Catalogue

Read = TypeVar("Read", Trail, Lawn, Area)


class Use(NamedTuple):
    """A file that is read before the run. `is_late` if the robot has recorded to it by then."""

    file: Path
    choice: str
    purpose: str
    place: Place
    is_late: bool


class MissionFiles:
    """`writes` is false for a replay or a sweep, which need no folder to write in."""

    def __init__(self, sources: Sources, writes: bool, catalogue: Catalogue | None = None) -> None:
        self.sources, self._writes = sources, writes
        self.catalogue = catalogue or Catalogue(sources)
        self.notes: list[str] = []
        self.origins: list[tuple[Origin, Place]] = []
        self.outputs: dict[Path, Place] = {}
        self.uses: list[Use] = []
        self._trails: dict[Path, Trail] = {}
        self._recorded: dict[Path, str] = {}

    def next_robot(self) -> None:
        """A robot can follow a trail that it records itself, but not one that a teammate does."""
        self._recorded = {}

    def trail(self, name: object) -> NamedTrail:
        text = _file_name(name)
        if _output_path(text) in self._recorded:
            return NamedTrail(_output_path(text), None)
        path = self._used(text, "trail")
        if path not in self._trails:
            self._trails[path] = self._noted(read_trail(path, self.sources, text.place), text)
        return NamedTrail(path, self._trails[path])

    def points(self, name: object) -> Trail:
        text = _file_name(name)
        return self._noted(read_points(self._used(text, "points"), self.sources, text.place), text)

    def lawn(self, name: object) -> Lawn:
        text = _file_name(name)
        drawing, choice = read_drawing(self._used(text, "lawn"), self.sources, text.place)
        return self._noted(lawn_in(drawing, choice), text)

    def contents(self, name: object) -> tuple[Path, bytes]:
        path = self._used(text := _file_name(name), "walk")
        return path, self.sources.read(path, text.place)

    def trail_output(self, name: object) -> Path:
        text = _file_name(name)
        check_trail_format(_output_path(text), text.place)
        return self.output(text)

    def output(self, name: object) -> Path:
        text = _file_name(name)
        path = _output_path(text)
        if path in self.outputs and path not in self._recorded:
            raise bad_input(text.place, f"another robot records to {path}", "Use another name")
        if self._writes:
            check_writable(path, text.place)
        self.outputs.setdefault(path, text.place)
        self._recorded[path] = real_path(path)
        return path

    def area(self, name: Text) -> Area:
        drawing, choice = read_drawing(self._used(name, "fence"), self.sources, name.place)
        return self._noted(fence_in(drawing, choice), name)

    def beacons(self, name: Text) -> BeaconMap:
        path = self._used(name, "beacons")
        beacons = parse_beacons(self.sources.read(path, name.place), str(path))
        self.origins += [(beacons.origin, name.place)] if beacons.origin else []
        return beacons

    def walls(self, name: Text) -> WallMap:
        path = self._used(name, "walls")
        return parse_walls(self.sources.read(path, name.place), str(path))

    def _used(self, name: Text, purpose: str) -> Path:
        path = _input_path(name)
        file, choice = file_and_choice(path, self.sources)
        is_late = real_path(file) in self._recorded.values()
        self.uses.append(Use(file, choice, purpose, name.place, is_late))
        return path

    def _noted(self, read: Read, name: Text) -> Read:
        notes = (f"{_input_path(name)}: {note}" for note in read.notes)
        self.notes += [note for note in notes if note not in self.notes]
        self.origins += [(read.origin, name.place)] if read.origin else []
        return read


def real_path(path: Path) -> str:
    """The same for every spelling of a file's name, and through links."""
    return os.path.realpath(at_home(path))


def _file_name(name: object) -> Text:
    if not isinstance(name, Text) or not name.strip() or "\0" in name:
        raise ValueError("expected the name of a file")
    return name


def _input_path(name: Text) -> Path:
    return named_path(name, name.folder)


def _output_path(name: Text) -> Path:
    """A bundled mission writes in the working folder, not in the installed package."""
    path = _input_path(name)
    return path.relative_to(BUNDLED) if path.is_relative_to(BUNDLED) else at_home(path)

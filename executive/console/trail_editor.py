"""The mission's trails, for editing in the site's frame. A browser never names a path."""

import hashlib
from dataclasses import replace
from pathlib import Path

from behaviours.trail.follow_trail import FollowTrail
from drivers.files.atomic import write_bytes
from drivers.files.problems import Place, bad_input
from drivers.files.sources import BUNDLED, Sources, at_home
from drivers.readings import TrailPoint
from estimation.geometry.frames import Origin
from estimation.geometry.route_files import read_drawing
from estimation.geometry.trail import Trail
from estimation.geometry.trail_files import (
    SHORTEST_TRAIL,
    WRITERS,
    check_trail_output,
    previous_version_of,
    read_trail,
    write_trail,
)
from executive.mission.mission import Mission
from executive.recording.encoding import Data

MOST_POINTS = 20_000


class TrailEditor:
    def __init__(self, mission: Mission) -> None:
        plans = (plan for member in mission.members.values() for plan in member.plan.walk())
        followed = [
            p.settings.trail.path for p in plans if isinstance(p.settings, FollowTrail.Settings)
        ]
        self._paths = list(dict.fromkeys([*followed, *sorted(mission.outputs)]))
        self._origin, self._outputs = mission.origin, mission.outputs
        self._is_surveyed = all(m.setup.first_fix_at is None for m in mission.members.values())
        self._saved: set[Path] = set()

    def names(self) -> list[str]:
        return [path.name for path in self._paths]

    def load(self, number: int) -> Data:
        trail, version = self._read(number)
        trail = trail.placed_on(self._frame_of(trail))
        points = [[*(round(v, 4) for v in p[:3]), *p[3:]] for p in trail]
        return {"points": points, "version": version, "saves_to": str(self._target(number))}

    def save(self, number: int, points: list[TrailPoint], version: str, running: bool) -> Data:
        target = self._target(number)
        place = Place(str(target))
        if running and target in self._outputs:
            raise bad_input(
                place, "the mission records to this file", "Save it when the run has ended"
            )
        old, current = self._read(number)
        if version != current:
            raise bad_input(place, "it has changed since it was opened", "Open it again")
        trail = Trail.of(points, self._frame_of(old))
        if trail.length < SHORTEST_TRAIL:
            raise bad_input(place, "all its points are in one place")
        check_trail_output(target, place)
        if target.exists() and target not in self._saved:
            write_bytes(previous_version_of(target), target.read_bytes())
        write_trail(
            target, trail.placed_on(old.origin) if old.origin else replace(trail, origin=None)
        )
        self._saved.add(target)
        return self.load(number)

    def _frame_of(self, trail: Trail) -> Origin:
        """A robot that chooses its own origin records it with the trail."""
        return self._origin if self._is_surveyed else trail.origin or self._origin

    def _target(self, number: int) -> Path:
        """A file that is bundled, or holds more than we would write, is left beside its edit."""
        path = self._paths[number]
        if path.is_relative_to(BUNDLED):
            return Path(f"{path.stem}.edited.csv")
        if path.suffix.lower() in WRITERS and not _holds_areas(path):
            return at_home(path)
        track = path.suffix.partition("#")[2]
        return at_home(path).with_name(f"{path.stem}{'-' * bool(track)}{track}.edited.csv")

    def _read(self, number: int) -> tuple[Trail, str]:
        sources, target = Sources(), self._target(number)
        path = target if target in self._saved else self._paths[number]
        if path in self._outputs and not path.exists():
            raise bad_input(Place(str(path)), "nothing has been recorded yet")
        trail = read_trail(path, sources)
        if len(trail) > MOST_POINTS:
            mend = "Thin it with `trundle trail resample`"
            raise bad_input(Place(str(path)), f"it has over {MOST_POINTS} points", mend)
        return trail, hashlib.sha256(b"".join(sources.used.values())).hexdigest()


def _holds_areas(path: Path) -> bool:
    """Saving the trail alone would delete a fence or a keep-out zone."""
    if not at_home(path).is_file():
        return False
    return (
        sum(shape.kind != "points" for shape in read_drawing(path, Sources(), None)[0].shapes) > 1
    )

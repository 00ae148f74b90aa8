"""What the tickers of a tag-along pass to one another, and to the vision."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from drivers.readings import LandmarkMatch, LandmarksSeen
from estimation.estimates import Pose
from estimation.tag_along.rotations import Array
from estimation.ticker import Key

SAME_MOMENT = 0.04  # s
JOINED = b"joined"  # The parcel by which a robot says that it has found the walker's landmarks.

Sighting = TypeVar("Sighting", LandmarkMatch, LandmarksSeen)


class Stance(NamedTuple):
    """The IMU's place and axes, in the frame in which it was switched on."""

    t: float
    place: Array
    axes: Array


@dataclass(frozen=True, slots=True, eq=False)
class VisualOdometry:
    """The body's origin as of the last picture. `recent` leads up to then, and is not a copy.

    It has been `blind_for` so long, and may have strayed by `blind_sigma` in that time. `doubted`
    says that the front pair's last step was not believed. `axes_now` and `rate` are as of the
    latest gyro sample, at `gyro_t`.
    """

    t: float
    x: float
    y: float
    z: float
    heading: float
    speed: float
    distance: float
    blind_for: float
    blind_sigma: float
    doubted: bool
    gyro_t: float
    axes_now: Array = field(repr=False)
    rate: Array = field(repr=False)
    recent: Sequence[Stance] = field(repr=False)

    def at(self, t: float) -> Stance | None:
        nearest = min(self.recent, key=lambda stance: abs(stance.t - t))
        return nearest if abs(nearest.t - t) < SAME_MOMENT else None

    def take_due(self, waiting: list[Sighting]) -> list[tuple[Sighting, Stance]]:
        """Takes from the list those that it has caught up with. One that is too old is dropped."""
        until = self.t + SAME_MOMENT / 4
        due = [(each, then) for each in waiting if each.t <= until and (then := self.at(each.t))]
        waiting[:] = [each for each in waiting if each.t > until]
        return due


@dataclass(frozen=True, slots=True, eq=False)
class Briefing:
    """`pose` is None until the frames are joined. The first `count` of `snapshots` are the
    walker's parcels; a new list is another walk."""

    odometry: VisualOdometry
    pose: Pose | None
    snapshots: Sequence[bytes]
    count: int


@dataclass(frozen=True, slots=True)
class Leading:
    """`lead` says so in each cycle in which the wearer is to be followed."""

    t: float


LEADING = Key("leading", Leading)
VISUAL_ODOMETRY = Key("visual_odometry", VisualOdometry)
BRIEFING = Key("briefing", Briefing)

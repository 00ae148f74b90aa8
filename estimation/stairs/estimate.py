"""What the blackboard holds of the stairs."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from estimation.ticker import Key


class YawFix(NamedTuple):
    """The turn about the vertical that would make the attitude agree with a sighting."""

    error: float
    sigma: float


@dataclass(frozen=True, slots=True)
class Stairs:
    """The flight that the robot faces, is on, or has just come up. Distances are from its centre
    of mass, about which it turns. What is not known is NaN.

    It `is_ahead` until it is mounted. `past_top` is from the last edge that was crested, and
    goes on counting while the next flight is approached.

    `heading` is anticlockwise from straight up the flight. `offset` is to the left of the middle,
    and `log_ratio` is ln(dL/dR). The steps go on for at least `to_top`, and the camera sees
    something on them at `blocked`. Only a flight whose steps the camera has `counted` is sure to
    be one before the robot is on it. `age` is the time since either sensor made it out; the
    camera is `watching` while its pictures arrive. `fruitless` is how far the tracks have run
    since anything in sight last moved. The `room`s are the laser's.
    """

    t: float
    found: bool = False
    is_ahead: bool = False
    counted: bool = False
    on_flight: bool = False
    heading: float = math.nan
    offset: float = math.nan
    log_ratio: float = math.nan
    width: float = math.nan
    rise: float = math.nan
    slope: float = math.nan
    to_foot: float = math.nan
    to_top: float = math.nan
    past_top: float = math.nan
    blocked: float = math.inf
    age: float = math.inf
    camera_confidence: float = 0.0
    laser_confidence: float = 0.0
    watching: bool = False
    camera_guides: bool = False
    fruitless: float = 0.0
    room_ahead: float = math.nan
    room_left: float = math.nan
    room_right: float = math.nan
    yaw_fixes: tuple[YawFix, ...] = field(default=(), repr=False, compare=False)


STAIRS = Key("stairs", Stairs)

"""One flight, carried along by dead reckoning between sightings."""

import cmath
import math
from collections import deque
from statistics import median

from drivers.units import DEGREE
from estimation.geometry.frames import wrapped
from estimation.stairs.estimate import YawFix
from estimation.stairs.sighting import Sighting

DIRECTION_WALK = 0.2 * DEGREE  # rad/√s; flights are not quite straight, nor their walls
GATE = 4.0  # standard deviations
NARROWEST_GATE = 3 * DEGREE
MOST_REFUSALS = 6  # in a row, after which it is the memory that is wrong
SAME_HEADING = 12 * DEGREE
SAME_PLACE = 0.45  # m
SAME_WALL = 0.3  # m
SURE, UNSURE = 0.5, 0.3  # the share of an error that a laser's or a camera's distance mends
SHAPE_MEMORY = 7  # sightings
BLOCK_MEMORY = 4  # pictures; one that shows nothing does not clear the way
SLOPE_MEMORY = 0.3  # m
NEAREST_SIDE = 0.02  # m; keeps the logarithm finite


class Flight:
    """`direction` is the yaw that faces straight up it. `along` is level, from its foot, and so
    is `wall_at`, where the laser last met something high up ahead.

    A sighting's `lever` is where its sensor was from the robot's centre now, in the flight's frame.
    """

    def __init__(self, yaw: float, first: Sighting) -> None:
        self.direction, self._variance = yaw - first.heading, first.sigma**2
        self.along = self.offset = self.width = self.rise = self.slope = math.nan
        self.to_top = self.wall_at = math.nan
        self.is_climbed = False
        self._blocks: deque[float] = deque(maxlen=BLOCK_MEMORY)
        self.counts = self._widths = self._refusals = 0
        self._has_laser_width, self._climbed = False, 0.0
        self._shapes: deque[tuple[float, float]] = deque(maxlen=SHAPE_MEMORY)

    @property
    def log_ratio(self) -> float:
        if math.isnan(self.offset + self.width):
            return math.nan
        left, right = (max(self.width / 2 + y, NEAREST_SIDE) for y in (-self.offset, self.offset))
        return math.log(left / right)

    @property
    def blocked(self) -> float:
        return min(self._blocks, default=math.inf) - self._climbed

    def see_block(self, distance: float) -> None:
        self._blocks.append(self._climbed + distance)

    def advance(self, dt: float, travel: float, yaw: float, nose_up: float) -> None:
        """`travel` is level."""
        step = cmath.rect(travel, yaw - self.direction)
        self.along += step.real
        self.offset += step.imag
        self.to_top -= step.real / math.cos(nose_up)
        self._climbed += step.real / math.cos(nose_up)
        self._variance += DIRECTION_WALK**2 * dt

    def feel_slope(self, travel: float, nose_up: float) -> None:
        if math.isnan(self.slope):
            self.slope = nose_up
        elif not self.counts:
            self.slope += (nose_up - self.slope) * min(abs(travel) / SLOPE_MEMORY, 1.0)

    def is_same(self, yaw: float, sighting: Sighting, lever: complex) -> bool:
        """Of a sighting from the floor."""
        apart = abs(self.along + lever.real + (sighting.foot or 0.0))
        turned = abs(wrapped(yaw - self.direction - sighting.heading))
        return turned < SAME_HEADING and apart < SAME_PLACE and not self.is_climbed

    def ends_at(self, yaw: float, room_ahead: float) -> bool:
        """Whether what is ahead is the wall that was seen from below, and so is not a riser."""
        is_faced = abs(wrapped(yaw - self.direction)) < SAME_HEADING
        return is_faced and abs(self.along + room_ahead - self.wall_at) < SAME_WALL

    def gives_way(self, to_camera: bool) -> bool:
        """Steps that were counted stand against any face that the laser sees, and against the
        camera too until it has said otherwise about as often."""
        self._refusals += to_camera
        return to_camera and self._refusals >= min(self.counts, MOST_REFUSALS)

    def take_heading(self, yaw: float, sighting: Sighting) -> YawFix | None:
        """The error is shared: the first sightings fix the flight, and later ones the attitude.

        None if the sighting is refused.
        """
        error = wrapped(sighting.heading - (yaw - self.direction))
        spread = self._variance + sighting.sigma**2
        if abs(error) > max(GATE * math.sqrt(spread), NARROWEST_GATE):
            self._refusals += 1
            if self._refusals < MOST_REFUSALS:
                return None
            self.direction, self._variance, error = self.direction - error, sighting.sigma**2, 0.0
        share = self._variance / spread
        if sighting.rise or sighting.foot is None or not self.counts:
            self._refusals = 0
        self.direction -= share * error
        self._variance *= 1 - share
        return YawFix((1 - share) * error, math.sqrt(spread))

    def take_sides(self, sighting: Sighting, lever: complex, by_laser: bool) -> None:
        """The laser's are far better, so the camera's width counts only until there is one."""
        left, right, width = sighting.left, sighting.right, sighting.width
        is_metric = by_laser or (sighting.foot is not None and not self._has_laser_width)
        if width and abs(width - self.width) > SAME_PLACE and sighting.foot is None:
            # One side is a doorway, or something beyond a balustrade.
            assert left is not None and right is not None
            here = self.offset + lever.imag
            is_left_true = abs(self.width / 2 - here - left) < abs(self.width / 2 + here - right)
            left, right = (left, None) if is_left_true else (None, right)
        elif width and (is_metric or not self._widths):
            is_first = by_laser and not self._has_laser_width
            self._widths = 1 if is_first else min(self._widths + 1, SHAPE_MEMORY)
            self._has_laser_width |= by_laser
            self.width = _towards(self.width, width, 1 / self._widths)
        if left is not None and right is not None:
            offset = (right - left) / 2
        elif left is not None:
            offset = self.width / 2 - left
        elif right is not None:
            offset = right - self.width / 2
        else:
            return
        self.offset = _towards(self.offset, offset - lever.imag, SURE if by_laser else UNSURE)

    def take_shape(self, sighting: Sighting, lever: complex) -> None:
        if sighting.rise and sighting.run:
            self.counts += 1
            self._shapes.append((sighting.rise, math.atan2(sighting.rise, sighting.run)))
            self.rise, self.slope = map(median, zip(*self._shapes, strict=True))
        if sighting.foot is not None and (sighting.rise or not self.counts):
            share = 1.0 if self.counts == 1 else SURE
            self.along = _towards(self.along, -sighting.foot - lever.real, share)


def _towards(value: float, target: float, share: float) -> float:
    return target if math.isnan(value) else value + share * (target - value)

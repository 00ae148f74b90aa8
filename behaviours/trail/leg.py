"""A stretch of trail that is driven without stopping: smoothed, with a speed for every place."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from drivers.robot import Base
from estimation.geometry.frames import Points

Array = NDArray[np.float64]

SAMPLE_SPACING = 0.05  # m
# The plan uses only a share of what the base can do, and leaves the rest for corrections.
BRAKING_SHARE = 0.5
TURN_RATE_SHARE = 0.7
SIDEWAYS_ACCELERATION = 1.2  # m/s²
TURN_ACCELERATION = 2.5  # rad/s²
STEERING_TIME = 0.6  # s that steered wheels are given to go from straight to full lock
REVERSE_SPEED = 0.5  # m/s; the laser faces forwards
STEERING_RATE_SHARE = 0.7
CREEP_SPEED = 0.04  # m/s


class Place(NamedTuple):
    """`heading` and `curvature` are those of the direction of travel."""

    x: float
    y: float
    heading: float
    curvature: float
    speed: float


@dataclass(frozen=True, eq=False)
class Leg:
    """Covers the stations `first` to `last`. It `stops` there at a cusp, a corner or the end.

    `joints` are an articulated base's angles at the samples, where a plan has settled them.
    """

    first: float
    last: float
    stops: bool
    direction: int
    points: Points
    samples: list[list[float]]
    joints: Array | None = None

    @property
    def spacing(self) -> float:
        return (self.last - self.first) / (len(self.samples) - 1)

    def at(self, station: float) -> Place:
        """Beyond its ends, the leg goes straight on."""
        within = min(max(station, self.first), self.last)
        index, share = divmod((within - self.first) / self.spacing, 1)
        before = self.samples[int(index)]
        after = self.samples[min(int(index) + 1, len(self.samples) - 1)]
        x, y, heading, curvature, speed = [
            a + (b - a) * share for a, b in zip(before, after, strict=True)
        ]
        if beyond := station - within:
            x, y = x + beyond * math.cos(heading), y + beyond * math.sin(heading)
            return Place(x, y, heading, 0.0, speed)
        return Place(x, y, heading, curvature, speed)

    def between(self, start: float, end: float) -> Points:
        first = min(max(round((start - self.first) / self.spacing), 0), len(self.points) - 1)
        points = self.points[first : max(round((end - self.first) / self.spacing), first) + 1]
        if start < self.first - SAMPLE_SPACING:
            return np.concatenate([[self.at(start)[:2]], points])
        return points


def planned_leg(
    points: Points, first: float, last: float, stops: bool, direction: int, base: Base, speed: float
) -> Leg:
    """`points` are smooth, and evenly spaced in station from `first` to `last`."""
    spacing = (last - first) / (len(points) - 1)
    steps = np.gradient(points, axis=0)
    lengths = np.maximum(np.hypot(*steps.T), spacing / 10)
    heading = np.unwrap(np.arctan2(steps[:, 1], steps[:, 0]))
    curvature = np.gradient(heading) / lengths
    speeds = speed_plan(curvature, spacing, direction, base, speed)
    samples = np.column_stack([points, heading, curvature, speeds]).tolist()
    return Leg(first, last, stops, direction, points, samples)


def cornering_speed(curvature: float, base: Base) -> float:
    bend = max(abs(curvature), 1e-6)
    return min(math.sqrt(SIDEWAYS_ACCELERATION / bend), base.max_turn_rate / bend)


def stopping_speed(distance: float, speed: float, base: Base) -> float:
    """The speed to ask for now, so as to come to rest after `distance`."""
    left = distance - abs(speed) * base.response_time
    return math.sqrt(2 * BRAKING_SHARE * base.max_braking * max(left, 0.0))


def speed_plan(
    curvature: Array,
    spacing: float,
    direction: int,
    base: Base,
    speed: float,
    steering: Array | None = None,
) -> Array:
    """`steering` holds the angles that the joint or the steered wheels will need, if known."""
    top = min(speed, base.max_speed, REVERSE_SPEED if direction < 0 else math.inf)
    bend = np.clip(np.abs(curvature), 1e-6, base.max_curvature)
    change = np.maximum(np.abs(np.gradient(curvature)) / spacing, 1e-6)
    limits = [
        np.sqrt(SIDEWAYS_ACCELERATION / bend),
        TURN_RATE_SHARE * base.max_turn_rate / bend,
        np.sqrt(TURN_ACCELERATION / change),
    ]
    if steering is not None:
        swing = np.maximum(np.abs(np.gradient(steering)) / spacing, 1e-6)
        limits.append(STEERING_RATE_SHARE * base.steering_rate / swing)
    elif base.is_steered:
        limits.append(base.max_curvature / STEERING_TIME / change)
    squared = np.clip(np.min(limits, axis=0), min(top, 4 * CREEP_SPEED), top) ** 2
    # Brake in time for whatever comes: v² may fall by at most 2a in each metre.
    slope = 2 * BRAKING_SHARE * base.max_braking * spacing * np.arange(len(squared))
    planned: Array = np.sqrt(np.minimum.accumulate((squared + slope)[::-1])[::-1] - slope)
    return planned

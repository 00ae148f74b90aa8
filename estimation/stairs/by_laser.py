"""The laser's estimator: heading from the lines of a stairwell, and dL and dR from its sides.

From the floor it sees one riser between two sides, which might as well be a dead end. On the
flight it sees no steps at all.
"""

import cmath
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from drivers.devices import Mount
from drivers.readings import Scan
from drivers.units import DEGREE
from estimation.attitude import quaternion
from estimation.laser.lines import Line, extract_lines, points_of
from estimation.laser.rows import row_among
from estimation.laser.walls import SHORTEST_WALL, walls_of
from estimation.stairs.sighting import Sighting

Places = NDArray[np.complex128]

LEAST_LENGTH = 0.5  # m of agreeing lines
SIGMA_OF_A_METRE = 0.7 * DEGREE
LEAST_SIGMA = 0.3 * DEGREE  # no stairwell is built squarer
WIDEST = 5.5  # m
FARTHEST_FACE = 4.5  # m
FLANK_WIDTH = 0.12  # m either way from the end of a riser
FLANK_DEPTH = (0.08, 1.0)  # m before it
USUAL_RISE, USUAL_RUN = 0.175, 0.28  # m
DEEPEST_LANDING = 1.8  # m; the sides may go on this far beyond the top
ON_SIDE = 0.06  # m


class Plan(NamedTuple):
    """A scan seen from above, about the scanner, with x where the robot faces."""

    points: Places
    lines: list[Line]


def lines_from_above(scan: Scan, mount: Mount, roll: float, pitch: float) -> list[Line]:
    """Walls are upright, so they are as straight and as square from above as they really are."""
    ahead, left = _axes_from_above(mount, roll, pitch)

    def level(place: complex) -> complex:
        return place.real * ahead + place.imag * left

    lines = extract_lines(scan, SHORTEST_WALL)
    return [line._replace(start=level(line.start), end=level(line.end)) for line in lines]


def hits_from_above(scan: Scan, mount: Mount, roll: float, pitch: float) -> Places:
    hits: Places = points_of(scan).dot(_axes_from_above(mount, roll, pitch))
    return hits


def _axes_from_above(mount: Mount, roll: float, pitch: float) -> tuple[complex, complex]:
    aim = quaternion.multiply(
        quaternion.from_euler(roll, pitch, 0.0), quaternion.from_euler(0.0, 0.0, mount.yaw)
    )
    east, north, _ = quaternion.to_matrix(aim)
    return complex(east[0], north[0]), complex(east[1], north[1])


def sight_from_floor(plan: Plan, height: float) -> Sighting | None:
    """The face ahead that has a side coming forward at each of its ends."""
    found = []
    for face in plan.lines:
        heading = math.remainder(math.pi / 2 - face.direction, math.tau)
        upstairs = cmath.rect(1, heading)
        right, left = face.start * upstairs, face.end * upstairs
        if abs(heading) > math.pi / 4 or left.real > FARTHEST_FACE or face.length > WIDEST:
            continue
        points = plan.points * upstairs
        if _is_flanked(points, left) and _is_flanked(points, right):
            sigma = _sigma(face.length)
            foot = left.real - USUAL_RUN * (height // USUAL_RISE)
            confidence = face.length / sum(line.length for line in plan.lines)
            found.append(Sighting(heading, sigma, confidence, left.imag, -right.imag, foot))
    return min(found, key=lambda one: abs((one.left or 0.0) - (one.right or 0.0)), default=None)


def sight_from_flight(plan: Plan, slope: float) -> Sighting | None:
    lines = list(plan.lines)
    for side in (1, -1):
        if not any(_is_beside(line, side) for line in lines):
            row = row_among(plan.points[plan.points.imag * side > 0])
            lines += [row] if row else []
    # The nose rocks, and the line that the beams then draw on the steps is no wall.
    lines = [line for line in lines if abs(math.sin(line.direction)) < math.sqrt(0.5)]
    walls = walls_of(lines, LEAST_LENGTH)
    if walls is None:
        return None
    points = plan.points * cmath.rect(1, -walls.direction)
    sides = [y * sign for y, sign in ((walls.left, 1), (walls.right, -1)) if y and y < WIDEST]
    reach = max(
        (points.real[abs(points.imag - y) < ON_SIDE].max(initial=0) for y in sides), default=0
    )
    return Sighting(
        -walls.direction,
        _sigma(walls.length),
        walls.confidence,
        walls.left,
        walls.right,
        goes_on=(float(reach) - DEEPEST_LANDING) / math.cos(slope),
    )


def room_towards(hits: Places, bearing: float, half_width: float) -> float:
    """To the nearest hit in a lane that runs from the scanner that way."""
    points = hits * cmath.rect(1, -bearing)
    in_lane = (np.abs(points.imag) < half_width) & (points.real > 0)
    return float(points.real[in_lane].min(initial=math.inf))


def _is_flanked(points: Places, end: complex) -> bool:
    before = end.real - points.real[np.abs(points.imag - end.imag) < FLANK_WIDTH]
    return bool(((before > FLANK_DEPTH[0]) & (before < FLANK_DEPTH[1])).any())


def _is_beside(line: Line, side: int) -> bool:
    near, far = sorted((line.start, line.end), key=abs)
    return near.imag * side > 0 and near.real < abs(near.imag) and far.real - near.real > 1


def _sigma(length: float) -> float:
    return math.hypot(LEAST_SIGMA, SIGMA_OF_A_METRE / length)

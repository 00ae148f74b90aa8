"""The way driven so far, as a trail."""

import math

from estimation.estimates import Pose, Way
from estimation.geometry.trail import Trail
from estimation.position.way import LEAST_TRAVEL, SPACING, point_at


def driven_since(first: int, way: Way, pose: Pose, at_most: float | None = None) -> Trail:
    """From the way's point `first` up to the robot, with hindsight. `at_most` metres suffice."""
    if at_most is not None:
        first = max(first, way.count - math.ceil(at_most / LEAST_TRAVEL) - 1)
    points = list(way.points[first : way.count])
    last = points[-1]
    ahead = (pose.x - last.x) * math.cos(pose.heading) + (pose.y - last.y) * math.sin(pose.heading)
    is_next = math.hypot(pose.x - last.x, pose.y - last.y) < 2 * SPACING  # Else the fix has jumped.
    if is_next and ahead * last.direction > LEAST_TRAVEL:
        points.append(point_at(pose, last.direction))
    trail = Trail.of(points)
    if way.hindsight:
        trail.xyz[: way.count - first, :2] += way.hindsight.shifts(first, way.count)
    return trail

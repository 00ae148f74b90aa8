"""Mending a trail where the fix was poor or missing."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from drivers.readings import FixQuality
from estimation.geometry.frames import Points, wrapped
from estimation.geometry.trail import RANK, Trail

STEADY_BEND = math.radians(30)  # across a step; more is a real corner, which is left alone
GAP_FACTOR = 5  # A step this many times its neighbours' length is a gap in the record.


def smoothed_across_dropouts(trail: Trail) -> Trail:
    """Take out the steps where the fix changed, and bridge gaps with curves.

    Points with the trail's best fix never move.
    """
    return _bridged(_stitched(trail)) if len(trail) > 3 else trail


def _stitched(trail: Trail) -> Trail:
    """Dead reckoning drifts steadily and is corrected at once: spread that step back over it."""
    xyz, stations = trail.xyz.copy(), trail.stations
    poor = np.concatenate([[False], trail.rank < trail.rank.max(), [False]])
    for first, after in np.flatnonzero(poor[1:] != poor[:-1]).reshape(-1, 2):
        on_entry, on_exit = -_sidestep(trail, first), _sidestep(trail, after)
        span = stations[after - 1] - stations[first]
        share = (stations[first:after, None] - stations[first]) / span if span else 0.5
        xyz[first:after, :2] += on_entry * (1 - share) + on_exit * share
    return replace(trail, xyz=xyz)


def _sidestep(trail: Trail, index: int) -> NDArray[np.float64]:
    """How far the step into point `index` goes sideways from the course on either side of it."""
    course = _courses_around(trail, index)
    if course is None or abs(wrapped(course[1] - course[0])) > STEADY_BEND or _is_gap(trail, index):
        return np.zeros(2)
    heading = course[0] + wrapped(course[1] - course[0]) / 2
    left = np.array([-math.sin(heading), math.cos(heading)])
    sidestep: NDArray[np.float64] = left * (left @ (trail.xy[index] - trail.xy[index - 1]))
    return sidestep


def _courses_around(trail: Trail, index: int) -> tuple[float, float] | None:
    if not 2 <= index < len(trail) - 1 or len(set(trail.direction[index - 1 : index + 2])) > 1:
        return None
    before, _, after = np.diff(trail.xy[index - 2 : index + 2], axis=0)
    return math.atan2(before[1], before[0]), math.atan2(after[1], after[0])


def _is_gap(trail: Trail, index: int) -> bool:
    before, step, after = np.diff(trail.stations[index - 2 : index + 2])
    return bool(step > GAP_FACTOR * max(before, after) and min(before, after) > 0)


def _bridged(trail: Trail) -> Trail:
    steps = np.diff(trail.stations)
    places, points = [], []
    long = np.flatnonzero(steps[1:-1] > GAP_FACTOR * np.maximum(steps[:-2], steps[2:])) + 2
    for index in long.tolist():
        course = _courses_around(trail, index)
        # A drawn route has no fix quality, and its long straight sides are meant.
        if course and trail.rank[index] and _is_gap(trail, index):
            count = int(steps[index - 1] / max(steps[index - 2], steps[index]))
            points.append(_hermite(trail.xyz[index - 1], trail.xyz[index], course, count))
            places += [index] * len(points[-1])
    if not places:
        return trail
    return replace(
        trail,
        xyz=np.insert(trail.xyz, places, np.concatenate(points), axis=0),
        direction=np.insert(trail.direction, places, trail.direction[places]),
        rank=np.insert(trail.rank, places, RANK[FixQuality.NONE]),
    )


def _hermite(start: Points, end: Points, course: tuple[float, float], count: int) -> Points:
    chord = end - start
    reach = math.hypot(chord[0], chord[1])
    leave, arrive = (np.array([reach * math.cos(c), reach * math.sin(c), chord[2]]) for c in course)
    u = np.linspace(0, 1, count + 1)[1:-1, None]
    curve: Points = (
        start + chord * u * u * (3 - 2 * u) + u * (1 - u) * (leave * (1 - u) - arrive * u)
    )
    return curve

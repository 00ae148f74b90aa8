"""Dubins paths, an arc, a line or arc, and an arc, for many pairs of poses at once."""

import math

import numpy as np

from behaviours.mowing.planning.strokes import Floats

# The turn of each part, +1 to the left, in each of the six kinds of path.
TURNS = np.array([(1, 0, 1), (-1, 0, -1), (1, 0, -1), (-1, 0, 1), (1, -1, 1), (-1, 1, -1)])
ROUNDING = 1e-6  # rad; a turn of a hair below nothing is none, not a full circle


def dubins_lengths(
    offset: Floats, start_heading: Floats, end_heading: Floats, radius: float
) -> Floats:
    """The parts' lengths, by part, kind and pair; infinite where a kind has no path.

    `offset` holds the x and the y of each end from its start.
    """
    first, last = TURNS[:4, :1], TURNS[:4, 2:]
    east = offset[0] / radius - last * np.sin(end_heading) + first * np.sin(start_heading)
    north = offset[1] / radius + last * np.cos(end_heading) - first * np.cos(start_heading)
    apart, bearing = np.hypot(east, north), np.arctan2(north, east)  # of the circles' centres
    bearing = np.where(apart < ROUNDING, start_heading, bearing)

    parts = np.empty((3, 6, len(start_heading)))
    line = np.sqrt(np.maximum(apart**2 - (first - last) ** 2, 0))
    course = bearing + np.arctan2(first - last, line)
    parts[0, :4], parts[2, :4] = first * (course - start_heading), last * (end_heading - course)
    spread = np.arccos(np.minimum(apart[:2] / 4, 1)) + math.pi / 2
    parts[0, 4:] = first[:2] * (bearing[:2] - start_heading) + spread
    parts[2, 4:] = first[:2] * (end_heading - bearing[:2]) + spread
    parts[::2] = np.maximum((parts[::2] + ROUNDING) % math.tau - ROUNDING, 0)
    parts[1, :4] = np.where(apart < np.abs(first - last) - 1e-12, np.inf, line)
    parts[1, 4:] = np.where(apart[:2] > 4, np.inf, 2 * spread)
    return parts * radius

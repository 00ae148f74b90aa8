"""Three rays laid on three beacons give a pose. This chooses the rays, and lists the beacons."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from estimation.beacons.motion import Array
from estimation.beacons.scan import TYPICAL_RANGE, UNNAMED, Rays
from estimation.beacons.windows import BEYOND_REACH, Places

Flags = NDArray[np.bool_]

SLICE = 2000  # triples of beacons at a time
SAME_SIGHT = 4.0  # deviations between two sights of one beacon
SEEN_ONCE = 0.3  # the merit of such a ray; a false return is seldom seen twice
WIDEST_SURROUNDING = 2.9  # rad between rays; nearer a half turn, the robot's own move may matter


def angles_between(rays: Rays, others: Rays) -> Array:
    """Zero for a pair that may be of one beacon."""
    apart = np.abs(np.angle(rays.directions[:, None] / others.directions))
    parallax = np.abs(rays.origins[:, None] - others.origins) / TYPICAL_RANGE
    differ = apart > parallax + SAME_SIGHT * rays.sigmas[:, None]
    are_named = (rays.beacons[:, None] != UNNAMED) & (others.beacons != UNNAMED)
    return np.where(np.where(are_named, rays.beacons[:, None] != others.beacons, differ), apart, 0)


def anchorings(rays: Rays, apart: Array, is_repeated: Flags, numbers: range) -> Iterator[Rays]:
    """Rays that are far apart fix a pose best. Each of the `numbers` starts from another."""
    merit = np.where(is_repeated, 1.0, SEEN_ONCE)
    starts = np.flatnonzero(merit == merit.max())
    for number in numbers:
        a = int(starts[number % len(starts)])
        b = int(np.argmax(merit * np.sin(0.75 * apart[a])))  # a third of a turn away
        c = int(np.argmax(merit * np.minimum(apart[a], apart[b])))
        if min(apart[a, b], apart[a, c], apart[b, c]) > 0:
            merit[np.minimum(apart[b], apart[c]) == 0] /= 2
            yield rays.pick(np.array([a, b, c]))


def triples(anchors: Rays, beacons: Places, reach: float) -> Iterator[Places]:
    """Those that are in reach together. Rays that surround the robot also fix their order."""
    firsts, seconds, thirds = (
        beacons if name == UNNAMED else beacons[name : name + 1] for name in anchors.beacons
    )
    turns = np.angle(np.roll(anchors.directions, -1) / anchors.directions)
    sense = round(turns.sum() / math.tau) * (np.abs(turns).max() < WIDEST_SURROUNDING)
    longest = 2 * BEYOND_REACH * reach
    is_pair = _is_apart(seconds[:, None] - thirds, longest)
    batch = np.empty((3, 0), complex)
    for first in firsts:
        to_second, to_third = (seconds - first)[:, None], thirds - first
        possible = is_pair & _is_apart(to_second, longest) & _is_apart(to_third, longest)
        b, c = np.nonzero(possible & (sense * (to_second.conj() * to_third).imag >= 0))
        batch = np.hstack([batch, [np.full(len(b), first), seconds[b], thirds[c]]])
        while batch.shape[1] >= SLICE:
            yield batch[:, :SLICE]
            batch = batch[:, SLICE:]
    yield batch


def _is_apart(offsets: Places, longest: float) -> Flags:
    return np.asarray((offsets != 0) & (np.abs(offsets) < longest))

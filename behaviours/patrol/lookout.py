"""Where to go, at least extra cost, for a sight of a wall that would mend the position."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from estimation.estimates import Pose
from estimation.ticker import Setup

STAND_OFF = 4.0  # m from the wall: clear of a car parked along it, and well within a laser's reach
SPACING = 2.0  # m between the places that are tried along a wall
SHORTEST_WALL = 1.6  # m; while the position is in doubt, shorter lines are not matched
LEAST_RELIABILITY = 0.3
LEAST_USE = 0.5  # of the longer axis of the doubt that the wall would take away
TRIED_RANGE = 5.0  # m round a lookout that showed nothing
ROOM = 0.3  # m beside the body, on top of the position's own doubt
MOST_CHECKED = 40


class Lookout(NamedTuple):
    """`facing` is the heading towards the wall."""

    place: complex
    facing: float
    extra: float


def find_lookout(
    setup: Setup, pose: Pose, goal: complex, longest: float, tried: Sequence[complex]
) -> Lookout | None:
    """None if no place that is safe to drive to adds less than `longest` to the way."""
    walls, here = setup.walls, complex(pose.x, pose.y)
    xx, xy, yy = pose.covariance
    options = []
    for wall in walls.usable_near(here, abs(goal - here) + longest / 2 + STAND_OFF).tolist():
        start, run = complex(walls.starts[wall]), complex(walls.ends[wall] - walls.starts[wall])
        along, reliability = run / abs(run), float(walls.reliability[wall])
        normal = along * 1j * math.copysign(1, ((here - start) / along).imag)
        across = xx * normal.real**2 + 2 * xy * normal.real * normal.imag + yy * normal.imag**2
        use = across / pose.sigma**2
        if abs(run) < SHORTEST_WALL or reliability < LEAST_RELIABILITY or use < LEAST_USE:
            continue
        count = math.ceil(abs(run) / SPACING)
        places = start + run * (np.arange(count) + 0.5) / count + normal * STAND_OFF
        extras = np.abs(places - here) + np.abs(goal - places) - abs(goal - here)
        # The sooner the better, as the doubt grows on the way.
        costs = (extras + 0.3 * np.abs(places - here) + 1) / (use * reliability)
        facing = math.atan2(-normal.imag, -normal.real)
        options += [
            (cost, Lookout(place, facing, extra))
            for cost, place, extra in zip(
                costs.tolist(), places.tolist(), extras.tolist(), strict=True
            )
            if extra <= longest and all(abs(place - other) > TRIED_RANGE for other in tried)
        ]
    options.sort(key=lambda option: option[0])
    ranked = (lookout for _, lookout in options[:MOST_CHECKED])
    return next((x for x in ranked if _is_reachable(setup, pose, x.place, goal)), None)


def _is_reachable(setup: Setup, pose: Pose, place: complex, goal: complex) -> bool:
    here, room = complex(pose.x, pose.y), setup.robot.base.radius
    for a, b in ((here, place), (place, goal)):
        if setup.walls.blocks(a, b, room):
            return False
        if setup.fence and not setup.fence.holds_way(a, b, room):
            return False
    margin = room + ROOM + 2 * pose.sigma
    return not setup.fence or setup.fence.holds_way(place, place, margin)

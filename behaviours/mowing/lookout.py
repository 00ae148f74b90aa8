"""Looks along an itinerary for what the body would touch."""

from typing import NamedTuple

import numpy as np

from behaviours.mowing.itinerary import Itinerary
from drivers.robot import Robot
from estimation.geometry.footprint import gaps_to_body, parts_of
from estimation.geometry.frames import Points
from estimation.geometry.linkage import Linkage

BRUSHING = 0.06  # m; twice the safety layer's margin at the sides, so that this acts first
STRIDE = 2  # samples


class Blockage(NamedTuple):
    sample: int
    place: complex


def first_blockage(
    plan: Itinerary, start: int, reach: float, hits: Points, robot: Robot
) -> Blockage | None:
    """`hits` are in the site's frame."""
    ahead = np.arange(start, plan.beyond(start, reach) + 1, STRIDE)
    axles, facing = plan.x[ahead] + 1j * plan.y[ahead], np.exp(1j * plan.heading[ahead])
    places = hits @ np.array([1, 1j])
    places = places[np.abs(places - axles[0]) < reach + robot.base.radius + BRUSHING]
    if not len(places):
        return None
    frames = [(axles, facing)]
    if linkage := Linkage.of(robot):
        rear = facing * np.exp(-1j * plan.joint[ahead])
        frames.append((axles - linkage.ahead * facing - linkage.behind * rear, rear))
    gaps = np.full((len(ahead), len(places)), np.inf)
    for (part, _), (origins, headings) in zip(parts_of(robot, 0.0), frames, strict=True):
        seen = ((places - origins[:, None]) / headings[:, None]).reshape(-1, 1).view(float)
        gaps = np.minimum(gaps, gaps_to_body(seen, part).reshape(gaps.shape))
    # What it is beside already, and is not coming nearer to, is no blockage.
    touches = np.argwhere((gaps < BRUSHING) & (gaps < gaps[0] - 0.01))
    return (
        Blockage(int(ahead[touches[0, 0]]), complex(places[touches[0, 1]]))
        if len(touches)
        else None
    )

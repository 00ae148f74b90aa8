"""Looks along an itinerary for what the body or the cutter would touch."""

import math
from typing import NamedTuple

import numpy as np

from behaviours.mowing.itinerary import Itinerary
from behaviours.mowing.senses import Senses
from behaviours.mowing.sightings import Sightings
from drivers.robot import Robot
from estimation.geometry.footprint import gaps_to_body, parts_of
from estimation.geometry.frames import Points
from estimation.geometry.linkage import Linkage

BRUSHING = 0.06  # m; twice the safety layer's margin at the sides, so that this acts first
STRIDE = 2  # samples
STAND_OFF = 0.15  # m more than the safety layer's gap
LOOK_AHEAD = 1.0  # m beyond where it would stop
CLEAR_TIME = 1.0  # s; what is just at the edge of the way must not pulse the blade
TOUCHABLE = ("obstacle", "fence", "teammate")  # the safety rules that a detour can satisfy


class Blockage(NamedTuple):
    sample: int
    place: complex


class Lookout:
    def __init__(
        self, plan: Itinerary, robot: Robot, cut_radius: float, sightings: Sightings
    ) -> None:
        self._plan, self._robot, self._gap = plan, robot, robot.safety.obstacle_gap + STAND_OFF
        self._cut_radius, self._sightings = cut_radius, sightings
        self._blockage: Blockage | None = None
        self._looked_at = self._blocked_at = self._held_at = -math.inf

    def hold_at(self, sample: int, senses: Senses) -> float:
        """The station to stop at."""
        seen, robot = self._sightings, self._robot
        if seen.t > self._looked_at:
            self._looked_at = seen.t
            reach = 2 * robot.base.stopping_distance(senses.pose.speed) + self._gap + LOOK_AHEAD
            if found := _first_blockage(
                self._plan, sample, reach, seen.hits, robot, self._cut_radius
            ):
                self._blockage, self._blocked_at = found, seen.t
            elif seen.t - self._blocked_at > CLEAR_TIME:
                self._blockage = None
        return self._station()

    def held_by(self, sample: int, senses: Senses) -> complex | None:
        """The place of what the robot has had to stop for, if anything."""
        is_waiting = senses.now - self._held_at < CLEAR_TIME
        left = self._station() - self._plan.stations[sample]
        is_there = left < STAND_OFF * (1 + is_waiting) and (is_waiting or senses.is_still)
        if is_there or senses.motion.held_by in TOUCHABLE:
            self._held_at = senses.now
        elif not is_waiting:
            return None
        return self._blockage.place if self._blockage else complex(senses.pose.x, senses.pose.y)

    def _station(self) -> float:
        blockage = self._blockage
        return self._plan.stations.item(blockage.sample) - self._gap if blockage else math.inf


def _first_blockage(
    plan: Itinerary, start: int, reach: float, hits: Points, robot: Robot, cut_radius: float
) -> Blockage | None:
    """`hits` are in the site's frame."""
    if not len(hits):
        return None
    ahead = np.arange(start, plan.beyond(start, reach) + 1, STRIDE)
    axles, facing = plan.x[ahead] + 1j * plan.y[ahead], np.exp(1j * plan.heading[ahead])
    places = hits @ np.array([1, 1j])
    places = places[
        np.abs(places - axles[0]) < reach + max(robot.base.radius, cut_radius) + BRUSHING
    ]
    if not len(places):
        return None
    frames = [(axles, facing)]
    if linkage := Linkage.of(robot):
        rear = facing * np.exp(-1j * plan.joint[ahead])
        frames.append((axles - linkage.ahead * facing - linkage.behind * rear, rear))
    gaps = np.abs(places - axles[:, None]) - cut_radius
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

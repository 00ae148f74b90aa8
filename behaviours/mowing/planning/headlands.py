"""Passes round the edge of an area and round its holes."""

import math
from dataclasses import dataclass

import numpy as np
from shapely.geometry.base import BaseGeometry

from behaviours.mowing.planning.distance_field import rings_of
from behaviours.mowing.planning.hugging import GUIDE_STEP, Guide, hug
from behaviours.mowing.planning.links import Goals
from behaviours.mowing.planning.strokes import Indices, Kind
from behaviours.mowing.planning.tour import Tour
from estimation.geometry.frames import Points

SHORTEST = 16  # guide points; a shorter stretch is left to the patches
LAP_OVER = 40  # guide points driven twice on a closed lap, since it is joined from inside
ENTRY_EVERY = 5  # guide points
NEAR_END = 40  # guide points from its end within which a broken lap is joined, if it can be
INSETS = np.array([0.01, 0.05, 0.15, 0.3])  # m inside the guide at which it may be joined
INSET_COST, SKIPPING_COST = 6.0, 2.0  # m of driving, for each metre
RUN_ON = 0.3  # m that must be clear ahead of an entry
PATIENCE = 30


@dataclass(frozen=True)
class Stretch:
    guide: Guide
    is_lap: bool

    def part(self, start: int, stop: int) -> "Stretch":
        index, guide = np.arange(start, stop) % len(self.guide), self.guide
        return Stretch(Guide(guide.places[index], guide.course[index], guide.side), is_lap=False)

    def turned_round(self) -> "Stretch":
        guide = self.guide
        back = Guide(guide.places[::-1], guide.course[::-1] + math.pi, -guide.side)
        return Stretch(back, self.is_lap)


def drive_round(tour: Tour, centres: BaseGeometry) -> None:
    """Keeps the cutter's centre as near as it can to every edge of `centres`."""
    left = [Stretch(_guide(ring), is_lap=True) for ring in rings_of(centres)]
    while left := [stretch for stretch in left if len(stretch.guide) >= SHORTEST]:
        ways = [way for stretch in left for way in (stretch, stretch.turned_round())]
        goals, owners, entries = _entries(tour, ways, NEAR_END)
        link = tour.link_to(goals, PATIENCE)
        if link is None and not all(way.is_lap for way in ways):
            goals, owners, entries = _entries(tour, ways, math.inf)
            link = tour.link_to(goals, PATIENCE)
        if link is None:
            return
        way, entry = ways[owners[link.goal]], int(entries[link.goal])
        del left[owners[link.goal] // 2]
        count = len(way.guide)
        stop = entry + count if way.is_lap else count
        ahead = way.part(entry, stop + LAP_OVER * way.is_lap).guide
        moves, passed = hug(tour.ground, tour.room, ahead, link.moves[-1].start)
        if moves:
            tour.travel(link.moves[:-1])
            tour.work(moves, Kind.HEADLAND)
        left.append(way.part(entry + max(passed, ENTRY_EVERY), stop))
        if not way.is_lap:
            left.append(way.part(0, entry))


def _guide(ring: Points) -> Guide:
    corners = ring[:, 0] + 1j * ring[:, 1]
    along = np.append(0, np.cumsum(np.abs(np.diff(corners))))
    even = np.linspace(0, along[-1], math.ceil(along[-1] / GUIDE_STEP), endpoint=False)
    places = np.asarray(np.interp(even, along, corners), complex)
    return Guide(places, np.angle(np.roll(places, -2) - np.roll(places, 2)), side=1)


def _entries(tour: Tour, ways: list[Stretch], within: float) -> tuple[Goals, Indices, Indices]:
    """Poses from which to take up a guide, each with its way and its point."""
    columns = []
    for owner, way in enumerate(ways):
        guide = way.guide
        stop = len(guide) if way.is_lap else min(len(guide) - SHORTEST + 1, within)
        index = np.arange(0, int(stop), ENTRY_EVERY)
        places = guide.places[index, None] + guide.inward[index, None] * INSETS
        heading = np.broadcast_to(guide.course[index, None], places.shape)
        poses = np.array([places.real, places.imag, heading, 0 * heading])
        onward = tour.ground.vehicle.advance(poses, 1, 0.0, RUN_ON)
        fits = (tour.room.spare(np.stack([poses, onward], 1)) >= 0).all(axis=0)
        point, inset = np.nonzero(fits & tour.ground.may_cut(poses))
        penalty = INSET_COST * INSETS[inset]
        if not way.is_lap:
            penalty += SKIPPING_COST * GUIDE_STEP * index[point]
        columns.append((poses[:, point, inset], penalty, np.full(len(point), owner), index[point]))
    poses, penalty, owners, entries = (
        np.concatenate(each, axis=-1) for each in zip(*columns, strict=True)
    )
    return Goals.ahead(poses, penalty, RUN_ON), owners, entries

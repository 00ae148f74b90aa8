"""Passes round the edge of an area and round its holes."""

import math
from typing import NamedTuple

import numpy as np
from shapely.geometry.base import BaseGeometry

from behaviours.mowing.planning.distance_field import rings_of
from behaviours.mowing.planning.hugging import GUIDE_STEP, Guide, hug
from behaviours.mowing.planning.links import Goals
from behaviours.mowing.planning.search import cramped_cost
from behaviours.mowing.planning.strokes import Indices, Kind
from behaviours.mowing.planning.tour import Tour
from estimation.geometry.frames import Points

SHORTEST = 20  # guide points; a shorter stretch is left to the patches
LEAD_IN = 30  # guide points before a stretch at which it may be joined, to settle on it in time
ENTRY_EVERY = 6  # guide points
NEAR_END = 60  # guide points from its end within which a stretch is joined, if it can be
INSETS = np.array([0.25, 0.12, 0.05, 0.0])  # m inside the guide; the roomiest is used
SKIPPING_COST = 2.0  # m of driving, for each metre of the guide
RUN_ON = 0.3  # m that must be clear ahead of an entry
PATIENCE = 40


class Stretch(NamedTuple):
    """Points of a closed ring; the indices wrap round."""

    ring: Guide
    start: int
    stop: int

    @property
    def is_lap(self) -> bool:
        return self.stop - self.start == len(self.ring)

    def guide(self, start: int, stop: int) -> Guide:
        index = np.arange(start, stop) % len(self.ring)
        return Guide(self.ring.places[index], self.ring.course[index], self.ring.side)

    def turned_round(self) -> "Stretch":
        ring = self.ring
        back = Guide(ring.places[::-1], ring.course[::-1] + math.pi, -ring.side)
        return Stretch(back, len(ring) - self.stop, len(ring) - self.start)


def drive_round(tour: Tour, centres: BaseGeometry) -> None:
    """Keeps the cutter's centre as near as it can to every edge of `centres`."""
    left = [Stretch(ring, 0, len(ring)) for ring in map(_ring, rings_of(centres))]
    while left := [stretch for stretch in left if stretch.stop - stretch.start >= SHORTEST]:
        ways = [way for stretch in left for way in (stretch, stretch.turned_round())]
        goals, owners, entries = _entries(tour, ways, NEAR_END)
        link = tour.link_to(goals, PATIENCE)
        if link is None:
            further, owners, entries = _entries(tour, ways, math.inf)
            link = tour.link_to(further, PATIENCE) if len(owners) > len(goals.penalty) else None
        if link is None:
            return
        way, entry = ways[owners[link.goal]], int(entries[link.goal])
        del left[owners[link.goal] // 2]
        if way.is_lap:
            way = Stretch(way.ring, entry + LEAD_IN, entry + LEAD_IN + len(way.ring))
        moves, passed = hug(
            tour.ground, tour.room, way.guide(entry, way.stop), link.moves[-1].start
        )
        if entry + passed > way.start:
            tour.travel(link.moves[:-1])
            tour.work(moves, Kind.HEADLAND)
        left.append(way._replace(start=max(entry + passed, max(way.start, entry) + SHORTEST)))
        left.append(way._replace(stop=entry))


def _ring(corners: Points) -> Guide:
    along = np.append(0, np.cumsum(np.hypot(*np.diff(corners, axis=0).T)))
    even = np.linspace(0, along[-1], math.ceil(along[-1] / GUIDE_STEP), endpoint=False)
    places = np.asarray(np.interp(even, along, corners @ (1, 1j)), complex)
    return Guide(places, np.angle(np.roll(places, -2) - np.roll(places, 2)), side=1)


def _entries(tour: Tour, ways: list[Stretch], within: float) -> tuple[Goals, Indices, Indices]:
    """Poses from which to take up a stretch, each with its way and its point."""
    spans = [
        (way.start, way.stop)
        if way.is_lap
        else (way.start - LEAD_IN, int(min(way.stop - SHORTEST + 1, way.start + within)))
        for way in ways
    ]
    guides = [way.guide(*span) for way, span in zip(ways, spans, strict=True)]
    every = slice(None, None, ENTRY_EVERY)
    points = [np.arange(*span)[every] for span in spans]
    owners, entries = np.repeat(np.arange(len(ways)), list(map(len, points))), np.hstack(points)
    places = np.vstack(
        [each.places[every, None] + each.inward[every, None] * INSETS for each in guides]
    )
    heading = np.hstack([each.course[every] for each in guides])[:, None] + 0 * INSETS
    poses = np.array([places.real, places.imag, heading, 0 * heading])
    around = tour.ground.vehicle.advance(poses[..., None], 1, 0.0, np.array([0, RUN_ON]))
    spare = np.where(tour.ground.may_cut(poses), tour.room.spare(around).min(axis=-1), -1)
    legal = np.flatnonzero(spare.max(axis=1) >= 0)
    owners, entries = owners[legal], entries[legal]
    late = entries + LEAD_IN - np.array([way.start for way in ways])[owners]
    penalty = SKIPPING_COST * GUIDE_STEP * late * np.array([not way.is_lap for way in ways])[owners]
    penalty += cramped_cost(spare[legal].max(axis=1))
    poses = poses[:, legal, spare[legal].argmax(axis=1)]
    return Goals.ahead(poses, penalty, RUN_ON), owners, entries

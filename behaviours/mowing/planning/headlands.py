"""Passes round the edge of an area and round its holes."""

import numpy as np
from shapely.geometry.base import BaseGeometry

from behaviours.mowing.planning.costs import AWKWARD_COST, cramped_cost
from behaviours.mowing.planning.goals import Goals, can_be_driven_to
from behaviours.mowing.planning.guides import GUIDE_STEP, Stretch
from behaviours.mowing.planning.hugging import Manner, hug
from behaviours.mowing.planning.moves import Move
from behaviours.mowing.planning.strokes import Indices, Kind, State
from behaviours.mowing.planning.tour import Tour
from estimation.geometry.outlines import rings_of

# These count guide points.
SHORTEST = 20  # a shorter stretch is left to the patches
SETTLING = 36  # from joining a guide to lying along it, for each metre of body or turning radius
ENTRY_EVERY = 6
NEAR_END = 80  # from its end, beyond which a stretch is joined only if all else fails

INSETS = np.array([0.25, 0.12, 0.05, 0.0])  # m inside the guide; the roomiest is used
SLANT = 1.1  # rad towards the guide, for each metre of inset
SKIPPING_COST = 2.0  # m of driving, for each metre of the guide
LEFT_BEHIND = 0.2  # m² missed in joining a guide, from which it is worth backing up
RUN_ON = 0.15  # m that must be clear ahead of an entry
PATIENCE, ATTEMPTS = 10, 6


def drive_round(tour: Tour, centres: BaseGeometry, manner: Manner) -> None:
    """Keeps the cutter's centre as near as it can to every edge of `centres`."""
    left = [Stretch.round(ring) for ring in rings_of(centres)]
    while left := [stretch for stretch in left if stretch.stop - stretch.start >= SHORTEST]:
        ways = [way for stretch in left for way in (stretch, stretch.turned_round())]
        goals, owners, entries = _entries(tour, ways)
        link = tour.link_to(goals, PATIENCE, ATTEMPTS)
        if link is None:
            return
        del left[owners[link.goal] // 2]
        left += _follow(tour, link.moves, ways[owners[link.goal]], int(entries[link.goal]), manner)


def _settling(tour: Tour) -> int:
    return round(SETTLING * max(tour.ground.vehicle.radius, tour.ground.base.length))


def _follow(
    tour: Tour, link: list[Move], way: Stretch, entry: int, manner: Manner
) -> list[Stretch]:
    """Drives the link and then as much of the stretch as it can. Returns what is left of it."""
    state, joined = link[-1].start, entry
    backing: list[Move] = []
    if way.is_lap:
        way = Stretch(way.ring, entry + _settling(tour), entry + _settling(tour) + len(way.ring))
    elif entry > way.start:
        backing, joined = _back_up(tour, state, way, entry, manner)
        state = backing[-1].end(tour.ground.vehicle) if backing else state
    moves, passed = hug(tour.ground, tour.room, way.guide(joined, way.stop), state, manner)
    onward = max(joined + passed, entry, way.start) + ENTRY_EVERY
    if joined + passed > way.start:
        tour.travel(link[:-1])
        tour.work(backing + moves, Kind.HEADLAND)
        onward = _back_out(tour, way._replace(start=onward), manner)
    behind = way._replace(stop=joined, start_is_blocked=True, stop_is_blocked=False)
    return [behind, way._replace(start=onward, start_is_blocked=True)]


def _back_up(
    tour: Tour, state: State, way: Stretch, entry: int, manner: Manner
) -> tuple[list[Move], int]:
    """After a corner: settles on the guide, and reverses along it to the point returned."""
    ground = tour.ground
    ahead = way.guide(entry, min(entry + _settling(tour), way.stop))
    offset = abs(complex(state.x, state.y) - ahead.places[0])
    if offset * (entry - way.start + len(ahead) / 4) * GUIDE_STEP < LEFT_BEHIND:
        return [], entry
    settling, passed = hug(ground, tour.room, ahead, state, manner)
    if not settling:
        return [], entry
    behind, state = way.guide(entry + passed, way.start - 1), settling[-1].end(ground.vehicle)
    backing, regained = hug(ground, tour.room, behind, state, manner._replace(direction=-1))
    return (settling + backing, entry + passed - regained) if regained > passed / 2 else ([], entry)


def _back_out(tour: Tour, way: Stretch, manner: Manner) -> int:
    """At a dead end, reverses along its other side. Returns the first point that is left."""
    ground, state = tour.ground, tour.state
    if state is None or way.stop - way.start < SHORTEST:
        return way.start
    guide = way.guide(way.start, way.stop)
    apart = np.abs(guide.places - complex(state.x, state.y))
    apart[np.cos(guide.course - state.heading) > -0.85] = np.inf
    entry = int(apart[:NEAR_END].argmin())
    if apart[entry] > 0.7 * ground.vehicle.radius:
        return way.start
    # Only as far as the first place that is wide enough to turn in.
    across = (guide.places + guide.inward * 1.5 * ground.vehicle.radius)[entry:]
    is_wide = ground.edge.at(across.real, across.imag) > ground.inset
    count = int(is_wide.argmax()) + SHORTEST if is_wide.any() else len(across)
    guide = way.guide(way.start + entry, min(way.start + entry + count, way.stop))
    moves, passed = hug(ground, tour.room, guide, state, manner._replace(direction=-1))
    tour.work(moves, Kind.HEADLAND)
    return way.start + entry + passed if moves else way.start


def _entries(tour: Tour, ways: list[Stretch]) -> tuple[Goals, Indices, Indices]:
    """Poses from which to take up a stretch, each with its way and its point."""
    columns, lead_in = [], _settling(tour)
    for owner, way in enumerate(ways):
        first = way.start if way.is_lap or way.start_is_blocked else way.start - lead_in
        points = np.arange(first, way.stop - SHORTEST + 1, ENTRY_EVERY)
        points = points[way.is_lap | (points < way.start + NEAR_END) | (points % 4 < 2)]
        late = (points - way.start + lead_in) * (not way.is_lap)
        index, ring = points % len(way.ring), way.ring
        places = ring.places[index, None] + ring.inward[index, None] * INSETS
        heading = ring.course[index, None] - ring.side * SLANT * INSETS
        poses = np.array([places.real, places.imag, heading, 0 * heading]).transpose(0, 2, 1)
        columns.append((poses, late, points, np.full(len(points), owner)))
    poses, late, entries, owners = (
        np.concatenate(each, axis=-1) for each in zip(*columns, strict=True)
    )
    around = tour.ground.vehicle.advance(poses[..., None], 1, 0.0, np.array([0, RUN_ON]))
    spare = np.where(tour.ground.may_cut(poses), tour.room.spare(around).min(axis=-1), -1)
    legal = np.flatnonzero(spare.max(axis=0) >= 0)
    inset = spare[:, legal].argmax(axis=0)
    poses = poses[:, inset, legal]
    penalty = SKIPPING_COST * GUIDE_STEP * late[legal] + cramped_cost(spare[inset, legal])
    penalty += AWKWARD_COST * ~can_be_driven_to(tour.room, poses)
    return Goals.ahead(poses, penalty, RUN_ON), owners[legal], entries[legal]

"""Manoeuvres that pass the cutter over a patch, which is given as a few points."""

import math

import numpy as np

from behaviours.mowing.planning.clearance import ROOM_TO_LEAVE
from behaviours.mowing.planning.costs import AWKWARD_COST, cramped_cost
from behaviours.mowing.planning.goals import APPROACHES, Goals, can_be_driven_to, run_ins
from behaviours.mowing.planning.ground import Ground
from behaviours.mowing.planning.moves import Move
from behaviours.mowing.planning.search import Marks, Nodes, Search
from behaviours.mowing.planning.strokes import Floats, Places, State
from behaviours.mowing.planning.tour import Tour
from behaviours.mowing.planning.vehicle import Poses

MARKS = 64  # points that one search keeps track of, a bit for each
MARK_CELL = 0.015  # m
GREED = 2.2  # on the distance to the nearest point that is still uncut
WIDTH, PATIENCE, LINK_PATIENCE, ATTEMPTS = 16, 4, 8, 2
HEADINGS = np.arange(24) * math.tau / 24
MOST_PLACES, MOST_POSES = 60, 100  # tried for an approach
MISSING_COST = 8.0  # m of driving, for an approach that cuts none of the patch
RUN_IN = 0.7  # body lengths or turning radii


class _Marker:
    """For each place near the patch, which of its points the cutter would cut from there."""

    def __init__(self, ground: Ground, patch: Places) -> None:
        self._ground = ground
        reach = ground.options.cut_radius / MARK_CELL - 0.5
        side = math.ceil(reach)
        across = np.arange(-side, side + 1)
        disc = (np.hypot(across, across[:, None]) < reach).astype(np.uint64)
        points = np.array([patch.real, patch.imag])
        self._corner = points.min(axis=1) - (side + 1) * MARK_CELL
        cells = np.rint((points.T - self._corner) / MARK_CELL).astype(int)
        self._table = np.zeros(cells.max(axis=0) + side + 2, np.uint64)
        for bit, (x, y) in enumerate(cells.tolist()):
            self._table[x - side : x + side + 1, y - side : y + side + 1] |= disc << np.uint64(bit)

    def __call__(self, poses: Poses) -> Marks:
        x, y = (
            ((along - least) / MARK_CELL + 0.5).astype(int).clip(0, size - 1)
            for along, least, size in zip(poses, self._corner, self._table.shape, strict=False)
        )
        return np.asarray(self._table[x, y] * self._ground.may_cut(poses))


def sweep(tour: Tour, start: State, direction: int, patch: Places, worth: float) -> list[Move]:
    """The manoeuvre that cuts most of a nearby patch for the least driving, if any pays."""
    radius = tour.ground.options.cut_radius
    bits = np.arange(0, len(patch), math.ceil(len(patch) / 16), dtype=np.uint64)

    def unpaid(nodes: Nodes) -> Floats:
        return np.asarray(worth * (1 - np.bitwise_count(nodes.marks) / len(patch)))

    def judge(nodes: Nodes) -> Floats:
        x, y = nodes.poses[:2]
        squares = (patch.real[bits, None] - x) ** 2 + (patch.imag[bits, None] - y) ** 2
        squares[nodes.marks >> bits[:, None] & np.uint64(1) > 0] = np.inf
        nearest = np.sqrt(squares.min(axis=0))
        beyond = np.where(np.isinf(nearest), 0, np.maximum(nearest - radius, 0))
        return np.asarray(unpaid(nodes) + GREED * beyond)

    search = Search(tour.room, start, direction, _Marker(tour.ground, patch))
    search.steer_by(judge)
    best, least, idle = 0, worth, -2
    while idle < PATIENCE and not search.is_exhausted:
        added = search.expand(WIDTH)
        nodes = search.nodes.at(added)
        total = np.where(nodes.spare < ROOM_TO_LEAVE, np.inf, nodes.cost + unpaid(nodes))
        idle += 1
        if len(added) and total.min() < least:
            best, least, idle = int(added[total.argmin()]), total.min(), 0
            if unpaid(nodes)[total.argmin()] < 1:
                break
    return search.moves_to(best)


def approach(tour: Tour, patch: Places, worth: float) -> list[Move]:
    """A way from afar, ending on an arc that takes the cutter over as much of it as can be."""
    ground, vehicle = tour.ground, tour.ground.vehicle
    # The cutter gets furthest into a corner with the shorter end of the body leading.
    direction = 1 if ground.base.front <= ground.base.rear else -1
    poses = _poses_over(tour, patch)
    arcs, run_in = APPROACHES * vehicle.curvature, RUN_IN * max(vehicle.radius, ground.base.length)
    back = run_ins(vehicle, poses, arcs, np.linspace(0, run_in * direction, 6))
    spare = tour.room.spare(back)
    pose, arc = np.nonzero(spare.min(axis=-1) >= 0)
    marks = np.bitwise_or.reduce(_Marker(ground, patch)(back[:, pose, arc]), axis=-1)
    share = np.bitwise_count(marks) / len(patch)
    starts = back[:, pose, arc, -1]
    penalty = MISSING_COST * (1 - share / share.max(initial=0.5))
    penalty += 2 * cramped_cost(spare[pose, arc, -1])
    goals = Goals.ahead(starts, penalty, run_in)._replace(curvature=arcs[arc])
    goals = Goals._make(map(np.hstack, zip(goals, _facing(tour, patch, direction), strict=True)))
    goals.direction[:] = direction
    goals.penalty[~can_be_driven_to(tour.room, goals.poses, direction)] += AWKWARD_COST
    link = tour.link_to(goals, LINK_PATIENCE, ATTEMPTS)
    if link is None or link.goal < len(pose):
        return link.moves if link else []
    return link.moves + sweep(tour, link.moves[-1].end(vehicle), direction, patch, worth)


def _facing(tour: Tour, patch: Places, direction: int) -> Goals:
    """Easier goals, a little way off, from which a sweep can do the rest."""
    way = np.exp(1j * HEADINGS) * direction
    places = patch.mean() - way * np.array([[0.8], [1.4]]) * tour.ground.base.length
    poses = np.array(np.broadcast_arrays(places.real, places.imag, HEADINGS, 0))
    spare = tour.room.spare(poses)
    return Goals.ahead(poses[:, spare > 0], MISSING_COST + 2 * cramped_cost(spare[spare > 0]))


def _poses_over(tour: Tour, patch: Places) -> Poses:
    ground, radius = tour.ground, tour.ground.options.cut_radius
    circles = np.outer(np.array([0.95, 0.75, 0.4]) * radius, np.exp(1j * HEADINGS[::2]))
    places = (patch[:: math.ceil(len(patch) / 12), None] + circles.ravel()).ravel()
    is_inside = ground.edge.at(places.real, places.imag) > ground.inset + ROOM_TO_LEAVE
    places = places[is_inside & ground.may_cut(np.array([places.real, places.imag]))]
    under = (np.abs(places[:, None] - patch) < radius).sum(axis=1)
    places = places[np.argsort(-under, kind="stable")[:MOST_PLACES]]
    poses = np.zeros((4, len(places), len(HEADINGS)))
    poses[0], poses[1], poses[2] = places.real[:, None], places.imag[:, None], HEADINGS
    poses = poses[:, tour.room.spare(poses) >= ROOM_TO_LEAVE]
    return poses[:, :: poses.shape[1] // MOST_POSES + 1]

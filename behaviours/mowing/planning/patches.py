"""The last pass: corners, and whatever else the headlands and lanes have left."""

import math
from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from behaviours.mowing.planning.clearance import ROOM_TO_LEAVE
from behaviours.mowing.planning.links import Goals, run_ins
from behaviours.mowing.planning.moves import Move, sampled
from behaviours.mowing.planning.search import Nodes, Search, cramped_cost
from behaviours.mowing.planning.strokes import Flags, Floats, Kind, Places, State
from behaviours.mowing.planning.tour import Tour
from behaviours.mowing.planning.vehicle import Poses
from estimation.geometry.lawn import polygons_of

TUFT = 0.02  # m; what is left is taken as tufts this far apart
MOST_TUFTS = 40_000  # beyond which they are spaced more widely
TOLERATED = 0.001  # of an area, in its smallest patches
VISIBLE, SPECK = 0.02, 0.002  # m²; the first is always worth a visit, and the second never
MARKS = 64  # tufts that one search keeps track of, a bit for each
AROUND = 1.1  # m about the nearest tuft that are tackled together
NEAR = 2.0  # m, within which a search needs no leading in
LEAST_WORTH, WORTH = 14.0, 150.0  # m of driving, for a patch and for each m² of a large one
GREED = 2.2
WIDTH, PATIENCE, LINK_PATIENCE = 32, 8, 25
TRIES = 3
MOST_PLACES, MOST_POSES = 60, 120  # tried for a visit
RUN_INS = np.array([0, 0.4, -0.4, 1, -1])  # shares of full lock on the way in to a pose
HEADINGS = np.arange(24) * math.tau / 24


def cut_patches(tour: Tour, left: BaseGeometry, whole_area: float) -> None:
    tufts, tuft_area = _tufts(left, whole_area)
    tries = np.zeros(len(tufts), int)
    while len(tufts):
        state = tour.state
        away = np.abs(tufts - (complex(state.x, state.y) if state else tufts[0]))
        nearest = (away + tries * NEAR / 4).argmin()
        in_patch = np.abs(tufts - tufts[nearest]) < AROUND
        area = in_patch.sum() * tuft_area
        patch = tufts[in_patch][:: math.ceil(in_patch.sum() / MARKS)]
        worth = max(LEAST_WORTH, WORTH * area)
        moves: list[Move] = []
        if area >= SPECK:
            if state and away[nearest] < NEAR and not tour.in_transit:
                moves = _sweep(tour, state, patch, worth)
            moves = moves or _visit(tour, patch, worth)
        is_cut = _drive(tour, moves, tufts)
        if not moves:
            tries[in_patch] = TRIES
        elif (is_cut & in_patch).sum() < in_patch.sum() / 4:
            tries[in_patch] += 1
        stays = ~is_cut & (tries < TRIES)
        tufts, tries = tufts[stays], tries[stays]


def _tufts(left: BaseGeometry, whole_area: float) -> tuple[Places, float]:
    """Points spread evenly over the patches that matter, and the area that each stands for."""
    patches = sorted(polygons_of(left), key=lambda patch: patch.area)
    areas = np.array([patch.area for patch in patches])
    matters = (areas >= VISIBLE) | ((areas >= SPECK) & (np.cumsum(areas) > TOLERATED * whole_area))
    step = max(TUFT, math.sqrt(areas.sum() / MOST_TUFTS))
    tufts = [np.empty(0, complex)]
    for index in np.flatnonzero(matters):
        west, south, east, north = patches[index].bounds
        x, y = np.meshgrid(
            np.arange(west + step / 2, east, step), np.arange(south + step / 2, north, step)
        )
        tufts.append((x + 1j * y)[shapely.contains_xy(patches[index], x, y)])
    return np.concatenate(tufts), step**2


def _sweep(tour: Tour, start: State, patch: Places, worth: float) -> list[Move]:
    """The manoeuvre that cuts most of a nearby patch for the least driving."""
    ground, here = tour.ground, complex(start.x, start.y)
    radius = ground.options.cut_radius
    x, y = (patch - here).real.astype(np.float32), (patch - here).imag.astype(np.float32)

    def unpaid(nodes: Nodes) -> Floats:
        return np.asarray(worth * (1 - np.bitwise_count(nodes.marks) / len(patch)))

    def judge(nodes: Nodes, starts: Poses) -> Floats:
        end_x, end_y = (nodes.poses[:2, :, None] - [[[start.x]], [[start.y]]]).astype(np.float32)
        back_x, back_y = (starts[:2] - nodes.poses[:2])[:, :, None].astype(np.float32)
        east, north = x - end_x, y - end_y
        share = ((east * back_x + north * back_y) / (back_x**2 + back_y**2 + 1e-9)).clip(0, 1)
        squares = (east - share * back_x) ** 2 + (north - share * back_y) ** 2
        is_cut = np.zeros((len(nodes), MARKS), bool)
        is_cut[:, : len(patch)] = squares < radius**2
        is_cut &= (ground.may_cut(nodes.poses) & ground.may_cut(starts))[:, None]
        nodes.marks |= np.packbits(is_cut, axis=1).view(np.uint64)[:, 0]
        done = np.unpackbits(nodes.marks[:, None].view(np.uint8), axis=1, count=len(patch))
        nearest = np.sqrt(np.where(done, np.inf, squares).min(axis=1))
        return np.asarray(unpaid(nodes) + GREED * np.nan_to_num(nearest - radius, posinf=0).clip(0))

    search = Search(tour.room, start, tour.direction, judge, WIDTH)
    best, least, idle = 0, worth, 0
    while idle < PATIENCE + (0 if best else NEAR / 0.3) and not search.is_exhausted:
        added = search.expand()
        nodes = search.nodes[added]
        total = np.where(nodes.spare < ROOM_TO_LEAVE, np.inf, nodes.cost + unpaid(nodes))
        idle += 1
        if len(added) and total.min() < least:
            best, least, idle = int(added[total.argmin()]), total.min(), 0
            if unpaid(nodes)[total.argmin()] == 0:
                break
    return search.moves_to(best)


def _visit(tour: Tour, patch: Places, worth: float) -> list[Move]:
    """A way to one of the poses in which the disc covers most of the patch."""
    ground = tour.ground
    radius = ground.options.cut_radius
    circles = np.outer([0.97 * radius, 0.8 * radius, 0.4 * radius], np.exp(1j * HEADINGS[::2]))
    places = (patch[:: math.ceil(len(patch) / 12), None] + circles.ravel()).ravel()
    is_inside = ground.edge.at(places.real, places.imag) > ground.inset
    places = places[is_inside & ground.may_cut(np.array([places.real, places.imag]))]
    share = (np.abs(places[:, None] - patch) < radius).mean(axis=1)
    best = np.argsort(-share, kind="stable")[:MOST_PLACES]
    poses = np.zeros((4, len(best), len(HEADINGS)))
    poses[0], poses[1], poses[2] = places.real[best, None], places.imag[best, None], HEADINGS
    place, heading = np.nonzero(tour.room.spare(poses) >= ROOM_TO_LEAVE)
    chosen = slice(None, None, len(place) // MOST_POSES + 1)
    poses, share = poses[:, place[chosen], heading[chosen]], share[best[place[chosen]]]

    vehicle = ground.vehicle
    arcs, run_in = RUN_INS * vehicle.curvature, max(vehicle.radius, ground.base.length) * 0.7
    back = run_ins(vehicle, poses, arcs, run_in * np.array([0.5, 1]))
    spare = tour.room.spare(back)
    spare = np.where(spare[..., 0] < 0, -1, spare[..., 1])
    pose = np.flatnonzero(spare.max(axis=1) >= 0)
    arc = spare[pose].argmax(axis=1)
    penalty = worth * (share[pose].max(initial=0) - share[pose]) + cramped_cost(spare[pose, arc])
    goals = Goals.ahead(back[:, pose, arc, 1], penalty, run_in)._replace(curvature=arcs[arc])
    link = tour.link_to(goals, LINK_PATIENCE)
    return link.moves if link else []


def _drive(tour: Tour, moves: Sequence[Move], tufts: Places) -> Flags:
    """Adds the moves to the tour, as work where they cut a tuft. Returns which were cut."""
    ground, is_cut = tour.ground, np.zeros(len(tufts), bool)
    radius = ground.options.cut_radius
    for move in moves:
        found = False
        for samples in sampled(ground.vehicle, [move]):
            x, y = samples.poses[:2, ground.may_cut(samples.poses)]
            near = np.flatnonzero(
                np.abs(tufts - complex(*move.start[:2])) < 2 * move.length + radius
            )
            for centre in (x + 1j * y) if len(near) else ():
                under = near[np.abs(tufts[near] - centre) < radius]
                found = found or not is_cut[under].all()
                is_cut[under] = True
        if found:
            tour.work([move], Kind.TURN)
        else:
            tour.travel([move])
    if moves:
        tour.in_transit = False
    return is_cut

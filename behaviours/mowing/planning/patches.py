"""The last pass: corners, and whatever else the headlands and lanes have left."""

import math
from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from behaviours.mowing.planning.moves import Move, sampled
from behaviours.mowing.planning.patch_moves import MARKS, approach, sweep
from behaviours.mowing.planning.strokes import Flags, Indices, Kind, Places
from behaviours.mowing.planning.tour import Tour
from estimation.geometry.lawn import polygons_of

TUFT = 0.02  # m; what is left is taken as tufts this far apart
MOST_TUFTS = 40_000  # beyond which they are spaced more widely
SPECK = 0.0005  # m²; a smaller piece is forgotten
AROUND = 1.0  # m about a tuft that make one patch
NEAR = 2.0  # m, within which a search needs no leading in
# The share of an area that may be left, after which only visible patches are visited. It is less
# where there are many metres of edge to each m², since errors in driving lose more grass there.
EDGINESS, TOLERATED = (0.6, 0.85), (0.0045, 0.0012)
SMALLEST = 2.7  # m² of a patch that is worth a visit, for each unit of that share
VISIBLE = 0.08  # m²
AMPLE = 0.02  # m²; all patches as large as this must be cut in the end, so the nearest goes first
VISIT_COST = 5.0  # m of driving that any visit takes, beyond the distance
WORTH = 20.0, 400.0, 45.0  # m of driving that a patch is worth: at least, for each m², and at most
TRIES = 2


def cut_patches(tour: Tour, left: BaseGeometry, whole: BaseGeometry) -> None:
    """Those that give most for the driving come first."""
    tufts, tuft_area = _tufts(left)
    tolerated = np.interp(whole.length / max(whole.area, SPECK), EDGINESS, TOLERATED)
    tries, standing = np.zeros(len(tufts), int), left.area
    while (is_open := tries < TRIES).any():
        state, open_tufts = tour.state, tufts[is_open]
        away = np.abs(open_tufts - (complex(state.x, state.y) if state else tufts[0]))
        areas = _neighbours(open_tufts) * tuft_area
        areas[areas < (SMALLEST * tolerated if standing > tolerated * whole.area else VISIBLE)] = 0
        if not areas.any():
            return
        best = (np.minimum(areas, AMPLE) / (away + VISIT_COST * (1 + tries[is_open]))).argmax()
        in_patch = (np.abs(tufts - open_tufts[best]) < AROUND) & is_open
        patch = tufts[in_patch][:: math.ceil(in_patch.sum() / MARKS)]
        worth = min(max(WORTH[0], WORTH[1] * in_patch.sum() * tuft_area), WORTH[2])
        moves: list[Move] = []
        if state and away[best] < NEAR and not tour.in_transit:
            moves = sweep(tour, state, tour.direction, patch, worth)
        is_cut = _drive(tour, moves or approach(tour, patch, worth), tufts)
        share = (is_cut & in_patch).sum() / in_patch.sum()
        tries[in_patch] += TRIES if share == 0 else share < 0.25
        tufts, tries, standing = tufts[~is_cut], tries[~is_cut], standing - is_cut.sum() * tuft_area


def _neighbours(tufts: Places) -> Indices:
    """How many tufts are in the three by three squares about each; they span about a metre."""
    squares = (np.floor(tufts.real * 3) * 2**20 + np.floor(tufts.imag * 3)).astype(int)
    known, owner, counts = np.unique(squares, return_inverse=True, return_counts=True)
    around = known[:, None] + np.add.outer([-(2**20), 0, 2**20], [-1, 0, 1]).ravel()
    index = np.searchsorted(known, around).clip(0, len(known) - 1)
    return np.asarray((counts[index] * (known[index] == around)).sum(axis=1)[owner])


def _tufts(left: BaseGeometry) -> tuple[Places, float]:
    """Points spread evenly over what is left, and the area that each stands for."""
    step = max(TUFT, math.sqrt(left.area / MOST_TUFTS))
    tufts = [np.empty(0, complex)]
    for piece in polygons_of(left):
        if piece.area >= SPECK:
            # Rows of the piece, since a long sliver's bounding box may be a whole field.
            west, south, east, north = piece.bounds
            rows = [[(west, y), (east, y)] for y in np.arange(south + step / 2, north, step)]
            chords = shapely.get_parts(piece.intersection(shapely.MultiLineString(rows)))
            for first, y, last, _ in shapely.bounds(chords[~shapely.is_empty(chords)]).tolist():
                tufts.append(np.arange(math.ceil(first / step), last / step) * step + 1j * y)
    return np.concatenate(tufts), step**2


def _drive(tour: Tour, moves: Sequence[Move], tufts: Places) -> Flags:
    """Adds the moves to the tour, as work where they cut a tuft. Returns which were cut."""
    ground, is_cut = tour.ground, np.zeros(len(tufts), bool)
    radius, working = ground.options.cut_radius, set()
    for samples in sampled(ground.vehicle, moves):
        centres = samples.poses[0] + 1j * samples.poses[1]
        owners = np.where(ground.may_cut(samples.poses), samples.owners, -1)
        for owner, move in enumerate(samples.moves):
            reach = 2 * move.length + radius
            near = np.flatnonzero(~is_cut & (np.abs(tufts - complex(*move.start[:2])) < reach))
            if len(near) and len(path := centres[owners == owner]):
                under = near[np.abs(tufts[near, None] - path).min(axis=1) < radius]
                is_cut[under] = True
                working |= {move} if len(under) else set()
    for move in moves if working else ():
        if move in working:
            tour.work([move], Kind.TURN)
        else:
            tour.travel([move])
    return is_cut

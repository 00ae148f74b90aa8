"""The last pass: corners, and whatever else the headlands and lanes have left."""

import math
from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from behaviours.mowing.planning.moves import Move, sampled
from behaviours.mowing.planning.patch_moves import MARKS, approach, sweep
from behaviours.mowing.planning.strokes import Flags, Kind, Places
from behaviours.mowing.planning.tour import Tour
from estimation.geometry.lawn import polygons_of

TUFT = 0.02  # m; what is left is taken as tufts this far apart
MOST_TUFTS = 40_000  # beyond which they are spaced more widely
SPECK = 0.0005  # m²; a smaller piece is forgotten
AROUND = 1.0  # m about a tuft that make one patch
NEAR = 2.0  # m, within which a search needs no leading in
# A patch is worth a visit if it is this share of the area, held between these sizes in m².
WORTHWHILE, SMALLEST, VISIBLE = 0.0004, 0.003, 0.03
VISIT_COST = 8.0  # m of driving that the smallest worthwhile patch is worth
MOST_WORTH = 30.0  # m; any more, and a large patch would be chased to its last blade at once
TRIES = 2


def cut_patches(tour: Tour, left: BaseGeometry, whole_area: float) -> None:
    tufts, tuft_area = _tufts(left)
    least = min(max(WORTHWHILE * whole_area, SMALLEST), VISIBLE)
    tries = np.zeros(len(tufts), int)
    while (is_open := tries < TRIES).any():
        state = tour.state
        away = np.abs(tufts - (complex(state.x, state.y) if state else tufts[0]))
        nearest = np.where(is_open, away + tries * NEAR, np.inf).argmin()
        apart = np.abs(tufts - tufts[nearest])
        in_patch = (apart < AROUND) & is_open
        area = in_patch.sum() * tuft_area
        if area < least:
            tries[apart < AROUND / 3] = TRIES
            continue
        patch = tufts[in_patch][:: math.ceil(in_patch.sum() / MARKS)]
        worth = min(VISIT_COST * area / least, MOST_WORTH)
        moves: list[Move] = []
        if state and away[nearest] < NEAR and not tour.in_transit:
            moves = sweep(tour, state, tour.direction, patch, worth)
        is_cut = _drive(tour, moves or approach(tour, patch, worth), tufts)
        share = (is_cut & in_patch).sum() / in_patch.sum()
        tries[in_patch] += TRIES if share == 0 else share < 0.25
        tufts, tries = tufts[~is_cut], tries[~is_cut]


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

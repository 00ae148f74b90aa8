"""Where the body fits, worked out from the lawn's shape alone and with no regard to any plan."""

import math
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from behaviours.mowing.planning.ground import Ground
from behaviours.mowing.planning.strokes import Floats, Places, runs_of
from estimation.geometry.lawn import polygons_of
from estimation.geometry.outlines import rings_of

SPACING = 0.08  # m between the places tried along an edge
ROUNDS = 4  # each wears away less than the last; stopping early leaves too much, never too little
HEADINGS = 16  # tried first at each place, before the best is refined
REFINEMENTS = 5  # each halves the step, down to a third of a degree
CRUMB = 1e-4  # m²; smaller islands are what the strips leave between them
MISFIT = 0.002  # m; a smaller shortfall may be the grid's error


def standing_places(ground: Ground, within: BaseGeometry, gap: float) -> list[shapely.Polygon]:
    """The parts of `within` where the origin can be, in some pose with the body `gap` inside."""
    places = within
    settled: set[complex] = set()
    for _ in range(ROUNDS):
        rings = [
            np.asarray(ring @ (1, 1j), complex)
            for ring in rings_of(shapely.segmentize(places, SPACING))
        ]
        misfits = _misfits(ground, gap, rings, settled) if rings else []
        if not misfits:
            break
        valid = shapely.make_valid(misfits, method="structure", keep_collapsed=False)
        parts = polygons_of(places.difference(shapely.union_all(valid)))
        places = shapely.MultiPolygon([part for part in parts if part.area > CRUMB])
    return [part for part in polygons_of(places) if _fits_somewhere(ground, gap, part, settled)]


def _fits_somewhere(
    ground: Ground, gap: float, part: shapely.Polygon, settled: set[complex]
) -> bool:
    """Strips that overshoot a small part's middle leave some of it standing."""
    if not settled.isdisjoint((shapely.get_coordinates(part) @ (1, 1j)).tolist()):
        return True
    middle = np.array([complex(*part.representative_point().coords[0])])
    return bool(_least_shortfall(ground, gap, middle, np.zeros(1))[0] < MISFIT)


def _misfits(
    ground: Ground, gap: float, rings: list[Places], settled: set[complex]
) -> list[shapely.Polygon]:
    """Strips along the rings where no pose fits: a shortfall of d rules out all within d."""
    places = np.concatenate(rings)
    chords = [np.append(ring[1:], ring[1]) - np.append(ring[-2], ring[:-1]) for ring in rings]
    course = np.angle(np.concatenate(chords))
    untried = np.array([place not in settled for place in places.tolist()])
    shortfall = np.zeros(len(places))
    shortfall[untried] = _least_shortfall(ground, gap, places[untried], course[untried])
    shortfall[shortfall < MISFIT] = 0
    settled.update(places[shortfall == 0].tolist())
    inward, strips = 1j * np.exp(1j * course), []
    sides = np.array([places - MISFIT * inward, places + shortfall * inward])
    for first, beyond in pairwise(np.cumsum([0, *map(len, rings)])):
        for start, stop in runs_of(shortfall[first:beyond] > 0):
            outer, inner = sides[:, first:beyond][:, max(start - 1, 0) : stop + 1]
            corners = np.append(outer, inner[::-1])
            strips.append(shapely.Polygon(np.column_stack([corners.real, corners.imag])))
    return strips


def _least_shortfall(ground: Ground, gap: float, places: Places, course: Floats) -> Floats:
    lock = ground.vehicle.lock if ground.vehicle.is_articulated else 0.0
    joints = np.array([0, lock, -lock] if lock else [0])
    turn, bend = math.tau / HEADINGS, lock
    shortfall = np.full(len(places), np.inf)
    best = np.array([course, np.zeros(len(places))])

    def improve(turns: Floats, bends: Floats) -> None:
        short = np.flatnonzero(shortfall >= MISFIT)
        poses = np.empty((4, len(short), len(turns) * len(bends)))
        poses[0], poses[1] = places.real[short, None], places.imag[short, None]
        poses[2] = best[0, short, None] + np.repeat(turns, len(bends))
        poses[3] = (best[1, short, None] + np.tile(bends, len(turns))).clip(-lock, lock)
        clearance = ground.clearance(poses)
        best[:, short] = poses[2:, np.arange(len(short)), clearance.argmax(axis=1)]
        shortfall[short] = gap - clearance.max(axis=1)

    improve(np.array([0, math.pi]), joints / 2)
    improve(np.linspace(0, math.tau, HEADINGS, endpoint=False), joints)
    for _ in range(REFINEMENTS):
        turn, bend = turn / 2, bend / 2
        improve(np.array([0, turn, -turn]), np.sign(joints) * bend)
    return shortfall

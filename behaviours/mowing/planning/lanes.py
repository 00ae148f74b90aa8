"""Straight, parallel passes over what the headlands leave."""

import cmath
import math
from typing import NamedTuple

import numpy as np
import shapely
from shapely import affinity
from shapely.geometry.base import BaseGeometry

from behaviours.mowing.planning.goals import Goals, can_be_driven_to
from behaviours.mowing.planning.moves import Move
from behaviours.mowing.planning.strokes import Floats, Indices, Kind, Places, State, runs_of
from behaviours.mowing.planning.tour import Tour
from estimation.geometry.lawn import polygons_of

ANGLES = np.radians(np.arange(0, 180, 7.5))  # tried, besides those of the longest edges
LONGEST_EDGES = 6
SHORTEST = 0.3  # m
JOINED = 4.0  # turning radii; a shorter gap in a lane is driven across, not turned at
LATE_ENTRIES = np.array([0, 0.1, 0.2, 0.35, 0.55, 0.8, 1.1])  # body lengths or turning radii
LATE_COST = 6.0  # m of driving for each metre of a lane skipped, which a patch must make good
SWEEP_COST = 0.3  # m of driving for each metre across the lanes, so that none is left behind
SETTLING = 1.5  # m of a lane that is checked with the turn, while a dragged body straightens
PATIENCE, ATTEMPTS = 10, 3


class Lane(NamedTuple):
    """One way of driving a lane. The other way has the same `number`."""

    number: int
    start: complex
    heading: float
    length: float
    across: float


def best_angle(grass: BaseGeometry, spacing: float) -> float:
    """The direction that needs the fewest turns: a lane ends wherever it crosses an edge."""
    rings = shapely.get_rings(polygons_of(shapely.simplify(grass, spacing / 4)))
    sides = [np.diff(shapely.get_coordinates(ring), axis=0) @ (1, 1j) for ring in rings]
    edges = np.concatenate([[1], *sides])
    longest = edges[np.argsort(-np.abs(edges), kind="stable")[:LONGEST_EDGES]]
    angles = np.append(np.angle(longest) % math.pi, ANGLES)
    crossed = np.abs((edges[1:] * np.exp(-1j * angles[:, None])).imag).sum(axis=1)
    return float(angles[crossed.argmin()])


def drive_lanes(tour: Tour, grass: BaseGeometry, angle: float) -> None:
    lanes = _lanes(tour, grass, angle)
    if lanes and (state := tour.state):
        here = (complex(state.x, state.y) * cmath.exp(-1j * angle)).imag
        if here - lanes[0].across > lanes[-1].across - here:
            lanes = [lane._replace(across=-lane.across) for lane in lanes]
    if not lanes:
        return
    number, start, heading, length, across = map(np.array, zip(*lanes, strict=True))
    lane, late = _entries(tour, start, heading, length)
    while len(lane):
        penalty = LATE_COST * late + SWEEP_COST * across[lane]
        rest, poses = length[lane] - late, _along(start[lane], heading[lane], late)
        goals = Goals.ahead(poses, penalty - penalty.min(), np.minimum(rest, SETTLING))
        link = tour.link_to(goals, PATIENCE, ATTEMPTS)
        if link is None:
            return
        tour.travel(link.moves[:-1])
        tour.work([_as_far_as_legal(tour, link.moves[-1].start, rest[link.goal])], Kind.LANE)
        others = number[lane] != number[lane[link.goal]]
        lane, late = lane[others], late[others]


def _entries(tour: Tour, start: Places, heading: Floats, length: Floats) -> tuple[Indices, Floats]:
    """The first few points of each lane that can be turned in to. Without any, it is a patch."""
    vehicle = tour.ground.vehicle
    late = LATE_ENTRIES * max(vehicle.radius, vehicle.base.length)
    poses = _along(start[:, None], heading[:, None], late + 0 * length[:, None])
    is_easy = can_be_driven_to(tour.room, poses)
    is_easy &= length[:, None] - late >= SHORTEST
    lane, entry = np.nonzero(is_easy & (is_easy.cumsum(axis=1) % 2 == 1))
    return lane, late[entry]


def _as_far_as_legal(tour: Tour, start: State, length: float) -> Move:
    """A lane is laid out for a straight body, and a bent one takes a while to become that."""
    vehicle = tour.ground.vehicle
    along = np.linspace(0, length, math.ceil(length / vehicle.check_step) + 1)
    blocked = tour.room.spare(vehicle.advance(np.array(start), 1, 0.0, along[1:])) < 0
    return Move(start, 1, 0.0, float(along[blocked.argmax()] if blocked.any() else length))


def _lanes(tour: Tour, grass: BaseGeometry, angle: float) -> list[Lane]:
    ground, turn = tour.ground, cmath.exp(1j * angle)
    lanes: list[Lane] = []
    for across, first, last in _spans(tour, affinity.rotate(grass, -angle, (0, 0), True)):
        along = np.linspace(first, last, math.ceil((last - first) / ground.vehicle.check_step) + 1)
        poses = _along(1j * across * turn, angle, along)
        turned = poses + np.array([[0], [0], [math.pi], [0]])
        fits = [(ground.room.spare(way) >= 0) & ground.may_cut(way) for way in (poses, turned)]
        for start, stop in runs_of(fits[0] | fits[1]):
            number = len(lanes)
            for way, legal in enumerate(fits):
                runs = runs_of(legal[start:stop])
                begin, end = max(runs, key=lambda run: run[1] - run[0], default=(0, 1))
                ends = along[start + begin], along[start + end - 1]
                if ends[1] - ends[0] >= SHORTEST:
                    place, heading = complex(ends[way], across) * turn, angle + way * math.pi
                    lanes.append(Lane(number, place, heading, ends[1] - ends[0], across))
    return lanes


def _spans(tour: Tour, grass: BaseGeometry) -> list[tuple[float, float, float]]:
    """The y, first x and last x of each lane over grass that has been turned to lie along x."""
    if grass.is_empty:
        return []
    options, spans = tour.ground.options, []
    west, south, east, north = grass.bounds
    count = max(math.ceil((north - south) / options.spacing - 1e-6), 1)
    lines = (south + north) / 2 + (np.arange(count) - (count - 1) / 2) * options.spacing
    half = options.spacing / 2
    lead = math.sqrt(options.cut_radius**2 - half**2) / 2  # The disc cuts ahead of its centre.
    for y in lines.tolist():
        strip = grass.intersection(shapely.box(west, y - half, east, y + half))
        joined: list[list[float]] = []
        for first, _, last, _ in sorted(part.bounds for part in polygons_of(strip)):
            if joined and first - joined[-1][1] < JOINED * tour.ground.vehicle.radius:
                joined[-1][1] = max(last, joined[-1][1])
            else:
                joined.append([first, last])
        for first, last in joined:
            trim = min(lead, (last - first - SHORTEST) / 2 - 1e-6)
            spans.append((y, first + trim, last - trim))
    return spans


def _along(start: Places | complex, heading: Floats | float, distance: Floats) -> Floats:
    places = start + np.exp(1j * heading) * distance
    return np.array([places.real, places.imag, heading + 0 * distance, 0 * distance])

"""What `simulation.stairs` can say, and the staircase that is built from it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from random import Random
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from drivers.simulation.solids import Array, Solid, rotation, spanning
from drivers.units import Length, Section

FOOT = 1.5  # m along x, of the first riser
UNEVENNESS = 0.005  # m either way, of each nosing's height and place; what builders are allowed
TOP_LANDING = 1.5  # m beyond the last tread, unless the flight is wider than that
WALL_THICKNESS = 0.1  # m
HEADROOM = 2.4  # m of wall above a landing
POST = 0.03  # m square
POST_SPACING = (0.1, 0.14)  # m
RAIL_HEIGHT = 0.9  # m
TURNS = {"left": math.pi / 2, "right": -math.pi / 2, "straight": 0.0}

Segment = tuple[float, float, float, float]


class Stairs(Section):
    """Flights of one shape. `width` is clear between the sides; `turn` is at each landing."""

    steps: Annotated[int, Field(ge=1, le=40)] = 12
    rise: Annotated[Length, Field(ge=0.05, le=0.5)] = 0.18
    run: Annotated[Length, Field(ge=0.1, le=1)] = 0.28
    width: Annotated[Length, Field(ge=0.3, le=5)] = 1.2
    sides: Literal["walls", "balustrade"] = "walls"
    flights: Annotated[int, Field(ge=1, le=3)] = 1
    turn: Literal["left", "right", "straight"] = "left"

    def frames(self) -> list[tuple[Array, Array]]:
        """For each flight, the middle of its foot, and axes with x up the flight."""
        origin, axes, frames = np.array([FOOT, 0, 0]), np.eye(3), []
        for _ in range(self.flights):
            frames.append((origin, axes))
            middle = origin + axes @ (self.length + self.width / 2, 0, self.steps * self.rise)
            axes = axes @ rotation(TURNS[self.turn])
            origin = middle + axes @ (self.width / 2 + self.run, 0, 0)
        return frames

    @property
    def length(self) -> float:
        """Of one flight in plan, with its top tread."""
        return self.steps * self.run

    def risers(self) -> list[Segment]:
        """In plan, as designed."""
        ends = [
            [(origin + axes @ (step * self.run, side * self.width / 2, 0))[:2] for side in (1, -1)]
            for origin, axes in self.frames()
            for step in range(self.steps)
        ]
        return [(a[0], a[1], b[0], b[1]) for a, b in np.array(ends).tolist()]

    def boundaries(self) -> list[Segment]:
        """The inner faces of the walls or balustrades, in plan."""
        return [
            (*(origin + axes @ edge.start)[:2].tolist(), *(origin + axes @ edge.end)[:2].tolist())
            for number, (origin, axes) in enumerate(self.frames())
            for edge in _edges(self, number)
        ]


@dataclass(frozen=True)
class Edge:
    """A straight side of a flight or a landing, at the floor. The way is to its right."""

    start: Array
    end: Array


def build(stairs: Stairs, random: Random) -> list[Solid]:
    spacing, solids = random.uniform(*POST_SPACING), []
    for number, (origin, axes) in enumerate(stairs.frames()):
        parts = list(_floors(stairs, number, random))
        for edge in _edges(stairs, number):
            is_walled = stairs.sides == "walls"
            parts += [_wall(stairs, edge)] if is_walled else _balustrade(stairs, edge, spacing)
        solids += [part.moved(origin, axes) for part in parts]
    return solids


def _floors(stairs: Stairs, number: int, random: Random) -> Iterator[Solid]:
    run, half = stairs.run, stairs.width / 2 + POST
    base = -number * stairs.steps * stairs.rise
    if number:
        yield spanning("landing", (-run, run), (-half, half), (base, 0))
    for step in range(1, stairs.steps + 1):
        is_top = step == stairs.steps
        front = (step - 1) * run + random.uniform(-UNEVENNESS, UNEVENNESS) * (step > 1)
        top = step * stairs.rise + random.uniform(-UNEVENNESS, UNEVENNESS) * (not is_top)
        # Each runs on under the next, so that no seam can catch a track.
        back = stairs.length + _landing_depth(stairs, number) + POST if is_top else front + 2 * run
        yield spanning("step", (front, back), (-half, half), (base, top))


def _landing_depth(stairs: Stairs, number: int) -> float:
    return stairs.width if number + 1 < stairs.flights else max(stairs.width, TOP_LANDING)


def _edges(stairs: Stairs, number: int) -> Iterator[Edge]:
    half, top = stairs.width / 2, stairs.steps * stairs.rise
    near, far = stairs.length, stairs.length + _landing_depth(stairs, number)
    way_on = stairs.turn if number + 1 < stairs.flights else None
    lines = [((0.0, half, stairs.rise), (near, half, top + stairs.rise))]
    lines += [((-stairs.run, half, 0.0), (0.0, half, 0.0))] if number else []
    for side, name in ((1, "left"), (-1, "right")):
        landing = [((near, half, top), (far, half, top))] if way_on != name else []
        for line in lines + landing:
            start, end = np.array(line)[::side] * (1, side, 1)
            yield Edge(start, end)
    if way_on != "straight":
        yield Edge(np.array([far, half, top]), np.array([far, -half, top]))


def _along(edge: Edge) -> tuple[float, Array, Array]:
    """Its length in plan, and a level frame at its start with y out of the way."""
    x, y, _ = edge.end - edge.start
    return math.hypot(x, y), edge.start * (1, 1, 0), rotation(math.atan2(y, x))


def _wall(stairs: Stairs, edge: Edge) -> Solid:
    length, origin, axes = _along(edge)
    height = stairs.steps * stairs.rise + HEADROOM
    return spanning("wall", (0, length), (0, WALL_THICKNESS), (0, height)).moved(origin, axes)


def _balustrade(stairs: Stairs, edge: Edge, spacing: float) -> list[Solid]:
    length, origin, axes = _along(edge)
    low, high = edge.start[2], edge.end[2]
    parts = []
    for x in np.linspace(0, length - POST, math.ceil(length / spacing) + 1).tolist():
        floor = low + (high - low) * x / length
        heights = (floor - stairs.rise, floor + RAIL_HEIGHT)
        parts.append(spanning("balustrade", (x, x + POST), (0, POST), heights))
    rail = Solid(
        "balustrade",
        np.array([length / 2, POST / 2, (low + high) / 2 + RAIL_HEIGHT]),
        np.array([math.hypot(length, high - low) / 2, POST / 2, POST]),
        rotation(pitch=-math.atan2(high - low, length)),
    )
    return [part.moved(origin, axes) for part in (*parts, rail)]

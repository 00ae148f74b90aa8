"""The cheapest way past obstacles that stays near a route, on a lattice of sideways offsets."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from drivers.robot import Base
from estimation.geometry.frames import Points

STATION_SPACING = 0.2  # m along the route
OFFSET_SPACING = 0.1  # m across it
LEAST_MARGIN = 0.1  # m beside the body
GOOD_MARGIN = 0.25  # m beyond its corners; room to pivot, and for steering errors
# Costs at each station, against one for each metre of offset.
CROWDING_COST = 60.0  # for each m² short of the good margin
SWERVE_COST = 0.35  # for each squared step of offset
TIGHT_BEND_COST = 4.0
MISSED_END_COST = 40.0  # for each metre, once
SIDE_CHANGE_COST = 1.5  # for each metre on the other side from the last plan


class Detour(NamedTuple):
    """If it is not `complete`, the path ends at the last place on the route that can be reached."""

    path: Points
    complete: bool
    side: int


def least_clearance(base: Base) -> float:
    return base.width / 2 + LEAST_MARGIN


def clearances(places: Points, obstacles: Points) -> NDArray[np.float64]:
    if not len(obstacles):
        return np.full(len(places), np.inf)
    squared = (obstacles**2).sum(axis=1) - 2 * places @ obstacles.T
    nearest: NDArray[np.float64] = squared.min(axis=1) + (places**2).sum(axis=1)
    return np.sqrt(np.maximum(nearest, 0))


def stations_of(route: Points) -> Points:
    along = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(route, axis=0).T))])
    even = np.linspace(0, along[-1], max(round(along[-1] / STATION_SPACING), 1) + 1)
    return np.column_stack([np.interp(even, along, axis) for axis in route.T])


def plan_detour(
    route: Points, obstacles: Points, base: Base, widest: float, must_reach: bool, side: int = 0
) -> Detour:
    """All in the robot's frame. `side` is where the last plan went: 1 left, -1 right."""
    tangents = np.gradient(route, axis=0)
    normals = tangents[:, ::-1] * (-1, 1) / np.maximum(np.hypot(*tangents.T), 1e-9)[:, None]
    here = float(-route[0] @ normals[0])
    steps = math.ceil(max(widest, abs(here)) / OFFSET_SPACING - 1e-9)
    offsets = np.arange(-steps, steps + 1) * OFFSET_SPACING
    places = route[:, None] + normals[:, None] * offsets[:, None]

    good = base.radius + GOOD_MARGIN + 0.1 * base.min_turn_radius
    near = obstacles[clearances(obstacles, route) < offsets[-1] + good + STATION_SPACING]
    room = clearances(places.reshape(-1, 2), near).reshape(len(route), -1)
    cost = np.abs(offsets) + SIDE_CHANGE_COST * np.maximum(-side * offsets, 0)
    cost = cost + CROWDING_COST * np.maximum(good - room, 0) ** 2
    cost[room < least_clearance(base)] = np.inf
    if not base.can_pivot:
        # On the inside of a bend, a line beside the route is tighter than the route.
        bend = (
            np.gradient(np.unwrap(np.arctan2(tangents[:, 1], tangents[:, 0])))[:, None]
            / STATION_SPACING
        )
        cost += TIGHT_BEND_COST * (np.abs(bend) > base.max_curvature * (1 - bend * offsets))
    if must_reach:
        cost[-1] += MISSED_END_COST * np.abs(offsets) if np.isfinite(cost[-1, steps]) else np.inf

    jumps = np.abs(np.subtract.outer(*[np.arange(len(offsets))] * 2))
    swerve = np.where(jumps <= (3 if base.can_pivot else 1), SWERVE_COST * jumps**2.0, np.inf)
    total = np.where(np.arange(len(offsets)) == np.abs(offsets - here).argmin(), 0.0, np.inf)
    came_from, on_route = [], 0
    for station_cost in cost[1:]:
        options = total + swerve
        reached = options.min(axis=1) + station_cost
        if np.isinf(reached).all():
            break
        came_from.append(options.argmin(axis=1))
        total = reached
        on_route = len(came_from) if np.isfinite(total[steps]) else on_route

    complete = len(came_from) == len(route) - 1
    if not complete and not on_route:
        return Detour(np.zeros((1, 2)), False, side)
    chosen = [int(total.argmin()) if complete else steps]
    for choices in reversed(came_from if complete else came_from[:on_route]):
        chosen.append(int(choices[chosen[-1]]))
    chosen.reverse()
    path = places[np.arange(len(chosen)), chosen]
    return Detour(path, complete, int(np.sign(offsets[chosen].sum())))

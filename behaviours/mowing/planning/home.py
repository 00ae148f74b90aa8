"""Where a plan begins, and which of the lawn's separate parts it can therefore cut."""

from typing import NamedTuple

import shapely
from shapely.geometry.base import BaseGeometry

from behaviours.mowing.planning.ground import STEERING_ROOM, Ground
from behaviours.mowing.planning.options import NoPlan
from behaviours.mowing.planning.reach import standing_places
from behaviours.mowing.planning.strokes import State
from estimation.geometry.lawn import areal, polygons_of


class Home(NamedTuple):
    """`centres` holds the cutter's centre; `cut_off` is grass that only another start would do."""

    start: State | None
    centres: BaseGeometry
    cut_off: BaseGeometry
    notes: tuple[str, ...] = ()


def find_home(ground: Ground) -> Home:
    """From the start if one is given, or else from the dock, or else the part with most grass."""
    given = ground.options.start or ground.lawn.dock
    if given is None:
        return _home(ground, None)
    start = State(given.x, given.y, given.heading)
    if ground.clearance(start) < 0:
        trouble = "the body is not wholly on the lawn or its paths"
    elif (home := _home(ground, start)).centres.is_empty:
        trouble = "no way that is wide enough for the body leads to the grass"
    else:
        return home
    if ground.options.start:
        raise NoPlan(f"at the start, ({start.x:.2f}, {start.y:.2f}), {trouble}")
    note = f"the plan does not begin at the dock: there, {trouble}"
    return _home(ground, None)._replace(notes=(note,))


def _home(ground: Ground, start: State | None) -> Home:
    radius, gap = ground.options.cut_radius, ground.options.margin + STEERING_ROOM
    wide_enough = ground.within(ground.base.width / 2 + gap)
    on_grass = ground.within_grass(radius + gap)

    def remoteness(part: BaseGeometry) -> float:
        return (
            part.distance(shapely.Point(start[:2])) if start else -part.intersection(on_grass).area
        )

    centres: BaseGeometry = shapely.Polygon()
    for part in sorted(polygons_of(wide_enough), key=remoteness):
        if regions := standing_places(ground, part, gap):
            home = min(regions, key=remoteness)
            centres = areal(home.intersection(on_grass))
            others = [region for region in regions if region is not home]
            wide_enough = shapely.union_all([wide_enough.difference(part), *others])
        if start or not centres.is_empty:
            break
    if centres.is_empty and not start:
        raise NoPlan("there is no place where the body fits and the whole cutter is over grass")
    return Home(start, centres, wide_enough.intersection(on_grass).buffer(radius))

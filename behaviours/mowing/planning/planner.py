"""A plan for a whole lawn: headlands, lanes and patches, area by area."""

import math
from dataclasses import dataclass

import shapely
from shapely.geometry.base import BaseGeometry

from behaviours.mowing.planning.ground import Ground
from behaviours.mowing.planning.headlands import drive_round
from behaviours.mowing.planning.home import find_home
from behaviours.mowing.planning.hugging import Manner
from behaviours.mowing.planning.lanes import best_angle, drive_lanes
from behaviours.mowing.planning.options import NoPlan, Options
from behaviours.mowing.planning.patches import cut_patches
from behaviours.mowing.planning.strokes import Stroke
from behaviours.mowing.planning.tour import Tour
from behaviours.mowing.planning.uncut import Uncut, explain
from drivers.robot import Base
from estimation.geometry.lawn import Lawn, areal, polygons_of

__all__ = ["MowingPlan", "NoPlan", "Options", "plan_mowing"]

LONGEST_PLAN = 60_000.0  # m of lanes; over a million samples, and more than a day's mowing
MOST_HEADLANDS = 4  # unless more are asked for
# The outer headland stops and turns at a corner rather than miss it; inner ones sweep round.
OUTER, INNER = Manner(step=0.25, most_offset=0.08), Manner(step=0.4, most_offset=0.4)
ROOMY = 0.85  # of the ground within an inner headland, that is left when its corners are rounded
SLIVER = 0.04  # m; half the width of the thinnest strip that lanes and headlands are laid over
HUGGING_ERROR = 0.012  # m; the first headland aims this far beyond what it is to cut


@dataclass(frozen=True, eq=False)
class MowingPlan:
    """`reachable` is all that the disc covers from the standing places joined to the start."""

    strokes: list[Stroke]
    lane_angles: dict[str, float]
    cut: BaseGeometry
    reachable: BaseGeometry
    uncut: list[Uncut]
    share_of_reachable: float
    share_of_lawn: float
    notes: tuple[str, ...]
    ground: Ground

    @property
    def length(self) -> float:
        return sum(stroke.length for stroke in self.strokes)


def plan_mowing(lawn: Lawn, base: Base, options: Options) -> MowingPlan:
    """A robot that can pivot may have to, from its start to the first stroke's heading."""
    if lawn.grass.area / options.spacing > LONGEST_PLAN:
        raise NoPlan(
            f"{lawn.grass.area / 1e4:.2f} ha in lanes {options.spacing:.2g} m apart is over"
            f" {LONGEST_PLAN / 1000:g} km of driving. Divide the lawn into several"
        )
    ground = Ground(lawn, base, options)
    start, home, cut_off, notes = find_home(ground)
    reachable, tour = home.buffer(options.cut_radius), Tour(ground, start)
    usable = home.buffer(HUGGING_ERROR)
    areas = [area for area in lawn.areas if area.shape.intersection(reachable).area]
    lane_angles = {}
    while areas:
        here = shapely.Point(state[:2]) if (state := tour.state) else None
        area = min(areas, key=lambda each: each.shape.distance(here) if here else -each.shape.area)
        areas.remove(area)
        lane_angles[area.name] = _mow(tour, area.shape, usable, reachable)

    strokes, cut = tour.strokes(), tour.cut()
    if cut.is_empty:
        raise NoPlan("no way was found to drive onto the grass and cut, with the whole body inside")
    return MowingPlan(
        strokes,
        lane_angles,
        cut,
        reachable,
        explain(ground, cut, reachable, cut_off),
        cut.intersection(reachable).area / reachable.area,
        cut.area / lawn.grass.area,
        notes,
        ground,
    )


def _mow(tour: Tour, area: BaseGeometry, usable: BaseGeometry, wanted: BaseGeometry) -> float:
    """Cuts one area, and returns the angle of its lanes."""
    options, vehicle = tour.ground.options, tour.ground.vehicle
    wanted = areal(wanted.intersection(area))
    tour.in_transit = True

    fresh = area.difference(tour.cut().buffer(-options.overlap))
    centres = areal(usable.intersection(fresh.buffer(options.overlap - options.cut_radius)))
    inner = centres.buffer(options.cut_radius)
    for lap in range(_headlands(tour) if options.headlands is None else options.headlands):
        guide: BaseGeometry = centres.buffer(-lap * options.spacing)
        if lap and options.headlands is None:
            guide = _roomy(guide, vehicle.radius)
        drive_round(tour, guide, INNER if lap else OUTER)
        if not lap:
            inner = centres.buffer(-options.spacing / 2)
    middle = (
        areal(wanted.intersection(inner))
        .difference(tour.cut())
        .buffer(-SLIVER, 2)
        .buffer(SLIVER, 2)
    )
    angle = options.angle
    if angle is None:
        angle = best_angle(wanted if inner.is_empty else inner, options.spacing)
    drive_lanes(tour, middle, angle)
    cut_patches(tour, wanted.difference(tour.cut()), wanted)
    return angle


def _roomy(guide: BaseGeometry, radius: float) -> BaseGeometry:
    """The parts that can be driven round. Elsewhere the lanes would have to cross the lap."""
    rounded = [(part, part.buffer(-radius).buffer(radius)) for part in polygons_of(guide)]
    return shapely.union_all([lap for part, lap in rounded if lap.area > ROOMY * part.area])


def _headlands(tour: Tour) -> int:
    """As many as give room to turn in at the end of a lane."""
    ground = tour.ground
    base, options = ground.base, ground.options
    turn = math.hypot(ground.vehicle.radius + base.width / 2, base.front)
    lacking = turn - base.width / 2 - options.cut_radius
    return min(1 + max(round(lacking / options.spacing + 0.4), 0), MOST_HEADLANDS)

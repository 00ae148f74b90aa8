"""All that is worked out for a lawn before the robot moves."""

import hashlib
from dataclasses import replace

import numpy as np
import shapely

from behaviours.mowing.itinerary import Itinerary
from behaviours.mowing.planning.planner import Options, plan_mowing
from behaviours.mowing.planning.router import Router
from behaviours.mowing.settings import MowSettings
from drivers.units import Placement
from estimation.geometry.lawn import Lawn
from estimation.ticker import Setup

# Both are for the error of the position and of the steering. RTK's is several times the beacons'.
MARGINS = {True: 0.07, False: 0.12}  # m, by whether it steers by beacons
# A false RTK fix that is under 15 cm out is followed, and the blade must allow for that too.
RTK_BLADE_MARGIN = 0.22  # m
OVERLAPS = {True: 0.08, False: 0.12}  # m
LARGEST_OVERLAP = 0.4  # of the cut, unless one is given
FENCE_ROOM = 0.15  # m on top of the margin, or the safety layer would hold it in turns
BLADE_ROOM = 0.01  # m that the cutter must be believed to be inside the grass


class Job:
    """Raises NoPlan."""

    def __init__(self, settings: MowSettings, setup: Setup) -> None:
        base, start, by_beacons = setup.robot.base, setup.start, setup.steers_by_beacons
        usual_overlap = min(OVERLAPS[by_beacons], LARGEST_OVERLAP * settings.cut_width)
        self.room_for_error = margin = settings.margin or MARGINS[by_beacons]
        if not (settings.margin or by_beacons):
            margin = max(margin, RTK_BLADE_MARGIN - max(base.width - settings.cut_width, 0.0) / 2)
        self.lawn = _within_site(settings, setup)
        self.options = Options(
            settings.cut_width,
            usual_overlap if settings.overlap is None else settings.overlap,
            settings.headlands,
            settings.angle,
            margin,
            start if start and start.gives_place and start.gives_heading else None,
        )
        self.plan = plan_mowing(self.lawn, base, self.options)
        self.router = Router(self.lawn, base, self.options, self.plan.ground)
        self.itinerary = Itinerary(self.plan.strokes)
        self._may_cut = self.lawn.grass.buffer(-self.options.cut_radius - BLADE_ROOM)
        shapely.prepare(self._may_cut)
        places = np.rint(np.column_stack([self.itinerary.x, self.itinerary.y]) * 100).astype("<i4")
        self.digest = hashlib.sha256(places.tobytes()).hexdigest()[:16]

    def may_cut_at(self, x: float, y: float) -> bool:
        """The grid answers where the edge is plainly far, as it is in most cycles."""
        depth = self.plan.ground.grass_edge.at_least(x, y)
        is_far_in = depth > self.options.cut_radius + BLADE_ROOM
        return is_far_in or bool(shapely.contains_xy(self._may_cut, x, y))

    def has_room(self, x: float, y: float, radius: float) -> bool:
        return bool(self.lawn.drivable.contains(shapely.Point(x, y).buffer(radius)))

    def first_place(self) -> Placement:
        """The first place of the plan's at which the robot can be put down straight."""
        plan = self.itinerary
        room = self.router.clearance(plan.x, plan.y, plan.heading, 0.0) - self.options.margin
        x, y, heading, _ = plan.state(int(np.argmax(room >= min(room.max(), 0.0))))
        return Placement(x=x, y=y, heading=heading)


def job_of(settings: MowSettings, setup: Setup) -> Job:
    settings.area.job = settings.area.job or Job(settings, setup)
    return settings.area.job


def _within_site(settings: MowSettings, setup: Setup) -> Lawn:
    """The lawn, less what the fence and the mapped walls would not let the robot reach."""
    lawn = settings.area.lawn.placed_on(setup.origin)
    if settings.paths:
        lawn = lawn.with_paths(settings.paths.lawn)
    closed = []
    if setup.fence:
        closed.append(lawn.drivable.difference(shapely.buffer(setup.fence.shape, -FENCE_ROOM)))
    if len(setup.walls):
        walls = shapely.MultiLineString(np.reshape(setup.walls.rows(), (-1, 2, 2)).tolist())
        closed.append(walls.buffer(setup.robot.safety.obstacle_gap, quad_segs=4))
    return replace(lawn, keep_outs=(*lawn.keep_outs, *closed)) if closed else lawn

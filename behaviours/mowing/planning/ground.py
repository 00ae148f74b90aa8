"""A lawn as one vehicle finds it: where its body may be, and where its cutter may run."""

import math
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from behaviours.mowing.planning.clearance import (
    GRID_ERROR,
    ROOM_TO_LEAVE,
    Discs,
    Limit,
    Room,
    spike_allowance,
)
from behaviours.mowing.planning.distance_field import (
    COARSEST,
    SIMPLIFIED,
    DistanceField,
    depth_inside,
)
from behaviours.mowing.planning.options import NoPlan, Options
from behaviours.mowing.planning.strokes import Flags, Floats, State
from behaviours.mowing.planning.vehicle import Poses, Vehicle
from behaviours.mowing.planning.wavefront import Grid
from drivers.robot import Base
from estimation.geometry.lawn import Lawn

LARGEST_PLOT = 80_000.0  # m² of bounding box; its distance fields then take 200 MB
LONGEST_SIDE = 900.0  # m; OpenCV samples grids of up to 32,767 cells a side
SEEN_BEYOND = 0.45  # m past the margin, up to which clearance is measured
ALLOWANCE = 2 * GRID_ERROR  # m, for the grid and for the arc between two checks
# A body that lies right along the margin can never leave it, as its tail must first swing out.
STEERING_ROOM = 0.03  # m
BLUNT = 0.3  # m; a corner that juts in with a smaller radius than this is a spike


class Ground:
    def __init__(self, lawn: Lawn, base: Base, options: Options) -> None:
        if lawn.grass.is_empty:
            raise NoPlan("there is no grass outside the keep-outs")
        west, south, east, north = lawn.drivable.bounds
        wide, deep = east - west, north - south
        if wide * deep > LARGEST_PLOT or max(wide, deep) > LONGEST_SIDE:
            raise NoPlan(
                f"the lawn spans {wide:.0f} m by {deep:.0f} m, and one plan covers at most"
                f" {LARGEST_PLOT / 1e4:g} ha and {LONGEST_SIDE:g} m. Divide it into several"
            )
        self.lawn, self.base, self.options = lawn, base, options
        self.vehicle = Vehicle(base)
        self.gap = options.margin + ALLOWANCE
        self.cutter_gap = options.cut_radius + options.margin + ALLOWANCE
        # The origin is at least this far from the edge, whichever way the body points.
        self.inset = min(base.width / 2, base.front, base.rear) + options.margin
        self._drivable = shapely.simplify(lawn.drivable, SIMPLIFIED)
        if self.within(base.width / 2 + options.margin + STEERING_ROOM).is_empty:
            raise NoPlan(
                f"the lawn is nowhere wide enough for the body, {base.width:g} m, with a margin"
                f" of {options.margin:g} m and {STEERING_ROOM:g} m to steer in on each side"
            )
        self._reach = max(base.width / 2, options.cut_radius) + self.gap + SEEN_BEYOND
        self.edge = depth_inside(self._with_spikes_padded(), self._reach)
        self.room = Room(self.vehicle, Discs(base, self.gap), (Limit(self.edge, self.gap),))
        self.grid = Grid.over(self.within(base.width / 2 + self.gap + ROOM_TO_LEAVE))

    def within(self, depth: float) -> BaseGeometry:
        return self._drivable.buffer(-depth)

    def within_grass(self, depth: float) -> BaseGeometry:
        return shapely.simplify(self.lawn.grass, SIMPLIFIED).buffer(-depth)

    def clearance(self, poses: Poses | State) -> Floats:
        return self.room.discs.clearance(self.edge, np.asarray(poses, float))

    def _with_spikes_padded(self) -> BaseGeometry:
        """So that the larger allowance that spikes need is not lost along every edge."""
        corners = shapely.get_coordinates(self._drivable)
        blunted = self._drivable.buffer(BLUNT, 16).buffer(-BLUNT - SIMPLIFIED, 16)
        spikes = shapely.MultiPoint(corners[shapely.contains_xy(blunted, *corners.T)])
        return self.lawn.drivable.difference(spikes.buffer(spike_allowance(self.options.margin), 2))

    def may_cut(self, poses: Poses) -> Flags:
        return self.grass_edge.at(poses[0], poses[1]) >= self.cutter_gap

    @cached_property
    def grass_edge(self) -> DistanceField:
        is_all_grass = math.isclose(self.lawn.grass.area, self.lawn.drivable.area, rel_tol=1e-12)
        return (
            self.edge
            if is_all_grass
            else depth_inside(self.lawn.grass, self.cutter_gap + 2 * COARSEST)
        )

"""What a simulated cutter really cut, and whether the body kept to the lawn."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from behaviours.mowing.job import Job
from drivers.simulation.body import Body, Corners

SPACING = 0.04  # m that any corner moves between the positions that are kept
PIECE = 200  # positions; a long line is slow to buffer whole


class Coverage:
    def __init__(self, body: Body, jobs: Sequence[Job]) -> None:
        self._body, self._jobs = body, jobs
        self._drivable = shapely.union_all([job.lawn.drivable for job in jobs])
        shapely.prepare(self._drivable)
        self.swaths: list[list[tuple[float, float]]] = []
        self._last, self._was_cutting = (math.inf, 0.0, 0.0), False
        self._outlines: list[Corners] = []
        self._body_outside = self._while_mowing = 0.0
        self._has_entered = False

    def update(self) -> None:
        body, (x, y, heading) = self._body, self._last
        moved = math.hypot(body.x - x, body.y - y) + abs(body.heading - heading) * body.front
        if moved < SPACING and body.cutter == self._was_cutting:
            return
        if body.cutter and not self._was_cutting:
            self.swaths.append([(body.x, body.y)])
        if body.cutter or self._was_cutting:
            self.swaths[-1].append((body.x, body.y))
        has_stopped_cutting = self._was_cutting and not body.cutter
        self._last, self._was_cutting = (body.x, body.y, body.heading), body.cutter
        outlines = body.outlines()
        self._has_entered = self._has_entered or self._drivable.covers(
            shapely.multipolygons(outlines)
        )
        self._outlines += outlines * self._has_entered
        if len(self._outlines) >= PIECE or has_stopped_cutting:
            self._judge_outlines()
            self._while_mowing = self._body_outside if has_stopped_cutting else self._while_mowing

    def figures(self) -> dict[str, float]:
        """`body_outside` is the most at one time, from entering the lawn to the last cut."""
        self._judge_outlines()
        is_under_way = self._was_cutting or not self.swaths
        radius = max(job.options.cut_radius for job in self._jobs)
        lines = [
            shapely.LineString(swath[first : first + PIECE + 1]).simplify(0.001)
            for swath in self.swaths
            for first in range(0, len(swath) - 1, PIECE)
        ]
        cut = shapely.union_all(shapely.buffer(lines, radius))
        grass = shapely.union_all([job.lawn.grass for job in self._jobs])
        reachable = shapely.union_all([job.plan.reachable for job in self._jobs])
        return {
            "lawn_cut": cut.intersection(grass).area / grass.area,
            "reachable_cut": cut.intersection(reachable).area / reachable.area,
            "cut_outside": cut.difference(grass).area,
            "body_outside": self._body_outside if is_under_way else self._while_mowing,
        }

    def _judge_outlines(self) -> None:
        parts, self._outlines = shapely.polygons(np.reshape(self._outlines, (-1, 4, 2))), []
        outside = np.asarray(parts)[~shapely.covers(self._drivable, parts)]
        areas = shapely.area(shapely.difference(outside, self._drivable))
        self._body_outside = max(self._body_outside, float(np.max(areas, initial=0.0)))

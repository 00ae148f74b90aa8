"""What is near the robot, including what has passed out of the scanner's view."""

import math
from collections import deque
from collections.abc import Sequence

import numpy as np

from drivers.readings import Readings, Scan
from estimation.estimates import HITCH, OBSTACLES, ODOMETRY, Obstacles, Odometry
from estimation.geometry.footprint import gaps_to_body, parts_of
from estimation.geometry.frames import Points, to_body, to_world
from estimation.laser.lines import points_of
from estimation.ticker import Estimates, Setup, Ticker

CELL = 0.04  # m; one hit is kept in each
MEMORY_RANGE = 2.5  # m; beyond this, drift matters more than the obstacle
MEMORY_TIME = 120.0  # s
# What has gone behind something nearer is kept for a while, or detours would dither between sides.
HIDDEN_DEPTH = 0.15  # m
HIDDEN_TIME = 10.0  # s
TOWED_SLACK = 0.05  # m, for the error of the hitch angle
VIEW_EDGE = 0.02  # rad; a hit at the very edge of the view may be missed by the next scan


class ObstacleTicker(Ticker):
    """Hits are kept in the odometry frame, so a jump of the fix does not move them."""

    provides = OBSTACLES
    sensors = ("laser",)
    needs = (ODOMETRY,)

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self._mount = setup.robot.sensors["laser"].mount
        self._recent: deque[Odometry] = deque(maxlen=round(setup.robot.rate))
        self._points: Points = np.empty((0, 2))
        self._seen_at = np.empty(0)
        self._unused: Sequence[Scan] = ()
        self._scanned_at: float | None = None

    def update(self, now: float, readings: Readings, estimates: Estimates) -> None:
        odometry = estimates.get(ODOMETRY)
        self._unused = readings.of(Scan)[-1:] or self._unused
        if odometry is None:
            return
        self._recent.append(odometry)
        scans, self._unused = self._unused, ()
        angle = hitch.angle if (hitch := estimates.get(HITCH)) else 0.0
        for scan in scans:
            self._absorb(scan, min(self._recent, key=lambda then: abs(then.t - scan.t)), angle)
        if self._scanned_at is None:
            return
        points, nearest = self._points, math.inf
        if len(points):
            points = to_body(points, odometry.x, odometry.y, odometry.heading)
            nearest = float(gaps_to_body(points, self.setup.robot.base).min())
        estimates.set(OBSTACLES, Obstacles(self._scanned_at, points, nearest))

    def _absorb(self, scan: Scan, then: Odometry, hitch_angle: float) -> None:
        self._scanned_at = scan.t
        hits, mount = points_of(scan), self._mount
        if not len(hits) and not len(self._points):
            return
        hits = to_world(hits, mount.x, mount.y, mount.yaw)

        old = to_body(self._points, then.x, then.y, then.heading)
        from_scanner = to_body(old, mount.x, mount.y, mount.yaw)
        swept = (np.arctan2(from_scanner[:, 1], from_scanner[:, 0]) - scan.first_angle) % math.tau
        out_of_view = (swept < VIEW_EDGE) | (swept > scan.step * (len(scan.ranges) - 1) - VIEW_EDGE)
        beam = np.minimum(np.rint(swept / scan.step).astype(int), len(scan.ranges) - 1)
        hidden = np.hypot(*from_scanner.T) > scan.ranges[beam] + HIDDEN_DEPTH
        age = scan.t - self._seen_at
        kept = out_of_view & (np.hypot(*old.T) < MEMORY_RANGE) & (age < MEMORY_TIME)
        kept |= ~out_of_view & hidden & (age < HIDDEN_TIME)

        around = np.concatenate([hits, old[kept]])
        seen_at = np.concatenate([np.full(len(hits), scan.t), self._seen_at[kept]])
        (own, _), *towed = parts_of(self.setup.robot, hitch_angle)
        outside = gaps_to_body(around, own) > 0  # The rest is the robot itself.
        for part, frame in towed:
            # Only new hits: what is remembered must not vanish as the trailer comes up to it.
            outside[: len(hits)] &= gaps_to_body(to_body(hits, *frame), part) > TOWED_SLACK
        points = to_world(around[outside], then.x, then.y, then.heading)
        cells = np.floor(points / CELL)
        _, firsts = np.unique(cells[:, 0] + 1j * cells[:, 1], return_index=True)
        self._points, self._seen_at = points[firsts], seen_at[outside][firsts]

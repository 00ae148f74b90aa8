"""The robot's pose on the site, from GNSS, heading and odometry."""

import math
from functools import partial

from drivers.readings import FixQuality, GnssFix, Readings
from drivers.robot import Mount
from drivers.units import DEGREE, Placement
from estimation.attitude import quaternion
from estimation.estimates import ATTITUDE, ODOMETRY, POSE, TRACTION, Attitude, Odometry, Pose
from estimation.position.filter import HEADING, Fix, PositionFilter, Step, Update, X, Y
from estimation.position.trust import FixTrust
from estimation.ticker import Estimates, Setup, Ticker

COMPASS_SIGMA = 2.5 * DEGREE  # its calibration error, which averaging does not remove
PLACEMENT_SIGMA = 5 * DEGREE  # of a robot lined up by eye
COMPASS_REST = 3.0  # s at rest before the compass is consulted again
BEST_ACCURACY = 0.01  # m; receivers flatter themselves
HEIGHT_GAIN = 0.1  # for each fix; between fixes, height follows pitch
FIXES_MISSED = 2.5  # before the fix counts as lost
SHORTEST_FIX_TIMEOUT = 1.2  # s; many receivers leave the factory at 1 Hz


class PoseTicker(Ticker):
    """Without a receiver this is dead reckoning from `site.start`."""

    provides = POSE
    needs = (ATTITUDE, ODOMETRY, TRACTION)

    @classmethod
    def lacks(cls, setup: Setup) -> str | None:
        sensors = setup.robot.sensors
        if "gnss" in sensors and "compass" not in sensors and setup.start is None:
            return "a compass, or site.start, to know which way it faces"
        return None

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        robot = setup.robot
        self._trust: FixTrust | None = None
        if receiver := robot.sensors.get("gnss"):
            timeout = max(SHORTEST_FIX_TIMEOUT, FIXES_MISSED / robot.rate_of("gnss"))
            self._trust = FixTrust(receiver.quality, robot.safety, timeout)
        self._antenna = receiver.mount if receiver else Mount()
        self._filter: PositionFilter | None = None
        self._odometry: Odometry | None = None
        self._used_quality = FixQuality.NONE
        self._updates: tuple[Update, ...] = ()
        self._height = self._rest_time = 0.0
        self._compass_is_due = False

    def update(self, now: float, readings: Readings, estimates: Estimates) -> None:
        attitude, odometry = estimates.get(ATTITUDE), estimates.get(ODOMETRY)
        traction, last = estimates.get(TRACTION), self._odometry
        if attitude is None or odometry is None or traction is None:
            return
        self._odometry, self._updates = odometry, ()
        if self._filter is None or last is None:
            self._filter = self._start(attitude, odometry)
            return
        self._predict(self._filter, attitude, odometry, last)
        if self._trust:
            self._trust.advance(
                now, odometry.distance, odometry.turned, traction.jolted or odometry.guessed
            )
            for fix in readings.of(GnssFix):
                if fix.quality is not FixQuality.NONE:
                    self._correct(self._filter, self._trust, fix, attitude)
            if self._used_quality is FixQuality.NONE:
                return
        estimates.set(POSE, self._estimate(self._filter, odometry))

    def _start(self, attitude: Attitude, odometry: Odometry) -> PositionFilter:
        start = self.setup.start or Placement()
        if "compass" in self.setup.robot.sensors:
            return PositionFilter(odometry.t, start.x, start.y, attitude.yaw, COMPASS_SIGMA)
        return PositionFilter(odometry.t, start.x, start.y, start.heading, PLACEMENT_SIGMA)

    def _predict(
        self, position: PositionFilter, attitude: Attitude, odometry: Odometry, last: Odometry
    ) -> None:
        dt, travel = odometry.t - last.t, odometry.travel - last.travel
        turn, variance = odometry.turned - last.turned, odometry.turned_variance
        moving = not attitude.at_rest
        position.predict(
            Step(odometry.t, dt, travel, turn, moving, variance - last.turned_variance)
        )
        self._height -= travel * math.tan(attitude.pitch)
        self._rest_time = 0.0 if moving else self._rest_time + dt
        self._compass_is_due |= moving and "compass" in self.setup.robot.sensors
        if self._compass_is_due and self._rest_time > COMPASS_REST:
            self._compass_is_due = False
            position.correct_heading(attitude.yaw, COMPASS_SIGMA)

    def _correct(
        self, position: PositionFilter, trust: FixTrust, reading: GnssFix, attitude: Attitude
    ) -> None:
        origin, mount = self.setup.origin, self._antenna
        lean = quaternion.to_matrix(quaternion.from_euler(attitude.roll, attitude.pitch, 0.0))
        forward, left, up = (quaternion.dot(row, (mount.x, mount.y, mount.z)) for row in lean)
        x, y = origin.to_local(reading.lat, reading.lon)
        accuracy = max(reading.accuracy, BEST_ACCURACY)
        fix = Fix(reading.t, x, y, accuracy, forward, left, reading.quality != self._used_quality)
        if update := position.correct(fix, partial(trust.judge, reading.quality)):
            self._updates += (update,)
            self._used_quality = reading.quality
            gain = HEIGHT_GAIN if trust.has_been_trusted else 1.0
            self._height += gain * (reading.alt - origin.alt - up - self._height)

    def _estimate(self, position: PositionFilter, odometry: Odometry) -> Pose:
        x, y, heading = position.state[: HEADING + 1].tolist()
        covariance, trust = position.covariance, self._trust
        xx, xy, yy = covariance.item(X, X), covariance.item(X, Y), covariance.item(Y, Y)
        return Pose(
            t=odometry.t,
            x=x,
            y=y,
            z=self._height,
            heading=math.remainder(heading, math.tau),
            speed=odometry.speed,
            turn_rate=odometry.turn_rate,
            sigma=math.sqrt((xx + yy) / 2 + math.hypot((xx - yy) / 2, xy)),
            heading_sigma=math.sqrt(covariance.item(HEADING, HEADING)),
            covariance=(xx, xy, yy),
            quality=trust.quality if trust else FixQuality.NONE,
            trusted=not (trust and trust.doubt),
            doubt=trust.doubt if trust else "",
            jump=trust.jump if trust else 0.0,
            updates=self._updates,
        )

"""The joint of an articulated base, from what its servo has been told."""

import math
from collections import deque

from drivers.kinematics import steering_angle
from drivers.readings import Readings, Switches
from drivers.units import DEGREE
from estimation.estimates import HITCH, MOTION, Hitch
from estimation.ticker import Estimates, Setup, Ticker

SERVO_SIGMA = 1.5 * DEGREE
# A potentiometer that disagrees by this much for this long shows that the joint is not following.
LARGEST_MISS, MISS_TIME = 12 * DEGREE, 0.7  # rad, s


class JointTicker(Ticker):
    """A potentiometer only checks this. To steer from it would integrate its zero error."""

    provides = HITCH

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self._delay, self._lag = setup.robot.base.delay_and_lag
        self._past: deque[tuple[float, float]] = deque([(0.0, 0.0)])
        self._agreed_at = self._measured_at = 0.0
        self._doubt = ""

    @classmethod
    def suits(cls, setup: Setup) -> bool:
        return setup.robot.base.kind == "articulated"

    def update(self, now: float, readings: Readings, estimates: Estimates) -> None:
        base, motion, past = self.setup.robot.base, estimates.get(MOTION), self._past
        then, soon = past[-1]
        wanted, most = steering_angle(base, motion.curvature if motion else 0.0), base.steering_rate
        change = (wanted - soon) * -math.expm1((then - now) / self._lag)
        soon += min(max(change, most * (then - now)), most * (now - then))
        past.append((now, soon))
        while len(past) > 2 and past[1][0] <= now - self._delay:
            past.popleft()
        (early, first), (late, second) = past[0], past[1]
        share = min(max((now - self._delay - early) / max(late - early, 1e-9), 0.0), 1.0)
        angle = first + share * (second - first)
        for switches in readings.of(Switches):
            if switches.hitch is not None:
                self._check(now, switches.hitch, angle)
        age = now - self._measured_at if self._measured_at else math.inf
        estimates.set(
            HITCH, Hitch(now, angle, SERVO_SIGMA, age, not self._doubt, self._doubt, soon)
        )

    def _check(self, now: float, measured: float, angle: float) -> None:
        self._measured_at = now
        if abs(measured - angle) < LARGEST_MISS:
            self._agreed_at, self._doubt = now, ""
        elif now - self._agreed_at > MISS_TIME and not self._doubt:
            self._doubt = (
                f"the joint is at {math.degrees(measured):z.0f}°, and was told"
                f" {math.degrees(angle):z.0f}°; it is jammed, or its potentiometer is at fault"
            )

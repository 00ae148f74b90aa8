"""A compass with liquid inclinometers, like the TCM2, on a robot with steel in its tracks."""

import math

from drivers.readings import Compass
from drivers.simulation.sensors.imu import GRAVITY
from drivers.simulation.sensors.sensor import Fitting, SimulatedSensor
from drivers.units import DEGREE

HEADING_NOISE = 1.5 * DEGREE
HEADING_OFFSET = 1.5 * DEGREE  # at most; what calibration leaves
TILT_NOISE = 0.4 * DEGREE
TRACK_SWING = 65 * DEGREE  # either way, as the belts go round
BELT_LENGTH = 1.3  # m
MOVING_SPEED = 0.005  # m/s


class SimulatedCompass(SimulatedSensor):
    def __init__(self, fitting: Fitting) -> None:
        super().__init__(fitting)
        self._offset = self.random.uniform(-HEADING_OFFSET, HEADING_OFFSET)
        self._impulses = (0.0, 0.0)

    def measure(self, t: float, dt: float) -> Compass:
        body, gauss = self.body, self.random.gauss
        heading = gauss(body.heading + self._offset, HEADING_NOISE)
        if body.wheel_speed > MOVING_SPEED:
            heading += TRACK_SWING * math.sin(math.tau * body.left_rolled / BELT_LENGTH + 1)
        for fault in self.fitting.faults:
            if fault.fault == "askew" and fault.strikes(t):
                heading += fault.angle
            if fault.fault == "bearings" and fault.strikes(t):
                heading = math.pi / 2 - heading
        forward = (body.forward_impulse - self._impulses[0]) / dt
        left = (body.left_impulse - self._impulses[1]) / dt
        self._impulses = (body.forward_impulse, body.left_impulse)
        roll, pitch = body.roll_and_pitch()
        return Compass(
            t,
            math.remainder(heading, math.tau),
            gauss(roll + math.atan2(left, GRAVITY), TILT_NOISE),
            gauss(pitch - math.atan2(forward, GRAVITY), TILT_NOISE),
        )

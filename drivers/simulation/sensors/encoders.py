"""Wheel encoders. They count whole ticks of the wheels, whatever the ground does."""

import math

from drivers.readings import Wheels
from drivers.simulation.sensors.sensor import SimulatedSensor


class SimulatedEncoders(SimulatedSensor):
    def measure(self, t: float, dt: float) -> Wheels:
        ticks = self.fitting.device.counts_per_metre
        left, right = self.body.left_rolled, self.body.right_rolled
        return Wheels(t, math.floor(left * ticks) / ticks, math.floor(right * ticks) / ticks)

"""A robot's switches, and the potentiometer on its hitch or joint. A `press` fault closes one."""

from drivers.readings import Switches
from drivers.simulation.noise import either_way
from drivers.simulation.sensors.sensor import Fitting, SimulatedSensor
from drivers.units import DEGREE

ZERO_ERROR = (0.3 * DEGREE, 1.0 * DEGREE)  # what centring by eye leaves
SPAN_ERROR = (0.01, 0.02)
COUNTS, COUNT_NOISE = 1023, 0.5


class SimulatedSwitches(SimulatedSensor):
    def __init__(self, fitting: Fitting) -> None:
        super().__init__(fitting)
        self._zero = either_way(self.random, *ZERO_ERROR)
        self._scale = 1 + either_way(self.random, *SPAN_ERROR)

    def measure(self, t: float, dt: float) -> Switches:
        device, faults = self.fitting.device, self.fitting.faults
        pressed = {fault.switch for fault in faults if fault.fault == "press" and fault.strikes(t)}
        hitch = None
        if device.hitch:
            angle = self._zero + self._scale * (self.body.towed.angle if self.body.towed else 0.0)
            count = device.hitch.span / COUNTS
            hitch = round(self.random.gauss(angle / count, COUNT_NOISE)) * count
        return Switches(
            t,
            bool(device.emergency_stop) and "emergency_stop" in pressed,
            bool(device.bumper) and "bumper" in pressed,
            hitch,
        )

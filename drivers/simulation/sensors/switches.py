"""A robot's switches. A `press` fault closes one."""

from drivers.readings import Switches
from drivers.simulation.sensors.sensor import SimulatedSensor


class SimulatedSwitches(SimulatedSensor):
    def measure(self, t: float, dt: float) -> Switches:
        device, faults = self.fitting.device, self.fitting.faults
        pressed = {fault.switch for fault in faults if fault.fault == "press" and fault.strikes(t)}
        return Switches(
            t,
            bool(device.emergency_stop) and "emergency_stop" in pressed,
            bool(device.bumper) and "bumper" in pressed,
            0.0 if device.hitch else None,
        )

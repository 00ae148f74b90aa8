"""A battery gauge."""

from drivers.readings import Battery
from drivers.simulation.sensors.sensor import SimulatedSensor


class SimulatedBattery(SimulatedSensor):
    def measure(self, t: float, dt: float) -> Battery:
        charge = self.fitting.charge
        return Battery(t, max(0.0, charge.level - (t / charge.lasts if charge.lasts else 0.0)))

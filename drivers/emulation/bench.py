"""A simulated robot with each of its devices on a cable."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from importlib import import_module

from drivers.emulation.cable import Cable, Socket
from drivers.emulation.emulator import Actuators, Emulator
from drivers.readings import SENSOR_OF, Reading
from drivers.robot import Robot
from drivers.serial.registry import CLASSES
from drivers.simulation.noise import stream
from drivers.simulation.simulator import Entrant, Simulator

# Encoders and switches are read when the host asks, so they must always be up to date.
RATES = {"roboclaw": 1e4, "vesc": 1e4, "ardupilot": 1e4, "maestro": 1e4, "bno085": 100.0}  # Hz
CABLE_FAULTS = ("corrupt", "split")


class Bench:
    """The simulation begins again when the motors are first spoken to. Faults count from then."""

    def __init__(
        self,
        entrant: Entrant,
        simulate: Callable[[Entrant], Simulator],
        sockets: Mapping[str, Socket],
        seed: int,
    ) -> None:
        robot = self._robot = entrant.robot
        faults = tuple(fault for fault in entrant.faults if fault.fault not in CABLE_FAULTS)
        self._entrant = replace(entrant, robot=_at_true_rates(robot), faults=faults, operator=())
        self._faults = {name: entrant.faults_of(d.sensors[0]) for name, d in robot.devices.items()}
        self._simulate, self.actuators = simulate, Actuators(robot.base)
        self.simulator = simulate(replace(self._entrant, faults=()))
        self.cables = {
            name: Cable(socket, partial(self._power_up, name), (), stream(seed, name, "bytes"))
            for name, socket in sockets.items()
        }
        self.has_begun, self._zero = False, 0.0

    def advance_to(self, t: float) -> None:
        self.simulator.advance_to(t - self._zero)
        (rig,) = self.simulator.rigs.values()
        sensed: dict[str, list[Reading]] = {name: [] for name in self._robot.devices}
        for reading in rig.read():
            sensed[self._robot.name_of(SENSOR_OF[type(reading)])].append(
                replace(reading, t=reading.t + self._zero)
            )
        before = self.actuators.command()
        for name, cable in self.cables.items():
            cable.step(t, sensed[name])
        if (command := self.actuators.command()) != before:
            rig.send(command)
        if not self.has_begun and self.cables[self._robot.name_of("wheels")].has_been_spoken_to:
            self._begin(t)

    def _begin(self, t: float) -> None:
        self.has_begun, self._zero, self.simulator = True, t, self._simulate(self._entrant)
        (rig,) = self.simulator.rigs.values()
        rig.send(self.actuators.command())
        for name, cable in self.cables.items():
            cable.faults = [f.model_copy(update={"at": f.at + t}) for f in self._faults[name]]

    def _power_up(self, name: str) -> Emulator:
        device = self._robot.devices[name]
        module = import_module(f"drivers.emulation.devices.{device.driver}")
        emulator: Emulator = getattr(module, CLASSES[device.driver])(
            self._robot, device, self.actuators
        )
        if device.sensors[0] == "wheels":
            self.actuators.left = self.actuators.right = 0.0
        self.actuators.cutter &= not device.cutter
        return emulator


def _at_true_rates(robot: Robot) -> Robot:
    devices = {
        name: device.model_copy(update={"rate": RATES.get(device.driver, device.rate)})
        for name, device in robot.devices.items()
    }
    fields = {name: getattr(robot, name) for name in Robot.model_fields}
    fields["devices"] = devices
    return Robot.model_construct(**fields)  # A copy would keep the cached sensors.

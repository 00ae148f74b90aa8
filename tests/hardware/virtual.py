"""The real drivers against the emulators, byte for byte, on a clock that runs as fast as it can."""

import io
from contextlib import ExitStack, contextmanager
from pathlib import Path
from unittest.mock import patch

import yaml

from drivers.hardware import HardwareRig
from executive.hardware.emulated_robot import emulated_robot_file
from executive.hardware.emulation import bench_for
from executive.hardware.plant import HardwarePlant
from executive.mission.load import load_mission
from executive.mission.mission import Request
from executive.runtime.run import run_mission
from executive.simulated.trace import Trace
from tests import scenarios
from tests.scenarios import SKID, Log, Run, write_mission, write_yaml

STEP = 1 / 240  # s
RTK = {"driver": "gnss", "baud": 115200, "mount": {"x": 0.2, "z": 0.4}}
GYRO = {"driver": "witmotion", "baud": 115200}
ROBOCLAW = {"driver": "roboclaw", "counts_per_metre": 5000}
MAESTRO = {
    "driver": "maestro",
    "cutter": {"channel": 1},
    "emergency_stop": {"channel": 2},
    "bumper": {"channel": 3, "pressed": "low"},
}
STEERED = SKID | {"kind": "ackermann", "length": 0.8, "wheelbase": 0.5, "min_turn_radius": 1}


def robot_with(base=SKID, **devices):
    """RoboClaw, RTK and a gyro, unless others are given. None leaves one out."""
    devices = {"motors": ROBOCLAW, "gnss": RTK, "imu": GYRO} | devices
    return {"name": "rig", "base": base, "devices": {n: d for n, d in devices.items() if d}}


class Wire:
    """The emulator's end is a Socket, and the driver's a HostEnd."""

    def __init__(self):
        self.plugs, self.is_plugged, self.baud = 0, False, None
        self.to_host = self.to_device = b""

    def plug(self):
        self.plugs, self.is_plugged = self.plugs + 1, True

    def unplug(self):
        self.is_plugged = False

    def is_at(self, baud):
        return baud == self.baud

    def read(self):
        data, self.to_device = self.to_device, b""
        return data

    def write(self, data):
        self.to_host = (self.to_host + data)[-8192:]


class HostEnd:
    def __init__(self, url, wire):
        self.url, self._wire, self.is_open = url, wire, False

    def open(self, baud):
        if not self._wire.is_plugged:
            raise OSError("there is no such port")
        self.is_open, self._plug, self._wire.baud, self._wire.to_host = (
            True,
            self._wire.plugs,
            baud,
            b"",
        )

    def close(self):
        self.is_open = False

    def read(self, wait):
        if not self._wire.is_plugged or self._wire.plugs != self._plug:
            raise OSError("input/output error")
        data, self._wire.to_host = self._wire.to_host, b""
        return data

    def write(self, data):
        self._wire.to_device += data * self.is_open

    def set_baud(self, baud):
        self._wire.baud = baud

    def discard_input(self):
        self.read(0)

    def pause(self, seconds):
        pass

    def clear_dtr(self):
        pass

    def is_replaced(self):
        return False


class World:
    """An emulated robot. `miswire` changes the robot file that the drivers are then given."""

    def __init__(
        self,
        folder,
        tree="stop",
        robot=None,
        miswire=None,
        seed=None,
        battery_known=True,
        **mission,
    ):
        self.folder, self.wires, self.t = Path(folder), {}, 0.0
        self.mission_file = write_mission(folder, tree, robot=robot or robot_with(), **mission)
        simulated = load_mission(Request(self.mission_file))
        text = emulated_robot_file(simulated, Path("wires"))
        seed = scenarios.DEFAULT_SEED if seed is None else seed
        self.bench = bench_for(
            simulated, text, seed, lambda p: self.wires.setdefault(str(p), Wire())
        )
        written = yaml.safe_load(text)
        written |= {} if battery_known else {"battery": None}
        for name, changes in (miswire or {}).items():
            written["devices"][name] |= changes
        self.robot_file = write_yaml(self.folder / "emulated.yaml", written)
        self._stream, self._trace, self._steps = io.StringIO(), None, 0
        self.timetable = {}

    @property
    def body(self):
        return self.bench.simulator.bodies["rig"]

    def emulator(self, name):
        return self.bench.cables[name].emulator

    def load(self, resume=None, mission_file=None):
        request = Request(mission_file or self.mission_file, self.robot_file, (), True, resume)
        return load_mission(request)

    def wait(self, seconds, ports=()):
        """With no ports, it is as if the computer had died."""
        for _ in range(max(round(seconds / STEP), 1)):
            self._steps += 1
            self.t = self._steps * STEP
            self.bench.advance_to(self.t)
            if self.bench.has_begun and self._steps % 8 == 0:
                self._trace = self._trace or Trace(self._stream, self.bench.simulator.bodies)
                self._trace.write(self.t)
            for port in ports:
                port.step()
            for when in [when for when in self.timetable if when <= self.t]:
                self.timetable.pop(when)()

    @contextmanager
    def plugged_in(self):
        world = self

        class Rig(HardwareRig):
            began = world.t

            def now(self):
                return world.t - self.began

            def sleep_until(self, t):
                world.wait(t - self.now(), self.workers.values())

            def close(self):
                for port in self.workers.values():
                    port.part()
                world.wait(1)

        with (
            patch("drivers.serial.port.SerialLine", lambda url: HostEnd(url, self.wires[url])),
            patch("drivers.worker.Worker.start"),
            patch("executive.hardware.plant.HardwareRig", Rig),
            patch("executive.hardware.plant.gc.freeze"),
            patch("executive.hardware.plant.sys.setswitchinterval"),
        ):
            yield Rig

    @contextmanager
    def rig(self, may_move=True):
        robot = self.load().members["rig"].setup.robot
        with self.plugged_in() as kind, ExitStack() as stack:
            rig = kind(robot, may_move)
            stack.callback(rig.close)
            yield robot, rig

    def run(self, mission=None, observers=()):
        mission, log = mission or self.load(), Log()
        with self.plugged_in(), HardwarePlant(mission) as plant:
            result = run_mission(mission, plant, [log, *observers])
        return Run(result, self._stream.getvalue(), log)

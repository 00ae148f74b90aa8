"""A real robot's devices, offered to the executive as one rig. Only this opens ports."""

import os
import time
from collections.abc import Iterator
from importlib.util import find_spec

from drivers.camera.stereo import StereoVision
from drivers.camera.viewer import Viewer
from drivers.camera.vision import Vision
from drivers.command import Command
from drivers.devices import Device
from drivers.link.interface import Link
from drivers.readings import DeviceNews, Reading, TeamMessage, sensor_of
from drivers.robot import Robot
from drivers.worker import Health, Worker

OPENING_TIME = 3.0  # s
SETTLING_TIME = 2.0  # s after the start, in which a device's trouble is not worth telling


def unfit_for_hardware(robot: Robot) -> Iterator[tuple[str, str, str]]:
    """What a simulation can do without. Each is a device's name, a cause and a mend."""
    ports = [device.port for device in robot.devices.values()]
    for name, device in robot.devices.items():
        if not device.port or "\0" in device.port:
            yield name, f"{name} has no port", "Add one, such as port: /dev/ttyUSB0"
        elif ports.count(device.port) > 1:
            yield name, f"two devices are on {device.port}", "Give each its own port"
        if device.ntrip and device.ntrip.user and device.ntrip.password_from not in os.environ:
            cause = f"the caster's password is not in {device.ntrip.password_from}"
            yield name, cause, "Set that environment variable"
        if device.driver == "ardupilot" and find_spec("pymavlink") is None:
            yield name, "this driver needs pymavlink", "Install Trundle with its ardupilot extra"
        if device.driver in ("roboclaw", "vesc"):
            yield from ((name, *problem) for problem in _unfit_motors(robot, device))


def _unfit_motors(robot: Robot, motors: Device) -> Iterator[tuple[str, str]]:
    base, servos = robot.base, sum(bool(device.steering) for device in robot.devices.values())
    if servos != base.is_steered:
        cause = (
            f"a base of kind {base.kind} has {'one' if base.is_steered else 'no'} steering servo"
        )
        yield f"{cause}, and this has {servos}", "It is the 'steering' of a maestro or a vesc"
    if motors.is_single and not base.is_steered:
        yield (
            "a skid_steer base needs two motors",
            "Give a vesc the other's can_id, or drop 'single'",
        )
    if base.kind == "tricycle" and not motors.is_single:
        yield "a tricycle has one motor, on its steered wheel", "Give it single: true, or no can_id"
    if "counts_per_metre" not in motors.model_fields_set:
        yield "counts_per_metre is missing", "Give the encoders' counts for a metre of travel"


class HardwareRig:
    """Its clock starts when it is made. Cameras are opened only if they are asked for, or
    there is `vision` to look at their pictures."""

    def __init__(
        self,
        robot: Robot,
        may_move: bool,
        with_cameras: bool = False,
        vision: Vision | None = None,
        link: Link | None = None,
        stereo_vision: StereoVision | None = None,
    ) -> None:
        self._viewer = Viewer(stereo_vision) if stereo_vision else None
        self._robot, self._link, self._zero = robot, link, time.monotonic()
        self.workers: dict[str, Worker] = {}
        watched = robot.sensors.get("camera") if vision else None
        for name, device in robot.devices.items():
            if device.driver == "stereo_camera" and (with_cameras or self._viewer):
                from drivers.camera.side_by_side import SideBySide

                self.workers[name] = SideBySide(name, device, self.now, self._viewer)
            elif device.driver == "camera" and (with_cameras or device is watched):
                from drivers.camera.capture import Camera

                looker = vision if device is watched else None
                self.workers[name] = Camera(name, device, self.now, looker)
            elif not device.is_camera:
                from drivers.serial.port import Port

                self.workers[name] = Port(name, device, robot, self.now, may_move)
        self._told: dict[str, tuple[Health, str]] = {}

    def now(self) -> float:
        return time.monotonic() - self._zero

    def sleep_until(self, t: float) -> None:
        time.sleep(max(t - self.now(), 0.0))

    def open(self) -> dict[str, str]:
        """Returns why each port that could not be opened could not."""
        for worker in self.workers.values():
            worker.start()
        while True:
            healths = {name: worker.health() for name, worker in self.workers.items()}
            shut = {
                n: h.trouble for n, h in healths.items() if not h.is_open and h.heard_at is None
            }
            if not shut or self.now() > OPENING_TIME:
                return shut
            self.sleep_until(self.now() + 0.01)

    def read(self) -> list[Reading]:
        readings, sensors = [], self._robot.sensors
        for worker in self.workers.values():
            # A dedicated device outranks a combined one, but any may call for a stop.
            readings += [
                reading
                for reading in worker.readings.take()
                if (sensor := sensor_of(reading)) is None
                or sensor == "switches"
                or sensors.get(sensor) is worker.device
            ]
            readings += self._news(worker)
        readings += self._viewer.readings.take() if self._viewer else ()
        return [*readings, *self._link.receive(self.now())] if self._link else readings

    def send(self, command: Command) -> None:
        for worker in self.workers.values():
            worker.send(command)

    def brief(self, briefing: object) -> None:
        if self._viewer:
            self._viewer.vision.brief(briefing)

    def broadcast(self, message: TeamMessage) -> None:
        if self._link:
            self._link.broadcast(message, self.now())

    def close(self) -> None:
        for worker in self.workers.values():
            worker.begin_closing()
        for worker in self.workers.values():
            worker.close()
        if self._viewer:
            self._viewer.close()

    def _news(self, worker: Worker) -> list[Reading]:
        now, health = self.now(), worker.health()
        before, told = self._told.get(worker.name, (None, ""))
        notices = [c for c in health.cautions if before is None or c not in before.cautions]
        if health.trouble != told and now > SETTLING_TIME:
            told = health.trouble
            notices.append(told or "it is working")
        elif health.trouble != (before.trouble if before else ""):
            notices.append("")
        self._told[worker.name] = health, told
        return [DeviceNews(now, worker.name, health.trouble, notice) for notice in notices]

"""A real robot's devices, offered to the executive as one rig. Only this opens ports."""

import time

from drivers.camera.stereo import StereoVision
from drivers.camera.viewer import Viewer
from drivers.camera.vision import Vision
from drivers.command import Command
from drivers.link.interface import Link
from drivers.readings import DeviceNews, Reading, TeamMessage, sensor_of
from drivers.robot import Robot
from drivers.worker import Health, Worker

OPENING_TIME = 3.0  # s
SETTLING_TIME = 2.0  # s after the start, in which a device's trouble is not worth telling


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

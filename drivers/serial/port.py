"""Keeps a serial device's port open and its driver going, whatever the cable does."""

import math
from contextlib import suppress

from drivers.devices import Device
from drivers.readings import sensor_of
from drivers.robot import Robot
from drivers.serial.driver import Hookup
from drivers.serial.line import SerialLine
from drivers.serial.registry import driver_for
from drivers.worker import RETRY_EVERY, Clock, Health, Worker

TICK = 0.004  # s
# This thread's polling would keep a controller's own timeout from noticing a hung cycle.
COMMAND_LIFE = 0.25  # s
LONGEST_STALL = 0.3  # s; what waited on the port for longer would be stamped as fresh
SILENCE = 2.5  # s
DEAD_LINK = 10.0  # s of silence on a URL, which cannot tell when its far end has gone
PARTING_TIME = 0.015  # s, for a device to drop a packet that is half said
PARTINGS = 3


class Port(Worker):
    def __init__(
        self, name: str, device: Device, robot: Robot, clock: Clock, may_move: bool
    ) -> None:
        super().__init__(name, device, clock)
        self._line = SerialLine(device.port or "")
        self._driver = driver_for(Hookup(robot, device, self._line, may_move), self.readings.append)
        self._failure, self._count, self._mishaps = "it is being opened", 0, 0
        self._opened_at = self._served_at = self._heard_bytes_at = -math.inf
        self._silent_until = self._retry_at = -math.inf

    def health(self) -> Health:
        driver, now = self._driver, self._clock()
        trouble = self._failure or driver.trouble
        if not self._failure and now - max(driver.heard_at or -math.inf, self._opened_at) > SILENCE:
            is_garbled = now - self._heard_bytes_at < SILENCE
            trouble = f"{self._line.url} {'makes no sense' if is_garbled else 'is silent'}"
        cautions, errors = tuple(driver.cautions.copy().values()), driver.errors + self._mishaps
        return Health(
            not self._failure, trouble, cautions, driver.heard_at, self._count, errors, driver.last
        )

    def fall_silent(self, seconds: float) -> None:
        """As if this computer had failed, to test the device's own timeout."""
        self._silent_until = self._clock() + seconds

    def step(self) -> None:
        """Waits a tick at most."""
        line = self._line
        try:
            if line.is_open:
                self._serve()
            elif self._clock() >= self._retry_at:
                self._open()
        except Exception as error:  # A fault in a driver must stop the robot, not this thread.
            cause = str(error) if isinstance(error, OSError) else repr(error)
            self._failure = (
                f"{line.url} {'has failed' if line.is_open else 'cannot be opened'}: {cause}"
            )
            if line.is_open:
                self._mishaps += 1
                with suppress(Exception):
                    self._driver.act(self._clock(), self._order[1].stopped)
            line.close()
            self._retry_at = self._clock() + RETRY_EVERY

    def part(self) -> None:
        """The stop is said several times, as no one will be here to hear if it was missed."""
        for _ in range(PARTINGS):
            with suppress(Exception):
                self._driver.close()
                self._line.pause(PARTING_TIME * self._line.is_open)
        self._line.close()

    def _work(self) -> None:
        while not self._closing.wait(0 if self._line.is_open else TICK):
            self.step()
        self.part()

    def _open(self) -> None:
        self._line.open(self.device.usual_baud)
        self._opened_at = self._served_at = self._clock()
        self._driver.restart(self._opened_at)
        self._failure = ""

    def _serve(self) -> None:
        line, driver = self._line, self._driver
        data, now = line.read(TICK), self._clock()
        quiet = now - max(self._heard_bytes_at, self._opened_at)
        if now - self._served_at > LONGEST_STALL:
            line.discard_input()
            driver.restart(now)
        elif data:
            readings, self._heard_bytes_at = driver.hear(data, now), now
            self._count += sum(sensor_of(r) == self.device.sensors[0] for r in readings)
            self.readings.extend(readings)
        elif quiet > RETRY_EVERY and (
            line.is_replaced() or (quiet > DEAD_LINK and "://" in line.url)
        ):
            raise OSError("the device has gone")
        if now >= self._silent_until:
            sent_at, command = self._order
            is_fresh = now - sent_at < COMMAND_LIFE
            driver.act(now, command if is_fresh else command.stopped)
        self._served_at = now

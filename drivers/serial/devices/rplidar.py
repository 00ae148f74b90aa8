"""An RPLIDAR in its standard scan mode."""

import math
from collections.abc import Sequence

import numpy as np

from drivers.command import Command
from drivers.readings import Reading, Scan
from drivers.serial.codecs import rplidar as codec
from drivers.serial.devices.mounting import scan_of, scan_words
from drivers.serial.driver import Driver

MOTOR_PWM = 660  # The A2's usual; the other models ignore it.
BEAMS = 720
LEAST_COVER = 0.8  # of a turn's sectors that must have samples, if only empty ones
SECTORS = 72
MOST_SAMPLES = 4000
# Each request, and how long to wait for samples after it. After a fault, only a reset helps.
START_UP = ((codec.STOP + codec.set_motor(MOTOR_PWM), 0.1), (codec.SCAN, 3.0), (codec.RESET, 1.0))
PATIENCE = 1.0  # s without samples, before starting up again


class RpLidar(Driver):
    probe = codec.GET_HEALTH

    @classmethod
    def recognises(cls, data: bytes) -> bool:
        return codec.HEALTH_REPLY in data or len(codec.SampleStream().feed(data)) > 50

    def restart(self, now: float) -> None:
        self._stream = codec.SampleStream()
        self._turn: list[codec.Sample] = []
        self._began = self._ask_at = now
        self._step = 0
        self.line.clear_dtr()  # This runs the A1's motor.

    def act(self, now: float, command: Command) -> None:
        if now >= self._ask_at:
            request, wait = START_UP[self._step]
            self._step, self._ask_at, self._turn = (self._step + 1) % len(START_UP), now + wait, []
            self.line.write(request)

    def hear(self, data: bytes, now: float) -> Sequence[Reading]:
        samples, scans = self._stream.feed(data), []
        self.errors, self._stream.errors = self.errors + self._stream.errors, 0
        if samples and self._step != 1:  # Those that follow a stop are the last of an old scan.
            self.heard_at, self._ask_at, self._step = now, now + PATIENCE, 0
        for sample in samples:
            if sample.is_first or len(self._turn) >= MOST_SAMPLES:
                scans += self._scan((self._began + now) / 2)
                self._turn, self._began = [], now
            self._turn.append(sample)
        return scans

    def close(self) -> None:
        self.line.write(codec.STOP + codec.set_motor(0))

    def _scan(self, t: float) -> list[Scan]:
        """A turn with holes in it could hide an obstacle, and so is no scan."""
        degrees, metres = np.array([sample[2:] for sample in self._turn]).reshape(-1, 2).T
        turns = (180 - degrees) / 360 % 1
        if len(np.unique((turns * SECTORS).astype(int))) < LEAST_COVER * SECTORS:
            return []
        beams = min(BEAMS, len(metres))
        ranges, hit = np.full(beams, math.nan, np.float32), metres > 0
        np.fmin.at(ranges, (turns[hit] * beams).astype(int) % beams, metres[hit])
        scan = scan_of(t, math.tau * (1 - 1 / beams), ranges, self.device)
        self.last = scan_words(scan)
        return [scan]

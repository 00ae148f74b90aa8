"""A BNO085 in its RVC mode, which sends angles: turn rates are taken from their changes.

Its maker's example frame shows y forward, x to the right, nose up and right side down positive.
Yaw is taken to be clockwise, to match.
"""

import math
from collections.abc import Sequence

from drivers.readings import Imu, Reading, Vector
from drivers.serial.codecs.bno085 import Frame, RvcFramer
from drivers.serial.devices.mounting import STANDARD_GRAVITY, imu_words, on_body
from drivers.serial.streaming import StreamingDriver, spread
from drivers.units import DEGREE

PERIOD = 0.01  # s
MOST_MISSED = 12  # frames
FASTEST_TURN = 400 * DEGREE  # rad/s; a larger step is a reset, after which yaw counts from 0 again


class Bno085(StreamingDriver[Frame]):
    framer = RvcFramer

    def restart(self, now: float) -> None:
        super().restart(now)
        self._before: Frame | None = None
        self._sampled_at = -math.inf

    def read(self, frames: list[Frame], now: float) -> Sequence[Reading]:
        readings = []
        for t, frame in zip(spread(self._sampled_at, now, len(frames)), frames, strict=True):
            before, dt = self._before, t - self._sampled_at
            self._before, self._sampled_at = frame, t
            if before is None or dt <= 0:
                continue
            steps, turn = (frame.counter - before.counter) % 256, self._turn(before, frame)
            if not 0 < steps <= MOST_MISSED or math.hypot(*turn) > FASTEST_TURN * steps * PERIOD:
                self.errors += 1
                continue
            x, y, z = frame.acceleration
            force = on_body((y, -x, z), self.device, STANDARD_GRAVITY / 1000)
            # Dividing by the stamps' own interval keeps the sum exact, whatever their jitter.
            readings.append(Imu(t, on_body(turn, self.device, 1 / dt), force))
            self.last = imu_words(readings[-1].gyro, force)
        return readings

    def _turn(self, before: Frame, frame: Frame) -> Vector:
        """About forward, left and up."""
        rolled, pitched, yawed = (
            math.remainder(now - was, 360) * DEGREE
            for now, was in (
                (frame.roll, before.roll),
                (before.pitch, frame.pitch),
                (before.yaw, frame.yaw),
            )
        )
        yawed *= -1 if self.device.reverse == "yaw" else 1
        roll, pitch = frame.roll * DEGREE, -frame.pitch * DEGREE
        level = yawed * math.cos(pitch)
        return (
            rolled - yawed * math.sin(pitch),
            pitched * math.cos(roll) + level * math.sin(roll),
            level * math.cos(roll) - pitched * math.sin(roll),
        )

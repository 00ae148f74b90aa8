"""A WitMotion IMU. Its yaw may count from power-up, so it is a compass only on request."""

import math
from collections.abc import Sequence

from drivers.readings import Compass, Imu, Reading, Vector
from drivers.serial.codecs import witmotion as codec
from drivers.serial.devices.mounting import STANDARD_GRAVITY, imu_words, on_body
from drivers.serial.streaming import StreamingDriver, spread
from drivers.units import DEGREE

# Its one-byte sum lets one bad frame in 256 through, and no ground robot turns as fast as this.
FASTEST_TURN = 500.0  # °/s
OLDEST_FORCE = 0.5  # s
LACKING = "it does not send both acceleration and turn rate. Turn them on with its maker's program"


class WitMotion(StreamingDriver[codec.Frame]):
    framer = codec.WitMotionFramer

    def restart(self, now: float) -> None:
        super().restart(now)
        self._force: Vector | None = None
        self._sampled_at, self._force_at, self._frames_unused = -math.inf, -math.inf, 0

    def read(self, frames: list[codec.Frame], now: float) -> Sequence[Reading]:
        device, samples = self.device, []
        readings: list[Reading] = []
        for kind, values in frames:
            if kind == codec.ACCELERATION:
                self._force, self._force_at = on_body(values, device, STANDARD_GRAVITY), now
            elif kind == codec.TURN_RATE and self._force and now - self._force_at < OLDEST_FORCE:
                if max(map(abs, values)) < FASTEST_TURN:
                    samples.append((on_body(values, device, DEGREE), self._force))
            elif kind == codec.ANGLES and device.compass:
                heading = values[2] * DEGREE + math.pi / 2 - device.declination - device.mount.yaw
                readings = [Compass(now, math.remainder(heading, math.tau), None, None)]
        self._frames_unused = 0 if samples else self._frames_unused + len(frames)
        self.trouble = LACKING if self._frames_unused > 20 else ""
        times = spread(self._sampled_at, now, len(samples))
        if samples:
            self._sampled_at, self.last = now, imu_words(*samples[-1])
        return [*(Imu(t, *sample) for t, sample in zip(times, samples, strict=True)), *readings]

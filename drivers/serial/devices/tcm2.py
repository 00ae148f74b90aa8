"""A TCM2 compass."""

import math
from collections.abc import Sequence

from drivers.command import Command
from drivers.readings import Compass, Reading
from drivers.serial.codecs import tcm2 as codec
from drivers.serial.devices.mounting import on_body
from drivers.serial.streaming import StreamingDriver
from drivers.units import DEGREE

ASK_EVERY = 1.0  # s of silence
COMPLAINTS = {
    codec.DISTORTED: "it reports a distorted field",
    codec.TILTED_TOO_FAR: "it is tilted beyond its range",
    codec.FIELD_OUT_OF_RANGE: "the field is beyond its range",
}


class Tcm2(StreamingDriver[codec.Line]):
    framer, probe = codec.Tcm2Framer, codec.GO

    def restart(self, now: float) -> None:
        super().restart(now)
        self._ask_at = now

    def act(self, now: float, command: Command) -> None:
        if now >= self._ask_at:
            self._ask_at = now + ASK_EVERY
            self.line.write(codec.GO)

    def read(self, frames: list[codec.Line], now: float) -> Sequence[Reading]:
        device, line, self._ask_at = self.device, frames[-1], now + ASK_EVERY
        full_turn = 6400 if device.mils else 360
        self.trouble = next((text for bit, text in COMPLAINTS.items() if line.error & bit), "")
        if line.heading is None:
            self.trouble = self.trouble or "it is set to send no heading"
        elif line.heading > full_turn:
            self.trouble = "its heading is in mils. Give it mils: true"
        if self.trouble or line.heading is None:
            return ()
        bearing = line.heading / full_turn * math.tau + device.declination + device.mount.yaw
        self.last = f"bearing {math.degrees(bearing) % 360:.1f}°"
        heading, roll, pitch = math.remainder(math.pi / 2 - bearing, math.tau), None, None
        if line.roll is not None and line.pitch is not None:
            roll, pitch = line.roll * DEGREE, -line.pitch * DEGREE
            level = math.cos(pitch)
            x, y, z = on_body(
                (-math.sin(pitch), math.sin(roll) * level, math.cos(roll) * level), device
            )
            roll, pitch = math.atan2(y, z), math.atan2(-x, math.hypot(y, z))
        return [Compass(now, heading, roll, pitch)]

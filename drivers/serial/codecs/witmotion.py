"""WitMotion's 11-byte frames."""

import re
import struct
from typing import NamedTuple

from drivers.readings import Vector
from drivers.serial.codecs.framing import Framer

ACCELERATION, TURN_RATE, ANGLES = 0x51, 0x52, 0x53
FULL_SCALE = {ACCELERATION: 16.0, TURN_RATE: 2000.0, ANGLES: 180.0}  # g, °/s, °
SIZE = 11


class Frame(NamedTuple):
    """Kinds that are not used have values from -1 to 1."""

    kind: int
    values: Vector


class WitMotionFramer(Framer[Frame]):
    start = re.compile(rb"\x55")
    longest = SIZE

    def length(self, head: bytes) -> int | None:
        return None if len(head) < 2 else SIZE * (head[1] >> 4 == 5)

    def decode(self, frame: bytes) -> Frame | None:
        if sum(frame[:-1]) & 0xFF != frame[-1]:
            return None
        scale = FULL_SCALE.get(frame[1], 1.0) / 32768
        x, y, z = struct.unpack_from("<hhh", frame, 2)
        return Frame(frame[1], (x * scale, y * scale, z * scale))

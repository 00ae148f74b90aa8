"""The BNO085's UART-RVC frames."""

import re
import struct
from typing import NamedTuple

from drivers.readings import Vector
from drivers.serial.codecs.framing import Framer

SIZE = 19
BODY = struct.Struct("<B6h3x")


class Frame(NamedTuple):
    """Degrees, and thousandths of g."""

    counter: int
    yaw: float
    pitch: float
    roll: float
    acceleration: Vector


class RvcFramer(Framer[Frame]):
    start = re.compile(rb"\xaa")
    longest = SIZE

    def length(self, head: bytes) -> int | None:
        return None if len(head) < 2 else SIZE * (head[1] == 0xAA)

    def decode(self, frame: bytes) -> Frame | None:
        counter, yaw, pitch, roll, x, y, z = BODY.unpack(frame[2:-1])
        if sum(frame[2:-1]) & 0xFF != frame[-1] or max(abs(pitch), abs(roll)) > 18000:
            return None
        return Frame(counter, yaw / 100, pitch / 100, roll / 100, (x, y, z))

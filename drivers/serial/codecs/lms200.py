"""The SICK LMS-200's telegrams."""

import math
import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from drivers.serial.codecs.framing import Framer

GET_STATUS = b"\x31"
START_STREAMING, STOP_STREAMING = b"\x20\x24", b"\x20\x25"
SET_BAUD = {9600: b"\x20\x42", 19200: b"\x20\x41", 38400: b"\x20\x40", 500000: b"\x20\x48"}
HALF_DEGREE_STEPS = b"\x3b\xb4\x00\x32\x00"  # over 180°
MODE_REPLY, SCAN_REPLY, VARIANT_REPLY = 0xA0, 0xB0, 0xBB
BEYOND_RANGE = 8183  # Larger values are faults.
VIEW_OF_COUNT = {101: 100, 201: 100, 401: 100, 181: 180, 361: 180}  # degrees
OVERHEAD = 6


class Sweep(NamedTuple):
    """Metres from right to left, over `degrees` about straight ahead."""

    degrees: int
    ranges: NDArray[np.float32]
    is_faulty: bool
    is_dirty: bool


class LmsFramer(Framer[bytes]):
    """Gives payloads."""

    start = re.compile(rb"\x02")
    longest = 820
    addresses: tuple[int, ...] = (0x80, 0x81)

    def length(self, head: bytes) -> int | None:
        if len(head) < 4:
            return None
        length = int.from_bytes(head[2:4], "little") + OVERHEAD
        return length * (head[1] in self.addresses and OVERHEAD < length <= self.longest)

    def decode(self, frame: bytes) -> bytes | None:
        return frame[4:-2] if telegram(frame[4:-2], frame[1]) == frame else None


def telegram(payload: bytes, address: int = 0) -> bytes:
    body = bytes((2, address)) + len(payload).to_bytes(2, "little") + payload
    crc = word = 0
    for byte in body:
        word = (word << 8 | byte) & 0xFFFF
        crc = (crc << 1 & 0xFFFF) ^ (0x8005 if crc & 0x8000 else 0) ^ word
    return body + crc.to_bytes(2, "little")


def sweep_of(payload: bytes) -> Sweep | None:
    header = int.from_bytes(payload[1:3], "little")
    count, unit = header & 0x3FF, header >> 14
    if payload[0] != SCAN_REPLY or count not in VIEW_OF_COUNT or unit > 1:
        return None
    if len(payload) < 4 + 2 * count:
        return None
    values = np.frombuffer(payload, "<u2", count, 3) & 0x1FFF
    ranges = (values * (0.001 if unit else 0.01)).astype(np.float32)
    ranges[(values > BEYOND_RANGE) | (values == 0)] = math.nan
    ranges[values == BEYOND_RANGE] = math.inf
    return Sweep(VIEW_OF_COUNT[count], ranges, payload[-1] & 7 >= 3, bool(payload[-1] & 0x80))

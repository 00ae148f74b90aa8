"""The RPLIDAR's standard scan. Its samples have no checksum, so they must also make sense."""

import struct
from functools import reduce
from operator import xor
from typing import NamedTuple

SCAN, STOP, RESET, GET_HEALTH = b"\xa5\x20", b"\xa5\x25", b"\xa5\x40", b"\xa5\x52"
SCAN_REPLY = b"\xa5\x5a\x05\x00\x00\x40\x81"
HEALTH_REPLY = b"\xa5\x5a\x03\x00\x00\x00\x06"
SAMPLE = struct.Struct("<BHH")
RUN = 8  # samples in a row, of which random bytes would give one run in 10^14
WIDEST_STEP = 12.0  # degrees either way; samples with no range come a little out of order


class Sample(NamedTuple):
    """Degrees clockwise from the front. A range of 0 is no measurement."""

    is_first: bool
    quality: int
    degrees: float
    metres: float


def set_motor(pwm: int) -> bytes:
    request = b"\xa5\xf0\x02" + pwm.to_bytes(2, "little")
    return request + bytes((reduce(xor, request),))


def sample_at(data: bytes, first: int) -> Sample | None:
    flags, angle, distance = SAMPLE.unpack_from(data, first)
    if flags & 3 in (0, 3) or not angle & 1 or angle >> 1 > 361 * 64:
        return None
    return Sample(bool(flags & 1), flags >> 2, (angle >> 1) / 64, distance / 4000)


class SampleStream:
    """A sample is given once the next has followed it, as a lost byte shows only there."""

    def __init__(self) -> None:
        self.pending = b""
        self.errors = 0
        self._in_step = False

    def feed(self, data: bytes) -> list[Sample]:
        data, position, found = self.pending + data, 0, []
        while len(data) - position >= SAMPLE.size * (needed := 2 if self._in_step else RUN):
            sample = _first_of_run(data, position, needed)
            self.errors += self._in_step and sample is None
            self._in_step = sample is not None
            found += [sample] if sample else []
            position += SAMPLE.size if sample else 1
        self.pending = data[position:]
        return found


def _first_of_run(data: bytes, position: int, count: int) -> Sample | None:
    first = last = sample_at(data, position)
    swept = 0.0
    for number in range(1, count):
        sample = last and sample_at(data, position + number * SAMPLE.size)
        if not sample or not last or (sample.is_first and last.is_first):
            return None
        step = (sample.degrees - last.degrees + 180) % 360 - 180
        if abs(step) > WIDEST_STEP:
            return None
        last, swept = sample, swept + step
    # A row of equal bytes passes every other check.
    return first if count < RUN or swept > 0 else None

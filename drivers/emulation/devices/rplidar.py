"""An RPLIDAR. Where the simulated scanner does not see, it measures nothing."""

import math
import struct

from drivers.emulation.emulator import Emulator
from drivers.readings import Reading, Scan

SAMPLES = 500  # a turn
SCAN_REPLY = bytes.fromhex("a5 5a 05 00 00 40 81")
GOOD_HEALTH = bytes.fromhex("a5 5a 03 00 00 00 06 00 00 00")
LEAD = 8  # samples of the next turn, sent with each so that its end shows at once


class RpLidar(Emulator):
    _is_scanning, _has_begun, _pending = False, False, b""

    def hear(self, data: bytes, now: float) -> bytes:
        data, said = self._pending + data, b""
        while len(data := data[data.find(0xA5) :] if 0xA5 in data else b"") >= 2:
            size = 2 if data[1] < 0x80 else 4 + data[2] if len(data) > 2 else 4
            if len(data) < size:
                break
            if data[1] != 0xF0:  # Any request but the motor's ends a scan.
                self._is_scanning, self._has_begun = data[1] == 0x20, False
            said, data = said + {0x20: SCAN_REPLY, 0x52: GOOD_HEALTH}.get(data[1], b""), data[size:]
        self._pending = data
        return said

    def sense(self, reading: Reading) -> bytes:
        if not (self._is_scanning and isinstance(reading, Scan)):
            return b""
        first, self._has_begun = LEAD * self._has_begun, True
        return b"".join(self._sample(reading, n % SAMPLES) for n in range(first, SAMPLES + LEAD))

    def _sample(self, scan: Scan, number: int) -> bytes:
        clockwise = number / SAMPLES * math.tau
        bearing = clockwise if self.device.upside_down else -clockwise
        beam = round((bearing - scan.first_angle) % math.tau / scan.step)
        metres = scan.ranges.item(beam) if beam < len(scan.ranges) else math.nan
        quarters = round(metres * 4000) if 0 < metres < 16 else 0
        flags = 15 * bool(quarters) << 2 | (2 if number else 1)
        return struct.pack("<BHH", flags, round(math.degrees(clockwise) * 64) << 1 | 1, quarters)

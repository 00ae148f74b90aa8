"""A SICK LMS-200. It wakes at 9600 baud, and is then asked to go at the robot file's."""

import math
from collections.abc import Sequence

from drivers.command import Command
from drivers.readings import Reading
from drivers.serial.codecs import lms200 as codec
from drivers.serial.devices.mounting import scan_of, scan_words
from drivers.serial.streaming import StreamingDriver

WAKING_BAUD = 9600
REPLY_TIME = 3.0  # s; a change of mode may take this long
BITS_PER_BYTE = 10


class Lms200(StreamingDriver[bytes]):
    framer, probe = codec.LmsFramer, codec.telegram(codec.GET_STATUS)

    @classmethod
    def recognises(cls, data: bytes) -> bool:
        return bool(codec.LmsFramer().feed(data))

    def restart(self, now: float) -> None:
        super().restart(now)
        self._baud = self.device.usual_baud
        self._asked, self._give_up_at = b"", now

    def act(self, now: float, command: Command) -> None:
        if now < self._give_up_at:
            return
        wanted = self.device.usual_baud
        if self._asked == codec.HALF_DEGREE_STEPS:  # Whatever it sends will do.
            self._ask(now, codec.START_STREAMING, wanted)
        elif self._asked == codec.START_STREAMING and wanted != WAKING_BAUD:
            self._ask(now, codec.SET_BAUD[wanted], WAKING_BAUD)
        else:
            self._ask(now, codec.START_STREAMING, wanted)

    def read(self, frames: list[bytes], now: float) -> Sequence[Reading]:
        scans, wanted = [], self.device.usual_baud
        for payload in frames:
            if (
                payload[:2] == bytes((codec.MODE_REPLY, 0))
                and self._asked == codec.SET_BAUD[wanted]
            ):
                self._ask(now, codec.HALF_DEGREE_STEPS, wanted)
            elif payload[0] == codec.VARIANT_REPLY:
                self._ask(now, codec.START_STREAMING, wanted)
            elif sweep := codec.sweep_of(payload):
                if self._baud == wanted:
                    self._asked, self._give_up_at = b"", now + REPLY_TIME / 2
                self.trouble = "it reports a fault" if sweep.is_faulty else ""
                if sweep.is_dirty:
                    self.cautions["window"] = "its window is dirty"
                t = now - len(payload) * BITS_PER_BYTE / self._baud
                scan = scan_of(t, math.radians(sweep.degrees), sweep.ranges, self.device)
                self.last = scan_words(scan)
                scans += [] if sweep.is_faulty else [scan]
        return scans

    def close(self) -> None:
        self.line.write(codec.telegram(codec.STOP_STREAMING))

    def _ask(self, now: float, request: bytes, baud: int) -> None:
        self._asked, self._baud, self._give_up_at = request, baud, now + REPLY_TIME
        self.line.set_baud(baud)
        self.line.write(codec.telegram(request))

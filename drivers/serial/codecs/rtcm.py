"""RTCM 3 frames, which are passed on whole and never looked into."""

import re

from pyrtcm import calc_crc24q

from drivers.serial.codecs.framing import Framer


class RtcmFramer(Framer[bytes]):
    start = re.compile(rb"\xd3")
    longest = 1029

    def length(self, head: bytes) -> int | None:
        if len(head) < 3:
            return None
        return (int.from_bytes(head[1:3]) + 6) * (head[1] < 4)

    def decode(self, frame: bytes) -> bytes | None:
        return None if calc_crc24q(frame) else frame

"""A SICK LMS-200. It wakes at 9600 baud."""

import numpy as np

from drivers.devices import Device
from drivers.emulation.emulator import Actuators, Emulator
from drivers.readings import Reading, Scan
from drivers.robot import Robot
from drivers.serial.codecs.lms200 import LmsFramer, telegram

BAUDS = {0x40: 38400, 0x41: 19200, 0x42: 9600, 0x48: 500000}
ACKNOWLEDGED, STATUS = b"\x06", b"\x10"
IN_MILLIMETRES, BEYOND_RANGE, DAZZLED = 0x4000, 8183, 8190


class Requests(LmsFramer):
    addresses = (0,)


class Lms200(Emulator):
    def __init__(self, robot: Robot, device: Device, actuators: Actuators) -> None:
        super().__init__(robot, device, actuators)
        self.baud = self._next_baud = 9600
        self._framer, self._is_streaming = Requests(), False

    def hear(self, data: bytes, now: float) -> bytes:
        said = b""
        for request in self._framer.feed(data):
            answer = b"\x01" + request[1:] if request[0] == 0x3B else b"\x00"
            said += ACKNOWLEDGED + telegram(bytes((request[0] | 0x80,)) + answer + STATUS, 0x80)
            if request[0] == 0x20 and request[-1] in BAUDS:
                self._next_baud = BAUDS[request[-1]]
            elif request[0] == 0x20:
                self._is_streaming = request[-1] == 0x24
        return said

    def tick(self, now: float) -> bytes:
        self.baud = self._next_baud  # Not before the reply has gone.
        return b""

    def sense(self, reading: Reading) -> bytes:
        if not (self._is_streaming and isinstance(reading, Scan)):
            return b""
        ranges = reading.ranges[:: -1 if self.device.upside_down else 1]
        beams = np.nan_to_num(np.clip(np.rint(ranges * 1000), 1, BEYOND_RANGE), nan=DAZZLED)
        header = (len(beams) | IN_MILLIMETRES).to_bytes(2, "little")
        return telegram(b"\xb0" + header + beams.astype("<u2").tobytes() + STATUS, 0x80)

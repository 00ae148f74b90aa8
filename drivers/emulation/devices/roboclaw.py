"""A RoboClaw, as it leaves the factory: with no serial timeout."""

import struct
from binascii import crc_hqx

from drivers.emulation.motors import MotorController

GAP = 0.01  # s of silence, after which half a packet is dropped
DATA_SIZES = {14: 1, 20: 0, 37: 8}  # of the writes, by command
READS = (15, 21, 24, 78, 90)


class RoboClaw(MotorController):
    timeout = _heard_at = 0.0
    is_stopped = False  # by its own emergency-stop input
    _packet = b""

    def hear(self, data: bytes, now: float) -> bytes:
        packet, said = (self._packet if now - self._heard_at < GAP else b"") + data, b""
        self._heard_at = now
        while len(packet) >= 2:
            size = 2 if packet[1] in READS else DATA_SIZES.get(packet[1], -3) + 4
            if packet[0] != self.device.address or size < 2:
                packet = packet[1:]
            elif len(packet) < size:
                break
            else:
                said += self._read(packet[:2]) if size == 2 else self._write(packet[:size])
                packet = packet[size:]
        self._packet = packet
        return said

    def tick(self, now: float) -> bytes:
        if self.is_stopped or 0 < self.timeout < now - self._heard_at:
            self.halt()
        return b""

    def _read(self, request: bytes) -> bytes:
        data = {
            15: bytes((round(self.timeout * 10),)),
            21: b"Emulated Roboclaw\n\0",
            24: struct.pack(">H", round(self.volts * 10)),
            78: struct.pack(">II", *(round(count) % 2**32 for count in self.counts)),
            90: struct.pack(">I", self.is_stopped),
        }[request[1]]
        return data + struct.pack(">H", crc_hqx(request + data, 0))

    def _write(self, packet: bytes) -> bytes:
        if crc_hqx(packet, 0):
            return b""
        if packet[1] == 14:
            self.timeout = packet[2] / 10
        elif packet[1] == 20:
            self.counts = [0.0, 0.0]
        else:
            for motor, speed in enumerate(struct.unpack_from(">ii", packet, 2)):
                self.drive(motor, speed)
        return b"\xff"

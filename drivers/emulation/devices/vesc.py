"""A VESC, and perhaps another behind it on CAN, set up as the manual advises."""

import struct

from drivers.devices import Device
from drivers.emulation.emulator import Actuators
from drivers.emulation.motors import MotorController
from drivers.robot import Robot
from drivers.serial.codecs.vesc import VescFramer, packet

REPLY_SIZE = 74


class Vesc(MotorController):
    timeout = 0.5  # s

    def __init__(self, robot: Robot, device: Device, actuators: Actuators) -> None:
        super().__init__(robot, device, actuators)
        self._framer, self._driven_at = VescFramer(), [0.0, 0.0]

    def hear(self, data: bytes, now: float) -> bytes:
        said = b""
        for payload in self._framer.feed(data):
            if payload[0] != 34:
                said += self._obey(0, payload, now)
            elif len(payload) > 2 and payload[1] == self.device.can_id:
                said += self._obey(1, payload[2:], now)
        return said

    def tick(self, now: float) -> bytes:
        for motor, then in enumerate(self._driven_at):
            if now - then > self.timeout:
                self.drive(motor, 0.0)
        return b""

    def _obey(self, motor: int, payload: bytes, now: float) -> bytes:
        command, value = payload[0], int.from_bytes(payload[1:], signed=True)
        if command == 4:
            reply = bytearray(REPLY_SIZE)
            reply[0] = 4
            struct.pack_into(">h", reply, 27, round(self.volts * 10))
            struct.pack_into(">I", reply, 45, round(self.counts[motor]) % 2**32)
            return packet(bytes(reply))
        if command in (7, 8) and len(payload) == 5:
            has_torque = command == 8 and abs(value) >= self.device.min_erpm
            self.drive(motor, value / 10 * has_torque)  # Six counts a turn, and 60 s a minute.
            self._driven_at[motor] = now
        if command == 12 and self.device.steering and len(payload) == 3:
            self.actuators.steer(self.device.steering, 1000 + value)
        return b""

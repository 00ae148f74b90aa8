"""The VESC's UART packets."""

import re
import struct
from binascii import crc_hqx
from typing import NamedTuple

from drivers.serial.codecs.framing import Framer

GET_VALUES, SET_BRAKE, SET_ERPM, SET_SERVO, FORWARD = 4, 7, 8, 12, 34
END = 3
COUNTS_PER_ELECTRICAL_TURN = 6
VALUES = struct.Struct(">23xih16xi4xB")


class Values(NamedTuple):
    erpm: int
    volts: float
    tachometer: int
    fault: int


class VescFramer(Framer[bytes]):
    """Gives payloads. Those of over 255 bytes are never asked for."""

    start = re.compile(rb"\x02")
    longest = 260

    def length(self, head: bytes) -> int | None:
        return None if len(head) < 2 else head[1] and head[1] + 5

    def decode(self, frame: bytes) -> bytes | None:
        return frame[2:-3] if frame[-1] == END and packet(frame[2:-3]) == frame else None


def packet(payload: bytes, can_id: int | None = None) -> bytes:
    payload = payload if can_id is None else bytes((FORWARD, can_id)) + payload
    return bytes((2, len(payload))) + payload + crc_hqx(payload, 0).to_bytes(2) + bytes((END,))


def get_values() -> bytes:
    return bytes((GET_VALUES,))


def set_erpm(erpm: float) -> bytes:
    return struct.pack(">Bi", SET_ERPM, round(erpm))


def set_brake(amperes: float) -> bytes:
    return struct.pack(">Bi", SET_BRAKE, round(amperes * 1000))


def set_servo(microseconds: float) -> bytes:
    return struct.pack(">Bh", SET_SERVO, min(max(round(microseconds) - 1000, 0), 1000))


def values_of(payload: bytes) -> Values | None:
    if payload[0] != GET_VALUES or len(payload) < VALUES.size:
        return None
    erpm, decivolts, tachometer, fault = VALUES.unpack_from(payload)
    return Values(erpm, decivolts / 10, tachometer, fault)

"""RoboClaw packet serial. Replies have no framing, so each is known only by its request."""

import struct
from binascii import crc_hqx

SET_TIMEOUT, GET_TIMEOUT, GET_VOLTS, SET_SPEEDS, GET_COUNTS, GET_STATUS = 14, 15, 24, 37, 78, 90
ACKNOWLEDGED = b"\xff"
WRITES = {SET_TIMEOUT: ">B", SET_SPEEDS: ">ii"}
# Older firmware's status has 16 bits.
READS = {GET_TIMEOUT: (">B",), GET_VOLTS: (">H",), GET_COUNTS: (">II",), GET_STATUS: (">I", ">H")}
EMERGENCY_STOP = {">I": 0x1, ">H": 0x4}
TIMEOUT_STEP = VOLT_STEP = 0.1


def checksum(data: bytes) -> bytes:
    return crc_hqx(data, 0).to_bytes(2)


def request(address: int, command: int, *values: int) -> bytes:
    head = bytes((address, command))
    if command in READS:
        return head
    packet = head + struct.pack(WRITES[command], *values)
    return packet + checksum(packet)


def reply(asked: bytes, heard: bytes) -> tuple[int, ...] | None:
    """The values in what was heard since the request, if they have come whole.

    A write gives none. The status is reduced to whether the emergency stop is on.
    """
    if asked[1] not in READS:
        return () if ACKNOWLEDGED in heard else None
    for form in READS[asked[1]]:
        size = struct.calcsize(form)
        for first in range(len(heard) - size - 1):
            data = heard[first : first + size]
            if checksum(asked + data) == heard[first + size : first + size + 2]:
                values = struct.unpack(form, data)
                return (
                    (bool(values[0] & EMERGENCY_STOP[form]),) if asked[1] == GET_STATUS else values
                )
    return None

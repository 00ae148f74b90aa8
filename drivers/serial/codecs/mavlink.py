"""MAVLink frames. pymavlink decodes them, once they have been found whole."""

import re
from typing import Any

from pymavlink.dialects.v20 import ardupilotmega as dialect

from drivers.serial.codecs.framing import Framer

OUR_SYSTEM, OUR_COMPONENT = 255, 190
GUIDED, HOLD = 15, 4
ARMED = 0x80
BODY_FRAME = 9
SPEED_AND_TURN_RATE = 1511  # With velocity alone, a rover turns round rather than reverse.
FIX_RTK, FIX_FLOAT, FIX_DIFFERENTIAL, FIX_3D = 6, 5, 4, 3


class MavlinkFramer(Framer[Any]):
    start = re.compile(rb"[\xfd\xfe]")
    longest = 281

    def __init__(self) -> None:
        super().__init__()
        self._parser = dialect.MAVLink(None)

    def length(self, head: bytes) -> int | None:
        if len(head) < 10 - 4 * (head[0] == 0xFE):
            return None
        if head[0] == 0xFE:
            return (head[1] + 8) * (head[5] in dialect.mavlink_map)
        is_known = head[2] < 2 and int.from_bytes(head[7:10], "little") in dialect.mavlink_map
        return (head[1] + 12 + 13 * head[2]) * is_known

    def decode(self, frame: bytes) -> Any:
        try:
            return self._parser.decode(bytearray(frame))
        except dialect.MAVError:
            return None


class Packer:
    def __init__(self, system: int = OUR_SYSTEM, component: int = OUR_COMPONENT) -> None:
        self._link = dialect.MAVLink(None, system, component)

    def pack(self, name: str, *fields: object) -> bytes:
        frame = getattr(self._link, f"{name}_encode")(*fields).pack(self._link)
        self._link.seq = (self._link.seq + 1) % 256
        return bytes(frame)

    def motion(self, target: tuple[int, int], speed: float, turn_rate: float) -> bytes:
        """`turn_rate` is anticlockwise, and goes out clockwise."""
        velocity = (0, 0, 0, speed, 0, 0, 0, 0, 0, 0, 0.0 - turn_rate)
        return self.pack(
            "set_position_target_local_ned", 0, *target, BODY_FRAME, SPEED_AND_TURN_RATE, *velocity
        )

    def command(self, target: tuple[int, int], number: int, *parameters: float) -> bytes:
        return self.pack("command_long", *target, number, 0, *(*parameters, *[0] * 7)[:7])

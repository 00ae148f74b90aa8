"""A Maestro, set up as the manual advises: its timeout sends every output home."""

from drivers.emulation.emulator import Emulator
from drivers.readings import Reading, Switches

SIZES = {0x84: 4, 0x87: 4, 0x89: 4, 0x90: 2, 0xA1: 1, 0xA2: 1}
ADDRESSED = b"\xaa\x0c"
BAD_PACKET, TIMED_OUT = 0x10, 0x20


class Maestro(Emulator):
    timeout = 0.4  # s
    _switches = Switches(0.0)
    _pending, _errors, _heard_at, _has_baud = b"", 0, 0.0, False

    def sense(self, reading: Reading) -> bytes:
        if isinstance(reading, Switches):
            self._switches = reading
        return b""

    def hear(self, data: bytes, now: float) -> bytes:
        self._has_baud |= ADDRESSED[0] in data
        data, said = self._pending + data if self._has_baud else b"", b""
        while data and not ADDRESSED.startswith(data):
            if data.startswith(ADDRESSED):
                data = bytes((data[2] | 0x80,)) + data[3:]
            size = SIZES.get(data[0], 0)
            if not size or any(byte & 0x80 for byte in data[1:size]):
                self._fail(BAD_PACKET)
                data = data[1:]
            elif len(data) < size:
                break
            else:
                said, data, self._heard_at = said + self._obey(data[:size]), data[size:], now
        self._pending = data
        return said

    def tick(self, now: float) -> bytes:
        if self._has_baud and 0 < self.timeout < now - self._heard_at:
            self._fail(TIMED_OUT)
        return b""

    def _fail(self, error: int) -> None:
        self._errors |= error
        self.actuators.cutter = False

    def _obey(self, command: bytes) -> bytes:
        device = self.device
        if command[0] == 0x84:
            quarters = command[2] + 128 * command[3]
            if device.cutter and device.cutter.channel == command[1]:
                self.actuators.cutter = quarters >= 6000
            if device.steering and device.steering.channel == command[1] and quarters:
                self.actuators.steer(device.steering, quarters / 4)
        elif command[0] == 0x90:
            return self._input(command[1]).to_bytes(2, "little")
        elif command[0] == 0xA1:
            errors, self._errors = self._errors, 0
            return errors.to_bytes(2, "little")
        elif command[0] == 0xA2:
            self._fail(0)
        return b""

    def _input(self, channel: int) -> int:
        device, state = self.device, self._switches
        for switch, is_on in (
            (device.emergency_stop, state.emergency_stop),
            (device.bumper, state.bumper),
        ):
            if switch and switch.channel == channel:
                return 1023 * (is_on == (switch.pressed == "high"))
        if (pot := device.hitch) and pot.channel == channel:
            return min(max(round(pot.centre + (state.hitch or 0.0) / pot.span * 1023), 0), 1023)
        return 0

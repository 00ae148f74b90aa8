"""A beacon laser that turns, and sees no reflector: the simulator has none."""

from drivers.emulation.emulator import Emulator
from drivers.serial.codecs.beacon_laser import Line, encode


class BeaconLaser(Emulator):
    _turn_ends_at = 0.0

    def tick(self, now: float) -> bytes:
        if now < self._turn_ends_at:
            return b""
        self._turn_ends_at = now + 1 / self.robot.rate_of("bearings")
        return encode(Line(None, 0.0))

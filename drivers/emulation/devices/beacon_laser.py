"""A beacon laser that speaks Trundle's line protocol."""

import math

from drivers.emulation.emulator import Emulator
from drivers.readings import Bearing, Reading
from drivers.serial.codecs.beacon_laser import Line, encode


class BeaconLaser(Emulator):
    _unsent: tuple[Bearing, ...] = ()

    def sense(self, reading: Reading) -> bytes:
        if isinstance(reading, Bearing):
            self._unsent += (reading,)
        return b""

    def tick(self, now: float) -> bytes:
        unsent, self._unsent, said = self._unsent, (), b""
        for seen in unsent:
            degrees = None if seen.bearing is None else math.degrees(seen.bearing) % 360
            said += encode(Line(degrees, max(now - seen.t, 0.0)))
        return said

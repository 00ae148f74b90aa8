"""A rotating laser that gives the bearings of reflectors."""

import math
from collections.abc import Sequence

from drivers.readings import Bearing, Reading
from drivers.serial.codecs.beacon_laser import BeaconFramer, Line
from drivers.serial.streaming import StreamingDriver


class BeaconLaser(StreamingDriver[Line]):
    framer = BeaconFramer
    _seen = 0

    def read(self, frames: list[Line], now: float) -> Sequence[Reading]:
        readings = []
        for degrees, age in frames:
            if degrees is None:
                self.last, self._seen = f"{self._seen} reflectors in a turn", 0
                readings.append(Bearing(now - age, None))
            else:
                self._seen += 1
                readings.append(Bearing(now - age, math.remainder(math.radians(degrees), math.tau)))
        return readings

"""A receiver that sends high-precision GGA, RMC and GST."""

from drivers.emulation.emulator import Emulator
from drivers.readings import FixQuality, GnssFix, Reading
from drivers.serial.codecs.framing import sentence

CODES = {
    FixQuality.PLAIN: (1, "A"),
    FixQuality.DIFFERENTIAL: (2, "D"),
    FixQuality.FLOAT: (5, "F"),
    FixQuality.RTK: (4, "R"),
}


class Gnss(Emulator):
    def sense(self, reading: Reading) -> bytes:
        if not isinstance(reading, GnssFix):
            return b""
        minutes, centiseconds = divmod(round(reading.t * 100), 6000)
        time = f"{minutes // 60 % 24:02d}{minutes % 60:02d}{centiseconds / 100:05.2f}"
        place = f"{_angle(reading.lat, 2, 'NS')},{_angle(reading.lon, 3, 'EW')}"
        (quality, mode), sigma = CODES[reading.quality], f"{reading.accuracy:.3f}"
        return (
            sentence(f"GNGST,{time},1.0,{sigma},{sigma},0.0,{sigma},{sigma},{sigma}")
            + sentence(f"GNGGA,{time},{place},{quality},14,0.9,{reading.alt:.3f},M,0.0,M,,")
            + sentence(f"GNRMC,{time},A,{place},,,010125,,,{mode},V")
        )


def _angle(degrees: float, digits: int, signs: str) -> str:
    whole, rest = divmod(round(abs(degrees) * 60e7), 60 * 10**7)
    return f"{whole:0{digits}d}{rest / 1e7:010.7f},{signs[degrees < 0]}"

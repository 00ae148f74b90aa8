"""Position reports from a receiver's bytes: NMEA and UBX, among anything else."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from pynmeagps import NMEAMessageError, NMEAParseError, NMEAReader, NMEATypeError
from pyubx2 import UBXReader, calc_checksum

from drivers.readings import FixQuality

# The libraries' stream readers lose fixes among foreign bytes, so frames are found here by their
# checksums and handed over whole.
FRAME_START = re.compile(
    rb"\$[A-Z]{2}(?:GGA|RMC),[ -#%-)+-~]{10,150}\*[0-9A-Fa-f]{2}|\xb5\x62\x01\x07(?:\x5c|\x54)\x00"
)
UBX_OVERHEAD = 8  # bytes: sync, class, id, length and checksum

# GGA 6 to 8 are dead-reckoned, typed in or simulated: not measurements.
GGA_QUALITY = {
    1: FixQuality.PLAIN,
    2: FixQuality.DIFFERENTIAL,
    3: FixQuality.PLAIN,
    4: FixQuality.RTK,
    5: FixQuality.FLOAT,
}
RMC_QUALITY = {
    "": FixQuality.PLAIN,  # Receivers from before NMEA 2.3 send no mode.
    "A": FixQuality.PLAIN,
    "P": FixQuality.PLAIN,
    "D": FixQuality.DIFFERENTIAL,
    "F": FixQuality.FLOAT,
    "R": FixQuality.RTK,
}
CARRIER_QUALITY = {1: FixQuality.FLOAT, 2: FixQuality.RTK}
UBX_POSITION_FIXES = (2, 3, 4)  # 2-D, 3-D, and GNSS with dead reckoning


@dataclass(frozen=True, slots=True)
class PositionReport:
    """`message` is GGA, RMC or NAV-PVT; one epoch may be reported by all three."""

    message: str
    time_of_day: float
    lat: float
    lon: float
    alt: float | None
    quality: FixQuality


def decode_positions(data: bytes) -> Iterator[PositionReport]:
    """Every valid position in a capture, in order."""
    for match in FRAME_START.finditer(data):
        if match[0].startswith(b"$"):
            report = _from_nmea(match[0])
        else:
            report = _from_ubx(data[match.start() : match.start() + match[0][4] + UBX_OVERHEAD])
        if report and abs(report.lat) <= 90 and abs(report.lon) <= 180:
            yield report


def _from_nmea(frame: bytes) -> PositionReport | None:
    try:
        message: Any = NMEAReader.parse(frame + b"\r\n")
    except (NMEAParseError, NMEAMessageError, NMEATypeError):
        return None
    if message.msgID == "GGA":
        quality = GGA_QUALITY.get(getattr(message, "quality", 0))
    else:
        valid = getattr(message, "status", "") == "A"
        quality = RMC_QUALITY.get(getattr(message, "posMode", "")) if valid else None
    fields: list[Any] = [getattr(message, name, "") for name in ("time", "lat", "lon", "alt")]
    when, lat, lon, alt = fields
    if quality is None or "" in (when, lat, lon):
        return None
    seconds = when.hour * 3600 + when.minute * 60 + when.second + when.microsecond / 1e6
    return PositionReport(message.msgID, seconds, lat, lon, None if alt == "" else alt, quality)


def _from_ubx(frame: bytes) -> PositionReport | None:
    if len(frame) != frame[4] + UBX_OVERHEAD or calc_checksum(frame[2:-2]) != frame[-2:]:
        return None
    message: Any = UBXReader.parse(frame)
    if not message.gnssFixOk or message.fixType not in UBX_POSITION_FIXES:
        return None
    uncorrected = FixQuality.DIFFERENTIAL if message.diffSoln else FixQuality.PLAIN
    seconds = message.hour * 3600 + message.min * 60 + message.second + message.nano / 1e9
    quality = CARRIER_QUALITY.get(message.carrSoln, uncorrected)
    return PositionReport(
        "NAV-PVT", seconds, message.lat, message.lon, message.hMSL / 1000, quality
    )

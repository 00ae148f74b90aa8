"""Position reports from a receiver's bytes: NMEA and UBX, among anything else.

The libraries' stream readers lose fixes among foreign bytes, so frames are found here by their
checksums and handed over whole.
"""

import datetime
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from io import BufferedIOBase
from typing import Any

from pynmeagps import NMEAMessageError, NMEAParseError, NMEAReader, NMEATypeError
from pyubx2 import UBXReader, calc_checksum

from drivers.readings import FixQuality
from drivers.serial.codecs.framing import Framer, sentence_length, sentence_text

NAV_PVT_HEADS = (b"\xb5\x62\x01\x07\x5c\x00", b"\xb5\x62\x01\x07\x54\x00")
UBX_OVERHEAD = 8  # bytes: sync, class, id, length and checksum
POSITION = re.compile(r",\d{2}[0-5]\d\.(\d+),[NS],\d{2,3}[0-5]\d\.\d+,[EW],")
METRES_PER_MINUTE = 1852.0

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
class Report:
    """`message` is its type. Only GGA, RMC and NAV-PVT have a quality; one epoch may have all.

    A receiver may give a position that is outside its own limits, which has the quality NONE.
    `accuracy` is one sigma on each axis, and `resolution` the step of the digits, in metres.
    """

    message: str
    time_of_day: float | None = None
    quality: FixQuality | None = None
    lat: float = 0.0
    lon: float = 0.0
    alt: float | None = None
    date: datetime.date | None = None
    satellites: int | None = None
    hdop: float | None = None
    accuracy: float | None = None
    correction_age: float | None = None
    resolution: float = 0.011

    @property
    def is_fix(self) -> bool:
        return self.quality not in (None, FixQuality.NONE)


class GnssFramer(Framer[Report]):
    start = re.compile(rb"[$\xb5]")
    longest = 200

    def length(self, head: bytes) -> int | None:
        if head.startswith(b"$"):
            return sentence_length(head)
        if head.startswith(NAV_PVT_HEADS):
            return head[4] + UBX_OVERHEAD
        return None if any(known.startswith(head) for known in NAV_PVT_HEADS) else 0

    def decode(self, frame: bytes) -> Report | None:
        if not frame.startswith(b"$"):
            return _from_ubx(frame) if calc_checksum(frame[2:-2]) == frame[-2:] else None
        text = sentence_text(frame)
        if not text:
            return None
        if text[2:6] not in ("GGA,", "RMC,", "GST,", "ZDA,") or text[0] == "P":
            return Report(text.partition(",")[0])
        try:
            return _from_nmea(NMEAReader.parse(frame + b"\r\n"), text)
        except (NMEAParseError, NMEAMessageError, NMEATypeError, ValueError, TypeError):
            return None


def decode_positions(data: bytes) -> list[Report]:
    """Every measured position in a capture, in order."""
    return [report for report in GnssFramer().feed(data) if report.is_fix]


def reports_in(stream: BufferedIOBase) -> Iterator[Report]:
    """Each as soon as it has come, so that a pipe or a receiver can be watched."""
    framer = GnssFramer()
    while data := stream.read1(2**16):
        yield from framer.feed(data)


def _from_nmea(message: Any, text: str) -> Report:
    def number(name: str) -> Any:
        value = getattr(message, name, "")
        return value if isinstance(value, int | float) and abs(value) < 1e7 else None

    kind, when, seconds = text[2:5], getattr(message, "time", None), None
    if isinstance(when, datetime.time):
        seconds = when.hour * 3600 + when.minute * 60 + when.second + when.microsecond / 1e6
    if kind == "GST":
        sigmas = number("stdLat"), number("stdLong")
        return Report(kind, seconds, accuracy=max(sigmas) if all(sigmas) else None)
    if kind == "ZDA":
        return Report(kind, seconds, date=_date(number("year"), number("month"), number("day")))
    if kind == "GGA":
        quality = GGA_QUALITY.get(number("quality"))
    else:
        is_valid = getattr(message, "status", "") == "A"
        quality = RMC_QUALITY.get(getattr(message, "posMode", "")) if is_valid else None
    lat, lon, digits, date = number("lat"), number("lon"), POSITION.search(text), None
    if not (quality and digits and seconds is not None and _is_on_earth(lat, lon)):
        return Report(kind, seconds, FixQuality.NONE, satellites=number("numSV"))
    if isinstance(getattr(message, "date", None), datetime.date):
        date = message.date
    return Report(
        kind,
        seconds,
        quality,
        lat,
        lon,
        number("alt"),
        date,
        satellites=number("numSV"),
        hdop=number("HDOP"),
        correction_age=number("diffAge"),
        resolution=METRES_PER_MINUTE / 10 ** len(digits[1]),
    )


def _from_ubx(frame: bytes) -> Report:
    message: Any = UBXReader.parse(frame if frame[4] == 92 else _padded(frame))
    seconds = message.hour * 3600 + message.min * 60 + message.second + message.nano / 1e9
    if not (message.fixType in UBX_POSITION_FIXES and _is_on_earth(message.lat, message.lon)):
        return Report("NAV-PVT", seconds, FixQuality.NONE, satellites=message.numSV)
    uncorrected = FixQuality.DIFFERENTIAL if message.diffSoln else FixQuality.PLAIN
    return Report(
        "NAV-PVT",
        seconds,
        CARRIER_QUALITY.get(message.carrSoln, uncorrected)
        if message.gnssFixOk
        else FixQuality.NONE,
        message.lat,
        message.lon,
        message.hMSL / 1000,
        _date(message.year, message.month, message.day) if message.validDate else None,
        satellites=message.numSV,
        accuracy=message.hAcc / 1000 / math.sqrt(2) or None,
    )


def _padded(frame: bytes) -> bytes:
    """The u-blox 7 sends eight bytes fewer."""
    body = NAV_PVT_HEADS[0][2:] + frame[6:-2] + bytes(8)
    return frame[:2] + body + bytes(calc_checksum(body))


def _is_on_earth(lat: float | None, lon: float | None) -> bool:
    return lat is not None and lon is not None and abs(lat) <= 90 and abs(lon) <= 180


def _date(year: Any, month: Any, day: Any) -> datetime.date | None:
    try:
        return datetime.date(year, month, day)
    except (TypeError, ValueError):
        return None

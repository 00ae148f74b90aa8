"""The TCM2 compass's lines, in its own format or as NMEA."""

import re
from typing import NamedTuple

from drivers.serial.codecs.framing import LineFramer, sentence_text

GO = b"go\r"
# The error comes first, or 22.3E001 would be read as the number 223.
FIELD = re.compile(
    r"E(?P<error>[0-9A-Fa-f]{3})|(?P<tag>[CPRXYZT])(?P<value>[+-]?\d{1,5}(?:\.\d+)?)"
)
NMEA_HEADING = re.compile(r"HCHD[MT],(\d{1,4}(?:\.\d+)?),[MT]")
DISTORTED, TILTED_TOO_FAR, FIELD_OUT_OF_RANGE = 0x001, 0x002, 0x004


class Line(NamedTuple):
    """Heading is clockwise from north. Front up and right side down are positive, in degrees."""

    heading: float | None
    pitch: float | None = None
    roll: float | None = None
    error: int = 0


class Tcm2Framer(LineFramer[Line]):
    def decode(self, frame: bytes) -> Line | None:
        text = sentence_text(frame)
        if text and (nmea := NMEA_HEADING.fullmatch(text)):
            return Line(float(nmea[1]))
        if not text or FIELD.sub("", text):
            return None
        fields = list(FIELD.finditer(text))
        values = {field["tag"]: float(field["value"]) for field in fields if field["tag"]}
        error = next((int(field["error"], 16) for field in fields if field["error"]), 0)
        return Line(values.get("C"), values.get("P"), values.get("R"), error)

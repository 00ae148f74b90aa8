"""Trundle's own line protocol for a rotating beacon laser. See docs/drivers.md."""

import re
from typing import NamedTuple

from drivers.serial.codecs.framing import LineFramer, sentence, sentence_text

LINE = re.compile(r"PTRB,(?P<bearing>\d{1,3}(?:\.\d+)?)?,(?P<age>\d{1,6})")


class Line(NamedTuple):
    """Degrees anticlockwise, or None for the end of a turn. `age` is in seconds."""

    bearing: float | None
    age: float


class BeaconFramer(LineFramer[Line]):
    def decode(self, frame: bytes) -> Line | None:
        match = LINE.fullmatch(sentence_text(frame) or "")
        if match is None or float(match["bearing"] or 0) > 360:
            return None
        return Line(float(match["bearing"]) if match["bearing"] else None, int(match["age"]) / 1e6)


def encode(line: Line) -> bytes:
    bearing = "" if line.bearing is None else f"{line.bearing:.3f}"
    return sentence(f"PTRB,{bearing},{round(line.age * 1e6)}")

"""Where a line really ends, as against where it is hidden, or leaves the scanner's view."""

import cmath
import math
from typing import NamedTuple

import numpy as np

from drivers.readings import Scan
from estimation.laser.lines import TOLERANCE, Line

BEAMS_PAST = 4  # that must have gone by the end
LEAST_INCIDENCE = 0.35  # sine; a beam that meets a wall more flatly may never come back
REACH_MARGIN = 0.3  # m


class End(NamedTuple):
    """It lies within half of `gap` of `place`. `outwards` is the way along the line past it."""

    place: complex
    outwards: complex
    gap: float


def ends_of(line: Line, scan: Scan, reach: float) -> list[End]:
    """In the scanner's frame. `reach` is how far the scanner is known to see."""
    along, ends = (line.end - line.start) / line.length, []
    for last, outwards, step in ((line.start, -along, -1), (line.end, along, 1)):
        beam = round((cmath.phase(last) - scan.first_angle) % math.tau / scan.step)
        beams = beam + step * np.arange(1, BEAMS_PAST + 1)
        if beams.min() < 0 or beams.max() >= len(scan.ranges):
            continue
        sines = (np.exp(1j * (scan.first_angle + scan.step * beams)) / along).imag
        if np.abs(sines).min() < LEAST_INCIDENCE:
            continue
        to_line = (last / along).imag / sines
        if (
            to_line.max() < reach - REACH_MARGIN
            and (scan.ranges[beams] > to_line + TOLERANCE).all()
        ):
            gap = abs(last) * scan.step / abs(float(sines[0]))
            ends.append(End(last + outwards * gap / 2, outwards, gap))
    return ends

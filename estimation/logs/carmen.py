"""Laser scans from a CARMEN log."""

import math
import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from drivers.files.problems import Place, bad_input
from drivers.files.text import decode
from drivers.readings import Scan
from estimation.logs.series import read_log

NO_RETURN = 50.0  # m; scanners log one of several values beyond this
NO_RETURN_SHARE = 0.02
FIELD_OF_VIEW = re.compile(r"^PARAM\s+laser_(?:front_laser|laser1)_fov\s+(\d+(?:\.\d+)?)\s", re.M)
NEAREST = 0.02  # m; less is a fault code


class LoggedScan(NamedTuple):
    """`number` counts the log's scans from 0. `pose` is x, y and heading as logged, if it is."""

    number: int
    scan: Scan
    pose: tuple[float, float, float] | None


def read_carmen(path: Path) -> tuple[list[LoggedScan], list[str]]:
    """The scans, and notes on those that were left out."""
    name, text = str(path), decode(read_log(path), str(path), numbers_only=True)
    # A log may hold each scan in both forms.
    kind = "FLASER" if "FLASER " in text or "FLASER\t" in text else "ROBOTLASER1"
    lines = [
        (n, line) for n, line in enumerate(text.split("\n"), 1) if line.split(None, 1)[:1] == [kind]
    ]
    scans, damaged, view = [], [], _view(text)
    for number, (line_number, line) in enumerate(lines):
        try:
            values = line.split()[1:]
            scans.append(
                LoggedScan(number, *(_front(values, view) if kind == "FLASER" else _robot(values)))
            )
        except (ValueError, IndexError):
            damaged.append(line_number)
    if not scans:
        cause = "this scan is cut short or is not numbers" if damaged else "it has no laser scans"
        mend = "Give a CARMEN log, with FLASER or ROBOTLASER1 lines"
        raise bad_input(Place(name, damaged[0] if damaged else 0), cause, mend)
    _drop_no_returns([logged.scan for logged in scans])
    more = f", and {len(damaged) - 1} more" if len(damaged) > 1 else ""
    return scans, [f"{name}:{n}: left out: a damaged scan{more}" for n in damaged[:1]]


def _view(text: str) -> float:
    """Half a turn, unless a parameter says otherwise, in degrees or radians."""
    given = float(match[1]) if (match := FIELD_OF_VIEW.search(text)) else 0.0
    return math.radians(given) if 7 < given <= 360 else given if 1 < given <= 7 else math.pi


def _drop_no_returns(scans: list[Scan]) -> None:
    """A scanner of short reach logs its farthest value wherever it sees nothing."""
    ranges = np.concatenate([scan.ranges for scan in scans])
    farthest = np.max(ranges, where=np.isfinite(ranges), initial=0)
    if np.mean(ranges == farthest) > NO_RETURN_SHARE:
        for scan in scans:
            scan.ranges[scan.ranges == farthest] = math.inf


def _front(values: list[str], view: float) -> tuple[Scan, tuple[float, float, float] | None]:
    """Its last beam is often left off."""
    count = int(values[0])
    ranges, rest = _ranges(values[1:], count, NO_RETURN), values[1 + count :]
    if len(rest) not in (0, 3, 6, 7, 8, 9):
        raise ValueError("the count of beams is wrong")
    step = view / (count - count % 2)
    return Scan(_time(rest[6:7]), -view / 2, step, ranges), _pose(rest)


def _robot(values: list[str]) -> tuple[Scan, tuple[float, float, float] | None]:
    first, _, step, reach = map(float, values[1:5])
    count = int(values[7])
    ranges, rest = _ranges(values[8:], count, min(0.999 * reach, NO_RETURN)), values[8 + count :]
    if not (0 < step < 1 and abs(first) < 7):
        raise ValueError("the angles are wrong")
    return Scan(_time(rest[-3:-2]), first, step, ranges), _pose(rest[1 + int(rest[0]) :])


def _ranges(values: list[str], count: int, reach: float) -> np.typing.NDArray[np.float32]:
    ranges = np.array(values[:count], dtype=float)
    if count < 2 or len(ranges) < count:
        raise ValueError("the scan is cut short")
    ranges[ranges >= reach] = math.inf
    ranges[ranges < NEAREST] = math.nan
    return ranges.astype(np.float32)


def _time(values: list[str]) -> float:
    return float(values[0]) if values else math.nan


def _pose(values: list[str]) -> tuple[float, float, float] | None:
    x, y, heading = map(float, values[:3]) if len(values) >= 3 else [math.nan] * 3
    return (x, y, heading) if abs(x) + abs(y) + abs(heading) < 1e7 else None

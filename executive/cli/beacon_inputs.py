"""The files and options of `trundle estimate beacons`, read and checked."""

import math
from pathlib import Path

from drivers.files.problems import Place, bad_input
from drivers.files.sources import Sources
from drivers.files.text import decode
from drivers.units import parse_quantity
from estimation.beacons.localiser import Start
from estimation.beacons.settings import Settings
from estimation.geometry.beacon_map import parse_beacons
from estimation.logs.beacons import BeaconLog
from estimation.logs.bearings import read_bearings
from estimation.logs.reckoning import read_odometry
from estimation.logs.series import read_log
from executive.mission.document import parse_yaml
from executive.mission.validation import validated

LARGEST_HEADING = 1.01 * math.tau  # rad; more is likely to be degrees


def read_inputs(
    bearings: Path,
    beacon_map: Path,
    odometry: Path | None,
    start: str | None,
    settings: Path | None,
) -> BeaconLog:
    beacons = parse_beacons(read_log(beacon_map), str(beacon_map))
    return BeaconLog(
        beacons.xy,
        read_bearings(bearings, beacons.ids),
        read_odometry(odometry) if odometry else None,
        Start() if start is None else _start_of(start),
        _read_settings(settings) if settings else Settings(),
    )


def _read_settings(path: Path) -> Settings:
    name = str(path)
    document = parse_yaml(decode(Sources().read(path, Place(name)), name), name, path.parent)
    return validated(Settings, {} if document is None else document, Place(name, 1))


def _start_of(text: str) -> Start:
    place, mend = Place(f"--start {text}"), "Write X,Y,RAD, as in 2.5,-1,1.57 or 2.5,-1,90deg"
    parts = [part.strip() for part in text.split(",")]
    if len(parts) != 3:
        raise bad_input(place, "expected three numbers", mend)
    is_bare = not parts[2].endswith(("deg", "°", "rad"))
    try:
        x, y = (parse_quantity("length", part) for part in parts[:2])
        heading = parse_quantity("number" if is_bare else "angle", parts[2])
    except ValueError as error:
        raise bad_input(place, str(error), mend) from None
    if is_bare and abs(heading) > LARGEST_HEADING:
        cause = f"a heading of {heading:g} rad is more than a whole turn"
        raise bad_input(place, cause, f"Write {heading:g}deg, or {heading:g}rad if you mean it")
    return Start(complex(x, y), heading)

"""The time and memory that trails of each size and format take to load, and bad files to refuse.

Each case runs in a process of its own, so that its peak memory is its own.
"""

import argparse
import gzip
import os
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import numpy as np

from benchmarks.tables import print_table, remark
from drivers.files.limits import LARGEST_FILE, MOST_POINTS
from estimation.geometry.frames import Origin
from estimation.geometry.trail import Trail
from estimation.geometry.trail_files import write_trail

ORIGIN = Origin(48.1, 11.5, 520)
SPACING = 0.2  # m, as trails are recorded
FORMATS = {
    "csv": "CSV, all eight columns",
    "gpx": "GPX, with our extensions",
    "geojson": "GeoJSON",
    "kml": "KML",
    "kmz": "KMZ",
    "waypoints": "`.waypoints`",
    "plan": "`.plan`",
    "check": "`trundle check`",
}
KML = "<kml><Placemark><LineString><coordinates>{}</coordinates></LineString></Placemark></kml>"
# The mower cannot pivot, so `check` judges the bends as well as the fence.
MISSION = "{robot: mower, site: {fence: fence.csv}, tree: {follow_trail: trail.csv}}"
FENCE = "x,y\n-900,-900\n900,-900\n900,900\n-900,900\n"
LOAD = """
import sys, time
from pathlib import Path
from drivers.files.problems import InputError
from estimation.geometry.trail_files import read_trail
start = time.process_time()
try:
    result = len(read_trail(Path(sys.argv[1])))
except InputError as error:
    result = error.problems[0].cause
print(time.process_time() - start, result)
"""
MEASURED = """
import os, subprocess, sys
child = subprocess.Popen(sys.argv[1:])
_, status, usage = os.wait4(child.pid, 0)
print(status, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)
"""


def spiral(count):
    """Laps 2 m apart, from a radius of 10 m outwards."""
    radius = np.sqrt(100 + np.arange(count) * SPACING * 2 / np.pi)
    angle = np.pi * (radius - 10)
    return Trail.through(np.column_stack([radius * np.cos(angle), radius * np.sin(angle)]), ORIGIN)


def write(path, trail):
    if path.suffix in (".csv", ".gpx", ".geojson"):
        write_trail(path, trail)
        return
    places = zip(
        *(np.round(axis, 9).tolist() for axis in ORIGIN.to_geodetic(*trail.xy.T)), strict=True
    )
    if path.suffix == ".waypoints":
        rows = (
            f"{n}\t0\t3\t16\t0\t0\t0\t0\t{a}\t{b}\t0\t1\n" for n, (a, b) in enumerate(places, 1)
        )
        path.write_text("QGC WPL 110\n" + "".join(rows))
    elif path.suffix == ".plan":
        items = (
            f'{{"command": 16, "frame": 3, "params": [0, 0, 0, null, {a}, {b}, 0]}}'
            for a, b in places
        )
        path.write_text(f'{{"fileType": "Plan", "mission": {{"items": [{",".join(items)}]}}}}')
    else:
        rows = " ".join(f"{lon},{lat},0" for lat, lon in places)
        text = KML.format(rows)
        if path.suffix == ".kml":
            path.write_text(text)
        else:
            write_kmz(path, [text.encode()])


def write_kmz(path, chunks):
    with (
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("doc.kml", "w") as member,
    ):
        for chunk in chunks:
            member.write(chunk)


def measured(*arguments):
    """What Python prints, its CPU seconds, and its peak memory in MB."""
    # A child starts with its parent's peak, so a small process stands between.
    command = [sys.executable, "-S", "-c", MEASURED, sys.executable, *map(str, arguments)]
    *printed, figures = subprocess.run(
        command, stdout=subprocess.PIPE, text=True, check=True
    ).stdout.splitlines()
    status, seconds, memory = map(float, figures.split())
    assert status == 0, printed
    return "\n".join(printed), seconds, memory


def loading_row(folder, suffix, sizes):
    times, path = [], folder / f"trail.{suffix.replace('check', 'csv')}"
    for size in sizes:
        write(path, spiral(size))
        if suffix == "check":
            (folder / "fence.csv").write_text(FENCE)
            (folder / "m.yaml").write_text(MISSION)
            _, seconds, memory = measured("-m", "executive.cli.main", "check", folder / "m.yaml")
        else:
            printed, _, memory = measured("-c", LOAD, path)
            seconds, count = map(float, printed.split())
            assert count == size
        times.append(f"{seconds:.2f}" if seconds < 1 else f"{seconds:.1f}")
    megabytes = path.stat().st_size / 2**20
    path.unlink()
    return FORMATS[suffix], *times, f"{megabytes:.0f}", f"{memory:.0f}"


def loading(folder, options):
    head = "Format", *(f"{size:,} points" for size in options.sizes), "File (MB)", "Memory (MB)"
    print_table(head, (loading_row(folder, suffix, options.sizes) for suffix in options.formats))


def write_bad_files(folder):
    blanks = [b" " * 2**20] * (LARGEST_FILE // 2**20 + 1)
    laughs = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
    many = MOST_POINTS + 1
    texts = {
        "deep.geojson": '{"a":' * 3000,
        "deep.kml": "<kml>" + "<Folder>" * 3000,
        "entities.gpx": f'<!DOCTYPE gpx [<!ENTITY e0 "ha">{laughs}]><gpx>&e9;</gpx>',
        "many.csv": "x,y\n" + "1,2\n" * many,
        "many.geojson": '{"type": "LineString", "coordinates": [' + "[1,2]," * many + "[1,2]]}",
        "many.gpx": "<gpx>" + '<wpt lat="1" lon="2"/>' * many + "</gpx>",
        "many.kml": KML.format("1,2 " * many),
    }
    for name, text in texts.items():
        (folder / name).write_text(text)
    write_kmz(folder / "swollen.kmz", blanks)
    with gzip.open(folder / "swollen.gpx.gz", "wb", compresslevel=1) as stream:
        stream.writelines(blanks)
    (folder / "large.csv").touch()
    os.truncate(folder / "large.csv", LARGEST_FILE + 1)


def refusal(path):
    """Its CPU seconds and its peak memory."""
    printed, _, memory = measured("-c", LOAD, path)
    seconds, cause = printed.split(" ", 1)
    assert not cause.isdigit(), f"{path.name} was read"
    remark(f"{path.name}: {cause}")
    return float(seconds), memory


def refusing(folder, _):
    write_bad_files(folder)
    crowded = set(folder.glob("many.*"))
    kinds = {
        "3,000 levels of nesting, an entity bomb, or too many bytes, packed or not": (
            set(folder.iterdir()) - crowded
        ),
        "a point too many": crowded,
    }
    worst = {kind: np.max([*map(refusal, sorted(kinds[kind]))], axis=0) for kind in kinds}
    print_table(
        ("Refused for", "CPU (s), at most", "Memory (MB), at most"),
        ((kind, f"{seconds:.1f}", f"{memory:.0f}") for kind, (seconds, memory) in worst.items()),
    )


def main():
    parts = {part.__name__: part for part in (loading, refusing)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts, nargs="+", default=list(parts))
    parser.add_argument("--formats", choices=FORMATS, nargs="+", default=list(FORMATS))
    parser.add_argument("--sizes", nargs="+", type=int, default=[10**4, 10**5, 10**6])
    options = parser.parse_args()
    for name in options.only:
        with tempfile.TemporaryDirectory() as folder:
            parts[name](Path(folder), options)


if __name__ == "__main__":
    main()

"""What `trundle estimate --draw` draws."""

import cmath
import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from estimation.attitude.quaternion import to_euler
from estimation.geometry.frames import Points, to_world
from estimation.laser.lines import points_of
from estimation.logs.beacons import BeaconTrack
from estimation.logs.position import Track
from estimation.logs.series import Column, Series
from estimation.logs.walls import Sighted
from executive.pictures.plot import AMBER, BLUE, GREEN, GREY, INK, RED, Plot, save

MOST_DRAWN = 6000  # points of one line
SCANS_ACROSS, SCANS_DOWN = 4, 2
VIEW = [(-7.0, -0.5), (7.0, 11.0)]  # m, with the scanner looking up the page


def draw_attitude(path: Path, rows: Column) -> None:
    rows = _thinned(rows)
    angles = np.degrees(np.unwrap([to_euler(q) for q in rows[:, 1:].tolist()], axis=0))
    plots = []
    for name, values in zip(("roll", "pitch", "yaw"), angles.T, strict=True):
        points = np.column_stack([rows[:, 0] - rows[0, 0], values])
        plots.append(Plot((1200, 300), points))
        plots[-1].label(f"{name} (degrees) against seconds from the start")
        plots[-1].line(points, BLUE)
    save(path, [[plot] for plot in plots])


def draw_position(path: Path, track: Track, fixes: Series) -> None:
    rows, places = _thinned(track.rows), fixes.rows("x", "y")
    plan = Plot((1200, 850), np.concatenate([rows[:, 1:3], places[~track.rejected]]), is_map=True)
    plan.dots(_thinned(places[~track.rejected]), GREEN)
    plan.dots(_thinned(places[track.rejected]), RED, 2.5)
    plan.line(rows[:, 1:3], BLUE)
    for text, colour in (
        ("metres, north up", INK),
        ("estimate", BLUE),
        ("fixes", GREEN),
        ("rejected", RED),
    ):
        plan.label(text, colour)
    save(path, [[plan], [_deviation(rows)]])


def draw_beacons(path: Path, track: BeaconTrack, beacons: Points) -> None:
    rows = _thinned(track.rows)
    plan = Plot((1200, 850), np.concatenate([rows[:, 1:3], beacons]), is_map=True)
    plan.line(rows[:, 1:3], BLUE)
    plan.dots(_thinned(track.rows[~track.confirmed, 1:3]), RED)
    plan.dots(beacons, GREEN, 5)
    plan.dots(rows[-1, 1:3], BLUE, 4)
    for text, colour in (
        ("metres, y up", INK),
        ("estimate, to the dot", BLUE),
        ("beacons", GREEN),
        ("unconfirmed", RED),
    ):
        plan.label(text, colour)
    save(path, [[plan], [_deviation(rows)]])


def _deviation(rows: Column) -> Plot:
    sigmas = np.column_stack([rows[:, 0] - rows[0, 0], rows[:, 4]])
    plot = Plot((1200, 250), np.concatenate([sigmas, [[0, 0]]]))
    plot.label("deviation (m) against seconds from the start")
    plot.line(sigmas, BLUE)
    return plot


def draw_walls(path: Path, scans: Sequence[Sighted]) -> None:
    """Some scans from all through the log and, if it has poses, a plan of all the lines."""
    chosen = np.unique(np.linspace(0, len(scans) - 1, SCANS_ACROSS * SCANS_DOWN).astype(int))
    plots = [_scan(scans[index]) for index in chosen.tolist()]
    rows = [plots[first : first + SCANS_ACROSS] for first in range(0, len(plots), SCANS_ACROSS)]
    placed = [
        to_world(_ends(line.start, line.end), *seen.logged.pose)
        for seen in scans
        for line in seen.lines
        if seen.logged.pose
    ]
    way = [seen.logged.pose[:2] for seen in scans if seen.logged.pose]
    if placed and len(set(way)) > 1:
        plan = Plot((1400, 900), np.concatenate(placed), is_map=True)
        plan.label("every line, placed by the log's own poses (m)", BLUE)
        plan.label("the way", AMBER)
        plan.line(way, AMBER)
        for ends in placed:
            plan.line(ends, BLUE)
        rows.append([plan])
    save(path, rows)


def _scan(seen: Sighted) -> Plot:
    plot, walls = Plot((350, 300), VIEW, is_map=True), seen.walls
    answer = f"walls at {math.degrees(walls.direction):z.1f} deg" if walls else "no answer"
    plot.label(f"scan {seen.logged.number}: {answer}")
    plot.dots(to_world(points_of(seen.logged.scan), 0, 0, math.pi / 2), GREY)
    for line in seen.lines:
        plot.line(_ends(line.start * 1j, line.end * 1j), BLUE, 2)
    if walls:
        plot.line(_ends(0j, cmath.rect(2, walls.direction + math.pi / 2)), RED, 2)
    plot.dots([0, 0], INK, 3)
    return plot


def _ends(start: complex, end: complex) -> Column:
    return np.array([[start.real, start.imag], [end.real, end.imag]])


def _thinned(rows: Column) -> Column:
    return rows[:: len(rows) // MOST_DRAWN + 1]

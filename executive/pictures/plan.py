"""What a mission means to do, from above: its site, its trails, and its mowing."""

from collections.abc import Iterator, Sequence
from html import escape
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np
import shapely

from behaviours.mowing.job import Job
from behaviours.mowing.planning.strokes import Kind, runs_of
from behaviours.mowing.settings import MowSettings
from drivers.files.atomic import write_text
from drivers.files.text import printable
from estimation.geometry.frames import Points
from estimation.geometry.outlines import rings_of
from executive.mission.mission import Mission

WIDTH, TALLEST, BORDER, HEADER = 1200, 1100, 24, 56  # px
BEACON_REACH = 0.5  # times the plan's size; a farther beacon is left out of the view


class Layer(NamedTuple):
    """The rings of an `area` are filled even-odd, so that a hole stays one."""

    label: str
    colour: str
    kind: Literal["area", "line", "dots"]
    shapes: Sequence[Points]


def layers_of(mission: Mission) -> list[Layer]:
    members = mission.members.values()
    layers = [layer for m in members for job in m.mowing_jobs() for layer in _mowing(job)]
    moves = [move for member in members for move in member.moves()]
    trails = [t.xy for plan, t in moves if t and not isinstance(plan.settings, MowSettings)]
    points = [points.xy for member in members for points in member.via_points()]
    layers += [
        Layer("fence", "#a86200", "line", mission.fence.rings() if mission.fence else []),
        Layer("wall", "#14202e", "line", list(np.reshape(mission.walls.rows(), (-1, 2, 2)))),
        Layer("trail", "#1565c0", "line", trails + points),
        Layer("point", "#1565c0", "dots", points),
        Layer("start", "#14202e", "dots", [t.xy[:1] for _, t in moves if t]),
        Layer("beacon", "#7b3fb5", "dots", [mission.beacons.xy][: len(mission.beacons)]),
    ]
    return [layer for layer in layers if len(layer.shapes)]


def _mowing(job: Job) -> Iterator[Layer]:
    plan = job.itinerary
    yield Layer("path", "#d3dae3", "area", rings_of(job.lawn.drivable))
    yield Layer("left uncut", "#f0a8a0", "area", rings_of(job.lawn.grass))
    yield Layer("cut", "#dff0c8", "area", rings_of(job.plan.cut.simplify(0.005)))
    xy, backwards = np.column_stack([plan.x, plan.y]), plan.as_trail().direction < 0
    for label, colour, chosen in (
        ("turn", "#a9b4c2", plan.cutting & (plan.kind >= Kind.TURN) & ~backwards),
        ("in reverse", "#c79bff", plan.cutting & backwards),
        ("cutter off", "#e08a00", ~plan.cutting),
        ("headland", "#1b7a43", plan.cutting & (plan.kind == Kind.HEADLAND) & ~backwards),
        ("lane", "#1565c0", plan.cutting & (plan.kind == Kind.LANE) & ~backwards),
    ):
        lines = [shapely.LineString(xy[a : b + 1]) for a, b in runs_of(chosen[:-1])]
        yield Layer(
            label, colour, "line", [shapely.get_coordinates(line.simplify(0.003)) for line in lines]
        )


def _extent(layers: list[Layer]) -> Points:
    own = np.concatenate([s for layer in layers if layer.label != "beacon" for s in layer.shapes])
    low, high = own.min(axis=0), own.max(axis=0)
    everything, reach = (
        np.concatenate([s for layer in layers for s in layer.shapes]),
        BEACON_REACH * (high - low).max(),
    )
    near = everything[((everything >= low - reach) & (everything <= high + reach)).all(axis=1)]
    return np.array([near.min(axis=0) - 0.5, near.max(axis=0) + 0.5])


def write_png(path: Path, title: str, layers: list[Layer]) -> None:
    from executive.pictures.plot import Plot, save

    extent = _extent(layers)
    across, up = extent[1] - extent[0]
    plot = Plot((WIDTH, int(np.clip(WIDTH * up / across, 300, TALLEST))), extent, is_map=True)
    labelled = set()
    for label, colour, kind, shapes in layers:
        red, green, blue = bytes.fromhex(colour[1:])
        if kind == "area":
            plot.fill(shapes, (blue, green, red))
        for shape in shapes if kind != "area" else ():
            plot.dots(shape, (blue, green, red), 4) if kind == "dots" else plot.line(
                shape, (blue, green, red)
            )
        if label not in labelled:
            plot.key(label, (blue, green, red))
        labelled.add(label)
    save(path, [[plot]])


def as_svg(title: str, layers: list[Layer]) -> str:
    (left, bottom), (right, top) = _extent(layers).tolist()
    scale = min((WIDTH - 2 * BORDER) / (right - left), TALLEST / (top - bottom))
    height = round(HEADER + (top - bottom) * scale + 2 * BORDER)

    def pixels(points: Points) -> list[list[float]]:
        placed = (points - (left, top)) * (scale, -scale) + (BORDER, HEADER + BORDER)
        rounded: list[list[float]] = placed.round(1).tolist()
        return rounded

    parts, pen = [], BORDER
    for _, colour, kind, shapes in layers:
        if kind == "dots":
            places = pixels(np.concatenate(shapes))
            parts += [f'<circle cx="{x}" cy="{y}" r="4" fill="{colour}"/>' for x, y in places]
            continue
        lines = "".join("M" + " ".join(f"{x},{y}" for x, y in pixels(shape)) for shape in shapes)
        paint = (
            f'fill="{colour}" fill-rule="evenodd"'
            if kind == "area"
            else f'fill="none" stroke="{colour}"'
        )
        parts.append(f'<path d="{lines}" {paint}/>')
    for label, colour in {layer.label: layer.colour for layer in layers}.items():
        parts.append(
            f'<path d="M{pen},38h12v12h-12z" fill="{colour}"/>'
            f'<text x="{pen + 17}" y="49">{label}</text>'
        )
        pen += 36 + 7 * len(label)
    metres = 10 ** np.floor(np.log10(200 / scale))
    heading = escape(printable(title))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" font-size="13"'
        f' font-family="sans-serif">\n<title>{heading}</title>\n'
        f'<rect width="{WIDTH}" height="{height}" fill="#fff"/>\n'
        + "\n".join(parts)
        + f'\n<text x="{BORDER}" y="24" font-size="16" font-weight="bold">{heading}</text>\n'
        f'<path d="M{BORDER},{height - 8}h{metres * scale:.1f}" stroke="#14202e" stroke-width="2"/>'
        f'<text x="{BORDER}" y="{height - 14}">{metres:g} m; north is up</text>\n</svg>\n'
    )


def write_svg(path: Path, title: str, layers: list[Layer]) -> None:
    write_text(path, as_svg(title, layers))


def write_html(path: Path, title: str, layers: list[Layer]) -> None:
    head = f'<!doctype html>\n<meta charset="utf-8">\n<title>{escape(printable(title))}</title>\n'
    head += "<style>svg { max-height: 97vh }</style>\n"
    write_text(path, head + as_svg(title, layers))


PICTURE_WRITERS = {".svg": write_svg, ".png": write_png, ".html": write_html}

"""A plan's layers, drawn as PNG, SVG or HTML."""

from html import escape
from pathlib import Path

import numpy as np

from drivers.files.atomic import write_text
from drivers.files.text import printable
from estimation.geometry.frames import Points
from executive.pictures.plan_layers import Layer

WIDTH, TALLEST, BORDER, HEADER = 1200, 1100, 24, 56  # px
BEACON_REACH = 0.5  # times the plan's size; a farther beacon is left out of the view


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
        ink = blue, green, red
        if kind == "area":
            plot.fill(shapes, ink)
        elif kind == "dots":
            plot.dots(np.concatenate(shapes), ink, 4)
        else:
            for shape in shapes:
                plot.line(shape, ink)
        if label not in labelled:
            plot.key(label, ink)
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

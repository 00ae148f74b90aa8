"""`trundle trail`: converting and editing trail files."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from drivers.files.limits import MOST_POINTS
from drivers.files.problems import InputError, Place, bad_input
from executive.cli.options import origin_of, quantity_of
from executive.cli.printing import say

if TYPE_CHECKING:
    from estimation.geometry.trail import Trail

app = typer.Typer(help="Convert and edit trails.", no_args_is_help=True, rich_markup_mode=None)

FORMATS = "CSV, GPX, KML, KMZ, GeoJSON, .plan, .waypoints, or an NMEA or UBX capture."
Source = Annotated[
    Path, typer.Argument(metavar="IN", help=f"{FORMATS} Add #NUMBER or #NAME to choose a track.")
]
Target = Annotated[Path, typer.Argument(metavar="OUT", help="A .csv, .gpx or .geojson file.")]


@app.command("list")
def list_shapes(file: Annotated[Path, typer.Argument(metavar="FILE", help=FORMATS)]) -> None:
    """List a file's tracks, polygons and points, with the numbers and names that choose them."""
    from drivers.files.sources import Sources
    from estimation.geometry.drawing import KINDS, counted
    from estimation.geometry.roles import MEANINGS, role_of
    from estimation.geometry.route_files import read_drawing

    drawing, _ = read_drawing(file, Sources(), None)
    labels = drawing.labels()
    for kind in KINDS:
        for number, shape in enumerate(drawing.of_kind(kind), start=1):
            role = role_of(shape, labels[shape], [], strict=False)
            meaning = f", {MEANINGS[role]}" if role else ""
            say(f"{kind} #{number} '{labels[shape]}': {counted(shape.size, 'point')}{meaning}")
    for part in drawing.unread:
        say(f"note: {file}: {part} is not read", aside=True)


@app.command()
def info(source: Source) -> None:
    """Describe a trail."""
    from collections import Counter

    trail = _read(source)
    (x1, y1), (x2, y2) = trail.xy[[0, -1]].tolist()
    origin = trail.origin
    say(f"{_size(trail)}, {len(trail.cusps)} changes of direction")
    say(f"from {x1:z.2f}, {y1:z.2f} to {x2:z.2f}, {y2:z.2f}")
    say(f"origin: {origin.lat:.8f}, {origin.lon:.8f}" if origin else "origin: the site's")
    qualities = Counter(point.quality for point in trail)
    say("fix: " + ", ".join(f"{quality} {count}" for quality, count in qualities.most_common()))


@app.command()
def convert(
    source: Source,
    target: Target,
    origin: Annotated[
        str | None, typer.Option(metavar="LAT,LON", help="Where on Earth x = y = 0 is.")
    ] = None,
) -> None:
    """Write a trail in another format."""
    _edit(source, target, lambda trail: _placed(trail, origin) if origin else trail)


@app.command()
def trim(
    source: Source,
    target: Target,
    start: Annotated[str, typer.Option(metavar="LENGTH", help="To cut off the start.")] = "0",
    end: Annotated[str, typer.Option(metavar="LENGTH", help="To cut off the end.")] = "0",
) -> None:
    """Cut a length off either end."""
    from estimation.geometry.trail_edits import trimmed

    lengths = _length("--start", start), _length("--end", end)
    _edit(source, target, lambda trail: trimmed(trail, *lengths))


@app.command()
def reverse(
    source: Source,
    target: Target,
    backwards: Annotated[
        bool, typer.Option("--backwards", help="Back along it, rather than turn round.")
    ] = False,
) -> None:
    """Swap a trail's start and end."""
    from estimation.geometry.trail_edits import reversed_trail

    _edit(source, target, lambda trail: reversed_trail(trail, backwards=backwards))


@app.command()
def join(
    first: Annotated[Path, typer.Argument(metavar="FIRST")],
    second: Annotated[Path, typer.Argument(metavar="SECOND")],
    target: Target,
) -> None:
    """Put one trail after another, with a straight line across any gap."""
    from estimation.geometry.trail_edits import joined

    _edit(first, target, lambda trail: joined(trail, _read(second)))


@app.command()
def resample(
    source: Source,
    target: Target,
    spacing: Annotated[str, typer.Option(metavar="LENGTH", help="The longest step.")] = "20 cm",
) -> None:
    """Space the points evenly, keeping cusps and sharp corners."""
    from estimation.geometry.trail_edits import resampled

    step = _length("--spacing", spacing)

    def evenly(trail: "Trail") -> "Trail":
        if step * MOST_POINTS < trail.length:
            raise ValueError(f"a spacing of {spacing} would make over {MOST_POINTS:,} points")
        return resampled(trail, step)

    _edit(source, target, evenly)


@app.command()
def smooth(source: Source, target: Target) -> None:
    """Take out the steps and gaps that GNSS dropouts left."""
    from estimation.geometry.dropouts import smoothed_across_dropouts

    _edit(source, target, smoothed_across_dropouts)


def _read(source: Path) -> "Trail":
    from estimation.geometry.trail_files import read_trail

    trail = read_trail(source)
    for note in trail.notes:
        say(f"note: {source}: {note}", aside=True)
    return trail


def _edit(source: Path, target: Path, change: Callable[["Trail"], "Trail"]) -> None:
    from estimation.geometry.trail_files import check_trail_output, write_trail

    check_trail_output(target, Place(str(target)))
    try:
        trail = change(_read(source))
    except InputError:
        raise
    except ValueError as error:
        raise bad_input(Place(str(source)), str(error)) from None
    write_trail(target, trail)
    say(f"{target}: {_size(trail)}")


def _size(trail: "Trail") -> str:
    return f"{len(trail)} points, {trail.length:.2f} m"


def _length(option: str, text: str) -> float:
    length = quantity_of("length", text, Place(option))
    if length < 0:
        raise bad_input(Place(option), f"{text} is negative")
    return length


def _placed(trail: "Trail", text: str) -> "Trail":
    place = Place(f"--origin {text}")
    origin = replace(origin_of(text), alt=trail.origin.alt if trail.origin else 0.0)
    if trail.origin and not origin.is_near(trail.origin):
        raise bad_input(place, "this is too far from the trail", "Give the latitude first")
    return trail.placed_on(origin)

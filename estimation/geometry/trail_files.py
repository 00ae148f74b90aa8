"""Reading and writing trails, in the format that the file's name calls for."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path, PurePath

from drivers.files.atomic import check_writable, write_text
from drivers.files.problems import Place, bad_input
from drivers.files.sources import Sources
from estimation.geometry.frames import Origin
from estimation.geometry.trail import Trail
from estimation.geometry.trail_formats import capture, csv, geojson, gpx
from estimation.geometry.trail_formats.format import Track, TrailWriter

Reader = Callable[[bytes, str], list[Track]]

READERS: dict[str, Reader] = {
    ".csv": csv.read,
    ".tsv": csv.read,
    ".gpx": gpx.read,
    ".geojson": geojson.read,
    ".json": geojson.read,
}
POINT_READERS: dict[str, Reader] = READERS | {
    ".gpx": partial(gpx.read, or_waypoints=True),
    **dict.fromkeys((".geojson", ".json"), partial(geojson.read, or_waypoints=True)),
}
WRITERS: dict[str, type[TrailWriter]] = {
    ".csv": csv.CsvWriter,
    ".gpx": gpx.GpxWriter,
    ".geojson": geojson.GeoJsonWriter,
    ".json": geojson.GeoJsonWriter,
}
CHOICE = re.compile(r"(?P<path>.+)#(?P<number>\d{1,6})")
SHORTEST_TRAIL = 0.01  # m
MOST_TRACKS_LISTED = 10


def read_trail(path: Path, sources: Sources | None = None, named_at: Place | None = None) -> Trail:
    """`name.gpx#2` picks the second track of a file that has several."""
    trail = _chosen(path, sources, named_at, READERS)
    if trail.length < SHORTEST_TRAIL:
        raise bad_input(Place(str(path)), "all its points are in one place, so there is no trail")
    return trail


def read_points(path: Path, sources: Sources, named_at: Place) -> Trail:
    """A trail's points or, in a file with no line, its separate points. One is enough."""
    return _chosen(path, sources, named_at, POINT_READERS)


def _chosen(
    path: Path, sources: Sources | None, named_at: Place | None, readers: dict[str, Reader]
) -> Trail:
    choice = CHOICE.fullmatch(str(path))
    path, number = (Path(choice["path"]), int(choice["number"])) if choice else (path, None)
    name = str(path)
    data = (sources or Sources()).read(path, named_at or Place(name))
    tracks = _reader(data, name, readers)(data, name)
    if number is None and len(tracks) == 1:
        number = 1
    if number is None or not 1 <= number <= len(tracks):
        titles = (f"#{n} {track.title}" for n, track in enumerate(tracks[:MOST_TRACKS_LISTED], 1))
        mend = f"Choose one by its number, as in {path.name}#1"
        raise bad_input(Place(name), f"it holds {len(tracks)} tracks: {', '.join(titles)}", mend)
    return tracks[number - 1].load()


def check_trail_output(path: Path, named_at: Place) -> None:
    if path.suffix.lower() not in WRITERS:
        mend = f"End the name with one of {', '.join(WRITERS)}"
        raise bad_input(named_at, f"cannot tell the format from '{path.name}'", mend)
    check_writable(path, named_at)


def previous_version_of(path: Path, number: int = 1) -> Path:
    """Where a trail is kept when a recording or an edit takes its place."""
    return path.with_name(f"{path.stem}.previous{f'-{number}' * (number > 1)}{path.suffix}")


def writer_for(path: Path, origin: Origin | None) -> TrailWriter:
    writer = WRITERS[path.suffix.lower()]
    if origin is None and writer.needs_origin:
        cause = "this format needs latitude and longitude, and the trail has only x and y"
        raise bad_input(Place(str(path)), cause, "Give --origin LAT,LON")
    return writer(origin)


def write_trail(path: Path, trail: Trail) -> None:
    writer = writer_for(path, trail.origin)
    write_text(path, writer.head() + writer.rows(trail) + writer.tail())


def _reader(data: bytes, name: str, readers: dict[str, Reader]) -> Reader:
    suffix = PurePath(name).suffix.lower()
    if capture.is_capture(data) and READERS.get(suffix, csv.read) is csv.read:
        return capture.read
    if suffix in READERS or suffix == ".txt":
        return readers.get(suffix, csv.read)
    raise bad_input(
        Place(name),
        "it has no NMEA or UBX positions, and its name gives no other format",
        f"Trails are read from {', '.join(READERS)} and receiver captures",
    )

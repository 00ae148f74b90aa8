"""Trails as CSV: x,y or lat,lon, and optionally z or alt, direction and quality."""

import numpy as np

from drivers.files.problems import bad_input
from drivers.files.table import Table
from drivers.readings import TrailPoint
from estimation.geometry.coordinates import read_points_table
from estimation.geometry.trail import RANK, Trail
from estimation.geometry.trail_formats.format import Track, TrailWriter

DIRECTIONS = {
    **dict.fromkeys(("", "1", "+1", "1.0", "1,0", "forward", "forwards"), 1),
    **dict.fromkeys(("-1", "-1.0", "-1,0", "\u22121", "reverse", "backward", "backwards"), -1),
}
RANK_OF_WORD = {str(quality): rank for quality, rank in RANK.items()} | {"": 0}


def read(data: bytes, name: str) -> list[Track]:
    table, xyz, origin = read_points_table(data, name)
    blank = [""] * len(xyz)
    directions, qualities = (
        [word.lower() for word in table.words(column)] if column in table.columns else blank
        for column in ("direction", "quality")
    )
    notes = []
    if not RANK_OF_WORD.keys() >= set(qualities):
        notes.append(f"its quality column is not in Trundle's words ({', '.join(RANK)}); ignored")
        qualities = blank
    rank = np.array([RANK_OF_WORD[word] for word in qualities], np.int8)
    trail = Trail(xyz, np.array(_signs(table, directions), np.int8), rank, origin, tuple(notes))
    return [Track(name, lambda: trail)]


def _signs(table: Table, words: list[str]) -> list[int]:
    for row, word in enumerate(words):
        if word not in DIRECTIONS:
            mend = "Write 1 for forwards and -1 for backwards, or rename the column"
            raise bad_input(table.place(row, "direction"), f"direction is '{word}'", mend)
    return [DIRECTIONS[word] for word in words]


class CsvWriter(TrailWriter):
    """With an origin each row has both x,y and lat,lon, from which it is recovered."""

    needs_origin = False

    def head(self) -> str:
        return f"x,y,z,{'lat,lon,alt,' if self.origin else ''}direction,quality\n"

    def rows(self, more: Trail) -> str:
        if self.origin is None:
            return "".join(_row(point) for point in more)
        return "".join(_row(*columns) for columns in self.on_earth(more))


def _row(point: TrailPoint, *on_earth: str) -> str:
    local = (f"{point.x:z.4f}", f"{point.y:z.4f}", f"{point.z:z.3f}")
    return ",".join((*local, *on_earth, str(point.direction), point.quality)) + "\n"

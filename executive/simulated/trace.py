"""The simulator's truth at every cycle, as CSV."""

import csv
from collections.abc import Mapping
from typing import TextIO

from drivers.files.table import as_text_cell
from drivers.simulation.body import Body

COLUMNS = ("t", "robot", "x", "y", "z", "heading", "speed", "cutter")
TRAILER_COLUMNS = ("trailer_x", "trailer_y", "hitch")


class Trace:
    def __init__(self, stream: TextIO, bodies: Mapping[str, Body]) -> None:
        self._writer = csv.writer(stream, lineterminator="\n")
        self._bodies = [(as_text_cell(name), body) for name, body in bodies.items()]
        self._extra = TRAILER_COLUMNS if any(body.trailer for body in bodies.values()) else ()
        self._writer.writerow(COLUMNS + self._extra)

    def write(self, t: float) -> None:
        for name, body in self._bodies:
            values = (
                f"{value:z.4f}" for value in (body.x, body.y, body.z, body.heading, body.speed)
            )
            extra = [""] * len(self._extra)
            if body.trailer:
                extra = [f"{value:z.4f}" for value in (*body.towed_axle()[:2], body.trailer.angle)]
            self._writer.writerow((f"{t:.4f}", name, *values, int(body.cutter), *extra))

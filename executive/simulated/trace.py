"""The simulator's truth at every cycle, as CSV."""

import csv
from collections.abc import Mapping
from typing import TextIO

from drivers.simulation.body import Body

COLUMNS = ("t", "robot", "x", "y", "z", "heading", "speed", "cutter")
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


class Trace:
    def __init__(self, stream: TextIO, bodies: Mapping[str, Body]) -> None:
        self._writer = csv.writer(stream, lineterminator="\n")
        # A spreadsheet would run a name that begins like a formula.
        self._bodies = [
            ("'" * n.startswith(FORMULA_STARTS) + n, body) for n, body in bodies.items()
        ]
        self._writer.writerow(COLUMNS)

    def write(self, t: float) -> None:
        for name, body in self._bodies:
            values = (
                f"{value:z.4f}" for value in (body.x, body.y, body.z, body.heading, body.speed)
            )
            self._writer.writerow((f"{t:.4f}", name, *values, int(body.cutter)))

"""The line extractor on a logged scan."""

import math
from typing import Any, NamedTuple

from estimation.laser.lines import Line, extract_lines
from estimation.laser.walls import SHORTEST_WALL, Walls, walls_of
from estimation.logs.carmen import LoggedScan


class Sighted(NamedTuple):
    logged: LoggedScan
    lines: list[Line]
    walls: Walls | None

    def summary(self) -> dict[str, Any]:
        """What is unknown is None. `heading` is the scanner's, measured from the walls."""
        walls, t = self.walls, self.logged.scan.t
        figures = {
            "direction": walls and walls.direction,
            "heading": walls and -walls.direction,
            "left": walls and walls.left,
            "right": walls and walls.right,
            "confidence": walls.confidence if walls else 0.0,
        }
        ends = ((x.start.real, x.start.imag, x.end.real, x.end.imag) for x in self.lines)
        return {
            "scan": self.logged.number,
            "t": t if math.isfinite(t) else None,
            **{key: round(v, 5) if isinstance(v, float) else None for key, v in figures.items()},
            "lines": [[round(part, 3) for part in line] for line in ends],
        }


def sight_walls(logged: LoggedScan) -> Sighted:
    lines = extract_lines(logged.scan, SHORTEST_WALL)
    return Sighted(logged, lines, walls_of(lines))

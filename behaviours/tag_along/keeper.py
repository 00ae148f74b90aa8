"""Keeps a walk in its landmarks file as it goes on."""

import math
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from behaviours.context import Context
from behaviours.trail.saving import trouble_saving
from estimation.estimates import Way

LAST_STRETCH = 1.7  # m from a path's end to the walker
SAVE_EVERY = 30.0  # s; a loss of power costs no more of the walk than this


class Walk(NamedTuple):
    """`end` is where the walker now is, and the first `taken` of the `snapshots` are theirs."""

    way: Way
    end: complex | None
    snapshots: Sequence[bytes]
    taken: int


class WalkKeeper:
    """With no `path` it keeps nothing. While `walk` gives None, the file stays as it is."""

    def __init__(
        self, path: Path | None, context: Context, walk: Callable[[], Walk | None]
    ) -> None:
        self._path, self._context, self._walk = path, context, walk
        self._due = context.clock.now + SAVE_EVERY
        if path and context.saver:
            context.saver.begin(path)

    def keep_up(self) -> str | None:
        """Saves when that is due. Returns why an earlier save has failed, if one just has."""
        if self._path and (trouble := trouble_saving(self._path, self._context)):
            return trouble
        if self._context.clock.now >= self._due:
            self.save()
        return None

    def save(self) -> str | None:
        """Returns what to tell the operator."""
        if self._path is None or (walk := self._walk()) is None:
            return None
        self._due = self._context.clock.now + SAVE_EVERY
        way, end, snapshots, count = walk
        if way.count < 2 or not count:
            return f"nothing was walked, so {self._path} was not written"
        last = way.points[way.count - 1]
        if end is not None and math.dist(last[:2], (end.real, end.imag)) > LAST_STRETCH:
            end = None  # How they got there is not known.
        if saver := self._context.saver:
            saver.save_walk(self._path, way, end, snapshots, count)
        return f"{count} snapshots saved to {self._path}"

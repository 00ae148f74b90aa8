"""Writes trails on a thread of its own, so that a slow disk never delays the cycle."""

import os
import shutil
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from queue import SimpleQueue
from threading import Thread

import numpy as np

from drivers.files.atomic import write_bytes, write_text
from drivers.readings import SaveFailed
from estimation.estimates import Way
from estimation.geometry.trail import Trail
from estimation.geometry.trail_files import previous_version_of, write_trail, writer_for
from estimation.geometry.trail_formats.format import TrailWriter
from estimation.tag_along.walk_files import SavedWalk, encoded


class BackgroundTrailSaver:
    """The file is a whole, readable trail after every point. Any that it replaces is kept."""

    def __init__(self) -> None:
        self._jobs: SimpleQueue[tuple[Path, Callable[[], None]] | None] = SimpleQueue()
        self._failures: SimpleQueue[tuple[Path, str]] = SimpleQueue()
        self._open: dict[Path, tuple[TrailWriter, int]] = {}
        self._to_keep: set[Path] = set()
        self._kept: Counter[Path] = Counter()
        self._thread: Thread | None = None
        self.unsaved: dict[Path, str] = {}

    def begin(self, path: Path) -> None:
        self._submit(path, partial(self._to_keep.add, path))

    def extend(self, path: Path, more: Trail, *, first: bool) -> None:
        self._submit(path, partial(self._create if first else self._append, path, more))

    def save(self, path: Path, whole: Trail) -> None:
        self._submit(path, partial(self._rewrite, path, whole))

    def save_walk(
        self, path: Path, way: Way, end: complex | None, snapshots: Sequence[bytes], count: int
    ) -> None:
        def write() -> None:
            points = [point[:2] for point in way.points[: way.count]]
            points += [] if end is None else [(end.real, end.imag)]
            self._keep_previous(path)
            write_bytes(path, encoded(SavedWalk(np.array(points), snapshots[:count])))
            self.unsaved.pop(path, None)

        self._submit(path, write)

    def failures(self, now: float) -> list[SaveFailed]:
        found = []
        while not self._failures.empty():
            path, cause = self._failures.get()
            found.append(SaveFailed(now, str(path), cause))
        return found

    def close(self) -> None:
        """Wait until everything is on the disk, or in `unsaved`."""
        if self._thread:
            self._jobs.put(None)
            self._thread.join()
            self._thread = None

    def _submit(self, path: Path, job: Callable[[], None]) -> None:
        self._jobs.put((path, job))
        if self._thread is None:
            self._thread = Thread(target=self._work, name="trail saver", daemon=True)
            self._thread.start()

    def _work(self) -> None:
        for path, job in iter(self._jobs.get, None):
            try:
                job()
            except Exception as error:  # If the thread ended, later trails would be lost unsaid.
                self._open.pop(path, None)
                self.unsaved[path] = getattr(error, "strerror", None) or str(error)
                self._failures.put((path, self.unsaved[path]))

    def _keep_previous(self, path: Path) -> None:
        if path in self._to_keep and path.is_file() and path.stat().st_size:
            self._kept[path] += 1
            shutil.copy2(path, previous_version_of(path, self._kept[path]))
        self._to_keep.discard(path)

    def _create(self, path: Path, points: Trail) -> None:
        self._keep_previous(path)
        writer = writer_for(path, points.origin)
        body = writer.head() + writer.rows(points)
        write_text(path, body + writer.tail())
        self._open[path] = (writer, len(body.encode()))

    def _append(self, path: Path, more: Trail) -> None:
        if path not in self._open:
            return  # An earlier write failed, and was reported.
        writer, end = self._open[path]
        tail, rows = writer.tail().encode(), writer.rows(more).encode()
        with path.open("r+b", buffering=0) as stream:
            stream.seek(end)
            text = rows + writer.tail().encode()
            if stream.write(text) != len(text):  # The disk filled: put the old ending back.
                stream.seek(end)
                stream.write(tail)
                stream.truncate()
                raise OSError("No space left on device")
            if self._jobs.empty():
                os.fsync(stream.fileno())
        self._open[path] = (writer, end + len(rows))

    def _rewrite(self, path: Path, whole: Trail) -> None:
        self._keep_previous(path)
        self._open.pop(path, None)
        write_trail(path, whole)
        self.unsaved.pop(path, None)

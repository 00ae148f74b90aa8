"""Prints for a run in real time, whose cycle must not wait for a terminal or a pipe."""

import traceback
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from queue import Queue
from threading import Thread

from executive.cli.printing import say

MOST_WAITING = 1000  # lines


class Spooler:
    """Ctrl-S, a dropped SSH link or a full pipe blocks whoever prints, so a thread does that.

    Unless it is `real_time`, there is no harm in waiting, and it prints at once.
    """

    def __init__(self, real_time: bool) -> None:
        self._real_time, self._left_out = real_time, 0
        self._waiting: Queue[Callable[[], object]] = Queue()
        if real_time:
            Thread(target=self._work, name="printing", daemon=True).start()

    def add(self, printing: Callable[[], object]) -> None:
        if not self._real_time:
            _attempt(printing)
        elif self._waiting.qsize() >= MOST_WAITING:
            self._left_out += 1
        else:
            self._tell_of_gap()
            self._waiting.put(printing)

    def warn(self, text: str) -> None:
        self.add(_warning(text))

    def drain(self) -> None:
        self._tell_of_gap()
        self._waiting.join()

    def _tell_of_gap(self) -> None:
        count, self._left_out = self._left_out, 0
        if count:
            self._waiting.put(_warning(f"lines left out while nothing read them: {count}"))

    def _work(self) -> None:
        while True:
            try:
                _attempt(self._waiting.get())
            except Exception:  # Were the thread to end, `drain` would wait for ever.
                _attempt(traceback.print_exc)
            self._waiting.task_done()


def _warning(text: str) -> Callable[[], object]:
    return partial(say, f"warning: {text}", aside=True)


def _attempt(printing: Callable[[], object]) -> None:
    # The reader may have gone, or the disk filled. Rich answers a broken pipe with SystemExit.
    with suppress(OSError, ValueError, SystemExit):
        printing()

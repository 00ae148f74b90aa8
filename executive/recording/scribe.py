"""Takes moments off the cycle, and hands them in batches to something slower."""

from collections.abc import Callable, Sequence
from queue import Queue
from threading import Thread
from typing import Protocol

from executive.recording.moment import Moment, Truth
from executive.runtime.cycle import Cycle, Executive
from executive.runtime.events import Event
from executive.runtime.run import Observer, Result

LONGEST_BACKLOG = 30.0  # s of mission time; a sink that is farther behind is given up
CLOSING_PATIENCE = 30.0  # s


class Sink(Protocol):
    """Called on the scribe's thread. `batch_time` is the mission time between calls of `write`."""

    name: str
    batch_time: float

    def open(self) -> None: ...

    def write(self, moments: Sequence[Moment]) -> None: ...

    def close(self, result: Result | None) -> None: ...


class Scribe(Observer):
    """If its sink fails or stalls, it says so once through `warn`, and the run goes on.

    A simulation that runs as fast as it can is `paced` by the sink, between cycles.
    """

    def __init__(
        self,
        sink: Sink,
        truth: Callable[[str], Truth | None],
        warn: Callable[[str], None],
        paced: bool,
    ) -> None:
        self._sink, self._truth, self._warn, self._paced = sink, truth, warn, paced
        self._batch: list[Moment] = []
        self._handed_over_at = 0.0
        self._queue: Queue[list[Moment] | None] = Queue()
        self._result: Result | None = None
        self._warned = False
        self.failure: str | None = None
        self._thread = Thread(target=self._work, name=sink.name, daemon=True)
        self._thread.start()

    def saw(self, executive: Executive, cycle: Cycle, events: Sequence[Event]) -> None:
        if self.failure is None:
            self._batch.append(Moment.of(executive, cycle, events, self._truth(executive.name)))

    def between_cycles(self, now: float) -> None:
        if self._batch and now - self._handed_over_at >= self._sink.batch_time * 0.99:
            if self._queue.qsize() * self._sink.batch_time >= LONGEST_BACKLOG:
                self.failure = "it could not keep up"
            self._hand_over(now)
            if self._paced:
                self._queue.join()
        self._tell_of_failure()

    def ended(self, result: Result) -> None:
        self._result = result
        self.close()

    def close(self) -> None:
        if self._thread.is_alive() and self._handed_over_at >= 0:
            self._hand_over(-1.0)
            self._queue.put(None)
            self._thread.join(CLOSING_PATIENCE)
            if self._thread.is_alive():
                self.failure = self.failure or "it could not keep up"
        self._tell_of_failure()

    def _hand_over(self, now: float) -> None:
        self._queue.put(self._batch)
        self._batch, self._handed_over_at = [], now

    def _tell_of_failure(self) -> None:
        if self.failure and not self._warned:
            self._warned = True
            self._warn(f"{self._sink.name} ends early: {self.failure}")

    def _work(self) -> None:
        broken = not self._attempt(self._sink.open)
        while (batch := self._queue.get()) is not None:
            broken = broken or not self._attempt(self._sink.write, batch)
            self._queue.task_done()
        self._attempt(self._sink.close, None if self.failure else self._result)

    def _attempt(self, action: Callable[..., None], *arguments: object) -> bool:
        try:
            action(*arguments)
        except Exception as error:  # Whatever it is, it must cost the record and not the robot.
            self.failure = self.failure or getattr(error, "strerror", None) or repr(error)
            return False
        return True

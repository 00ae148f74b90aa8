"""A real device on a thread of its own, as the cycle sees it."""

import math
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable
from threading import Event, Thread
from typing import NamedTuple

from drivers.command import STOP, Command
from drivers.devices import Device
from drivers.readings import Reading

MOST_WAITING = 2000  # readings
RETRY_EVERY = 0.25  # s
CLOSING_TIME = 1.0  # s
Clock = Callable[[], float]


class Health(NamedTuple):
    """`readings` counts its main ones. See Driver for the rest."""

    is_open: bool
    trouble: str
    cautions: tuple[str, ...]
    heard_at: float | None
    readings: int
    errors: int
    last: str


class ReadingQueue(deque[Reading]):
    """From a thread to the cycle, without a lock. If the cycle stalls, the oldest are lost."""

    def __init__(self) -> None:
        super().__init__(maxlen=MOST_WAITING)

    def take(self) -> list[Reading]:
        return [self.popleft() for _ in range(len(self))]


class Worker(ABC):
    def __init__(self, name: str, device: Device, clock: Clock) -> None:
        self.name, self.device, self._clock = name, device, clock
        self.readings = ReadingQueue()
        self._order = (-math.inf, STOP)
        self._closing = Event()
        self._thread = Thread(target=self._work, name=name, daemon=True)

    @abstractmethod
    def health(self) -> Health: ...

    @abstractmethod
    def _work(self) -> None: ...

    def start(self) -> None:
        self._thread.start()

    def send(self, command: Command) -> None:
        self._order = self._clock(), command

    def begin_closing(self) -> None:
        self.send(self._order[1].stopped)
        self._closing.set()

    def close(self) -> None:
        self.begin_closing()
        if self._thread.is_alive():
            self._thread.join(CLOSING_TIME)

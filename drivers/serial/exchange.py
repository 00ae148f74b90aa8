"""Taking turns with a device that speaks only when it is asked."""

import math
from collections.abc import Callable

from drivers.serial.driver import Line

REPLY_TIME = 0.06  # s, on top of the time on the wire
QUIET_TIME = 0.015  # s after a failure, for both sides to drop what is half said
MOST_HEARD = 512  # bytes
Values = tuple[int, ...]


class Exchange:
    def __init__(
        self, line: Line, baud: int, reply: Callable[[bytes, bytes], Values | None]
    ) -> None:
        self._line, self._reply, self._wait = line, reply, REPLY_TIME + 250 / baud
        self._asked = self._heard = b""
        self._until = -math.inf

    def is_free(self, now: float) -> bool:
        return not self._asked and now >= self._until

    def ask(self, now: float, request: bytes) -> None:
        self._asked, self._heard, self._until = request, b"", now + self._wait
        self._line.write(request)

    def hear(self, data: bytes) -> tuple[bytes, Values] | None:
        """The request and its answer, once that is whole."""
        asked, self._heard = self._asked, (self._heard + data)[-MOST_HEARD:]
        values = self._reply(asked, self._heard) if asked else None
        if values is None:
            return None
        self._asked, self._until = b"", -math.inf
        return asked, values

    def given_up(self, now: float) -> bytes:
        """The request that has just gone unanswered for too long, if one has."""
        if not self._asked or now < self._until:
            return b""
        asked, self._asked, self._until = self._asked, b"", now + QUIET_TIME
        return asked


class Rota:
    """Which of several regular jobs is the most overdue."""

    def __init__(self, periods: dict[int, float]) -> None:
        self.periods = periods
        self._due = dict.fromkeys(periods, -math.inf)

    def next(self, now: float) -> int | None:
        job = min(self._due, key=self._due.__getitem__)
        if self._due[job] > now:
            return None
        self._due[job] = max(self._due[job] + self.periods[job], now + self.periods[job] / 2)
        return job

    def hasten(self, job: int, due: float = -math.inf) -> None:
        self._due[job] = min(self._due[job], due)

"""The base of drivers whose device sends frames unasked."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar, Generic, TypeVar

from drivers.readings import Reading
from drivers.serial.codecs.framing import Framer
from drivers.serial.driver import Driver

T = TypeVar("T")

FRAMES_TO_RECOGNISE = 2
LONGEST_BURST = 0.15  # s; samples after a longer silence did not gather all through it
SAMPLE_TIME = 0.002  # s


class StreamingDriver(Driver, Generic[T]):
    framer: ClassVar[type[Framer[Any]]]

    @classmethod
    def recognises(cls, data: bytes) -> bool:
        framer = cls.framer()
        return len(framer.feed(data)) >= max(FRAMES_TO_RECOGNISE, framer.errors)

    def restart(self, now: float) -> None:
        self._framer: Framer[T] = self.framer()

    def hear(self, data: bytes, now: float) -> Sequence[Reading]:
        frames = self._framer.feed(data)
        self.errors, self._framer.errors = self.errors + self._framer.errors, 0
        if not frames:
            return ()
        self.heard_at = now
        return self.read(frames, now)

    @abstractmethod
    def read(self, frames: list[T], now: float) -> Sequence[Reading]: ...


def spread(last: float, now: float, count: int) -> list[float]:
    """Time stamps for samples that arrived together, as USB delivers them."""
    step = (now - last) / count if count and 0 < now - last < LONGEST_BURST else SAMPLE_TIME
    return [now - step * later for later in reversed(range(count))]

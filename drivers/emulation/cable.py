"""An emulated device on its cable, where faults strike the bytes."""

from collections import deque
from collections.abc import Callable, Sequence
from random import Random
from typing import Protocol

from drivers.emulation.emulator import Emulator
from drivers.readings import Reading
from drivers.simulation.scenario import Fault

SPLIT_PIECES = 3
SPLIT_GAP = 0.002  # s


class Socket(Protocol):
    """Where the host plugs in."""

    def plug(self) -> None: ...

    def unplug(self) -> None: ...

    def is_at(self, baud: int) -> bool: ...

    def read(self) -> bytes: ...

    def write(self, data: bytes) -> None: ...


class Cable:
    """A device that is unplugged runs on by itself, and starts afresh when it is plugged in."""

    def __init__(
        self,
        socket: Socket,
        power_up: Callable[[], Emulator],
        faults: Sequence[Fault],
        random: Random,
    ) -> None:
        self.socket, self.emulator, self.faults = socket, power_up(), faults
        self._power_up, self._random = power_up, random
        self._on_the_way: deque[tuple[float, bytes]] = deque()
        self.has_been_spoken_to, self._is_plugged = False, True
        socket.plug()

    def step(self, now: float, readings: Sequence[Reading]) -> None:
        faults = {fault.fault: fault for fault in self.faults if fault.strikes(now)}
        if self._is_plugged == ("unplug" in faults):
            self._replug()
        emulator, socket = self.emulator, self.socket
        messages = [emulator.tick(now), *map(emulator.sense, readings)]
        if not self._is_plugged:
            return
        heard = socket.read()
        self.has_been_spoken_to |= bool(heard)
        is_in_tune = not (heard or any(messages)) or socket.is_at(emulator.baud)
        if heard and is_in_tune:
            messages.append(emulator.hear(heard, now))
        for message in filter(None, messages if "dropout" not in faults else ()):
            if not is_in_tune:
                message = self._random.randbytes(len(message))
            elif "corrupt" in faults and self._random.random() < faults["corrupt"].amount:
                message = self._damaged(message)
            self._send(message, now, SPLIT_PIECES if "split" in faults else 1)
        while self._on_the_way and self._on_the_way[0][0] <= now:
            socket.write(self._on_the_way.popleft()[1])

    def _replug(self) -> None:
        self._is_plugged = not self._is_plugged
        self._on_the_way.clear()
        if self._is_plugged:
            self.emulator = self._power_up()
            self.socket.plug()
        else:
            self.socket.unplug()

    def _damaged(self, message: bytes) -> bytes:
        """A byte is changed, lost, or replaced by several."""
        at = self._random.randrange(len(message))
        return (
            message[:at]
            + self._random.randbytes(self._random.choice((0, 1, 1, 5)))
            + message[at + 1 :]
        )

    def _send(self, message: bytes, now: float, pieces: int) -> None:
        cuts = sorted(self._random.randrange(len(message)) for _ in range(pieces - 1))
        for number, (first, last) in enumerate(zip([0, *cuts], [*cuts, None], strict=True)):
            self._on_the_way.append((now + number * SPLIT_GAP, message[first:last]))

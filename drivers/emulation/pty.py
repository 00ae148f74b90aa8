"""A pseudo-terminal behind a link that stays, as /dev/serial/by-id does for a USB device."""

import os
import termios
import tty
from contextlib import suppress
from pathlib import Path

STANDARD_SPEEDS = {
    getattr(termios, n): int(n[1:]) for n in dir(termios) if n[0] == "B" and n[1:].isdecimal()
}
MOST_READ = 4096


class Pty:
    def __init__(self, link: Path) -> None:
        self._link = link
        self.ends: tuple[int, int] | None = None

    def plug(self) -> None:
        self.ends = ours, theirs = os.openpty()
        tty.setraw(theirs)
        os.set_blocking(ours, False)
        self._link.symlink_to(os.ttyname(theirs))

    def unplug(self) -> None:
        self._link.unlink(missing_ok=True)
        for end in self.ends or ():
            os.close(end)
        self.ends = None

    def is_at(self, baud: int) -> bool:
        """Whether the host has set this rate. All the unusual ones look alike."""
        assert self.ends
        speed = STANDARD_SPEEDS.get(termios.tcgetattr(self.ends[1])[4])
        return speed == baud if speed else baud not in STANDARD_SPEEDS.values()

    def read(self) -> bytes:
        assert self.ends
        with suppress(BlockingIOError):
            return os.read(self.ends[0], MOST_READ)
        return b""

    def write(self, data: bytes) -> None:
        assert self.ends
        with suppress(BlockingIOError):  # Nobody is reading.
            os.write(self.ends[0], data)

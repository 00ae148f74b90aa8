"""An open port, through pyserial."""

import os
import select
import time
from contextlib import suppress
from pathlib import Path

import serial

WRITE_TIME = 0.1  # s
MOST_READ = 16384  # bytes


class SerialLine:
    """Any failure is an OSError."""

    def __init__(self, url: str) -> None:
        self.url = url
        self._port: serial.Serial | None = None
        self._descriptor: int | None = None

    @property
    def is_open(self) -> bool:
        return self._port is not None

    def open(self, baud: int) -> None:
        try:
            self._port = serial.serial_for_url(
                self.url, baud, timeout=0, write_timeout=WRITE_TIME, exclusive=True
            )
        except Exception as error:  # Each kind of URL fails in its own way.
            raise OSError(_cause(error)) from None
        self._descriptor = None
        with suppress(OSError, AttributeError):
            self._descriptor = self._port.fileno()

    def close(self) -> None:
        port, self._port = self._port, None
        if port:
            with suppress(Exception):
                port.close()

    def read(self, wait: float) -> bytes:
        assert self._port is not None
        if self._descriptor is None:
            time.sleep(wait)
        elif not select.select([self._descriptor], [], [], wait)[0]:
            return b""
        return self._port.read(MOST_READ)

    def pause(self, seconds: float) -> None:
        time.sleep(seconds)

    def discard_input(self) -> None:
        for _ in range(100):
            if not self.read(0):
                return

    def write(self, data: bytes) -> None:
        if data and self._port:
            self._port.write(data)

    def set_baud(self, baud: int) -> None:
        if self._port and self._port.baudrate != baud:
            try:
                self._port.baudrate = baud
            except Exception as error:
                raise OSError(_cause(error)) from None

    def clear_dtr(self) -> None:
        with suppress(OSError):  # A pty has no such line.
            if self._port:
                self._port.dtr = False

    def is_replaced(self) -> bool:
        """Whether its name now leads elsewhere, as a link does after a replug."""
        if self._descriptor is None or "://" in self.url:
            return False
        try:
            return not os.path.samestat(Path(self.url).stat(), os.fstat(self._descriptor))
        except OSError:
            return True


def _cause(error: Exception) -> str:
    text = str(error)
    for words, cause in (
        ("No such file", "there is no such port"),
        ("Permission denied", "permission is denied; join the dialout group"),
        ("exclusively lock", "another program is using it"),
        ("Could not configure", "it is not a serial port"),
    ):
        if words in text:
            return cause
    return text

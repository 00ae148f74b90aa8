"""RTK corrections from an NTRIP caster, fetched on a thread of their own.

The password is read from the environment as each request is made. Nothing that a caster says is
repeated, in case it echoes the request.
"""

import base64
import math
import os
import re
import socket
import ssl
import time
from collections import deque
from collections.abc import Iterator
from threading import Event, Thread

from drivers.devices import Ntrip
from drivers.serial.codecs.framing import sentence
from drivers.serial.codecs.gnss import Report
from drivers.serial.codecs.rtcm import RtcmFramer

CONNECT_TIME = 5.0  # s
SILENCE = 20.0  # s
POSITION_EVERY = 10.0  # s; a network of stations needs to know where the robot is
RETRY_TIMES = (1.0, 30.0)  # s, doubling; casters ban clients that try more often
MOST_FRAMES = 64
LONGEST_HEAD = 8192  # bytes
STATUS = re.compile(rb"(ICY|HTTP/1\.\d|SOURCETABLE) (\d{3})")


class RefusedError(Exception):
    pass


class Corrections:
    """Only whole RTCM frames are passed on, so a caster cannot reconfigure the receiver."""

    def __init__(self, caster: Ntrip) -> None:
        self._caster, self._closed = caster, Event()
        self._frames: deque[bytes] = deque(maxlen=MOST_FRAMES)
        self._line_free_at, self._wait = -math.inf, RETRY_TIMES[0]
        self.report: Report | None = None
        self.trouble = ""
        Thread(target=self._work, name="corrections", daemon=True).start()

    def take(self, now: float, baud: int) -> bytes:
        """No faster than the port can carry them, so that writing never waits."""
        if not self._frames or now < self._line_free_at:
            return b""
        frame = self._frames.popleft()
        self._line_free_at = now + len(frame) * 10 / baud
        return frame

    def close(self) -> None:
        self._closed.set()

    def _work(self) -> None:
        while not self._closed.is_set():
            try:
                self._fetch()
                cause = "it hung up"
            except RefusedError as error:
                cause = str(error)
            except (OSError, ValueError) as error:
                cause = getattr(error, "strerror", None) or "it does not answer as a caster does"
            self.trouble = f"there are no corrections from {self._caster.host}: {cause}"
            self._closed.wait(self._wait)
            self._wait = min(2 * self._wait, RETRY_TIMES[1])

    def _fetch(self) -> None:
        caster, framer = self._caster, RtcmFramer()
        link = socket.create_connection((caster.host, caster.port), CONNECT_TIME)
        if caster.tls:
            link = ssl.create_default_context().wrap_socket(link, server_hostname=caster.host)
        with link:
            link.sendall(_request(caster))
            link.settimeout(0.5)
            for data in _body(self._received(link)):
                if frames := framer.feed(data):
                    self._frames.extend(frames)
                    self.trouble, self._wait = "", RETRY_TIMES[0]

    def _received(self, link: socket.socket) -> Iterator[bytes]:
        heard_at, position_due = time.monotonic(), -math.inf
        while not self._closed.is_set():
            try:
                data = link.recv(4096)
            except TimeoutError:
                if time.monotonic() - heard_at > SILENCE:
                    raise RefusedError("it has gone silent") from None
            else:
                if not data:
                    return
                heard_at = time.monotonic()
                yield data
            if self.report and time.monotonic() >= position_due:
                position_due = time.monotonic() + POSITION_EVERY
                link.sendall(_gga(self.report))


def _request(caster: Ntrip) -> bytes:
    lines = [
        f"GET /{caster.mountpoint} HTTP/1.0",
        f"Host: {caster.host}",
        "User-Agent: NTRIP Trundle",
    ]
    if caster.user:
        secret = os.fsencode(f"{caster.user}:{os.environ.get(caster.password_from, '')}")
        lines.append(f"Authorization: Basic {base64.b64encode(secret).decode()}")
    return "\r\n".join([*lines, "", ""]).encode()


def _body(pieces: Iterator[bytes]) -> Iterator[bytes]:
    data = b""
    for piece in pieces:
        data += piece
        ending = b"\r\n\r\n" if data.startswith(b"HTTP") else b"\n"
        if ending in data or len(data) > LONGEST_HEAD:
            break
    if not (status := STATUS.match(data)):
        raise ValueError("no status line")
    head, _, rest = data.partition(b"\r\n\r\n" if data.startswith(b"HTTP") else b"\n")
    if status[2] in (b"401", b"403"):
        raise RefusedError("it refuses the user or the password")
    if status[1] == b"SOURCETABLE" or status[2] == b"404" or b"sourcetable" in head.lower():
        raise RefusedError("it has no such mountpoint")
    if status[2] != b"200":
        raise RefusedError(f"it answers with status {int(status[2])}")
    if b"chunked" in head.lower():
        yield from _unchunked(rest, pieces)
    else:
        yield rest
        yield from pieces


def _unchunked(data: bytes, pieces: Iterator[bytes]) -> Iterator[bytes]:
    left = 0
    while True:
        if left and data:
            yield data[:left]
            data, left = data[left:], max(left - len(data), 0)
        elif size := re.match(rb"\s*([0-9A-Fa-f]{1,8})[^\n]*\n", data):
            data, left = data[size.end() :], int(size[1], 16)
        elif len(data) > LONGEST_HEAD or (piece := next(pieces, None)) is None:
            return
        else:
            data += piece


def _gga(report: Report) -> bytes:
    def angle(degrees: float, digits: int, signs: str) -> str:
        whole, minutes = divmod(round(abs(degrees) * 60, 5), 60)
        return f"{whole:0{digits}.0f}{minutes:08.5f},{signs[degrees < 0]}"

    clock = time.strftime("%H%M%S", time.gmtime(int(report.time_of_day or 0) % 86400))
    place = f"{angle(report.lat, 2, 'NS')},{angle(report.lon, 3, 'EW')}"
    count, alt = report.satellites or 8, report.alt or 0.0
    return sentence(f"GPGGA,{clock}.00,{place},1,{count:02d},1.0,{alt:.1f},M,0.0,M,,")

"""Corrections from a caster on loopback."""

import base64
import socket
import time
from contextlib import closing, contextmanager
from threading import Thread

import pytest

from drivers.command import STOP
from tests.drivers.serial.driven import driver
from tests.drivers.serial.test_any_bytes import GOOD
from tests.drivers.serial.test_known_frames import GGA

FRAME, PASSWORD = GOOD["rtcm"][1], "hunter2-secret"
LOGIN = base64.b64encode(f"me:{PASSWORD}".encode())


@contextmanager
def caster(*answers):
    """Gives its settings, and what it has heard. It hangs up on all but its last client."""
    heard = []

    def serve():
        for number, answer in enumerate(answers, 1):
            with server.accept()[0] as link:
                heard.append(link.recv(4096))
                link.sendall(answer.replace(b"ECHO", heard[-1]))
                while number == len(answers) and (data := link.recv(4096)):
                    heard.append(data)

    with socket.create_server(("127.0.0.1", 0)) as server:
        Thread(target=serve, daemon=True).start()
        yield (
            {
                "host": "127.0.0.1",
                "port": server.getsockname()[1],
                "mountpoint": "BASE",
                "user": "me",
            },
            heard,
        )


def run_until(receiver, condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        receiver.act(time.monotonic(), STOP)
        time.sleep(0.01)


@pytest.fixture(autouse=True)
def password(monkeypatch):
    monkeypatch.setenv("NTRIP_PASSWORD", PASSWORD)


@pytest.mark.parametrize(
    "answer",
    [
        b"ICY 200 OK\r\n" + FRAME + b"$PUBX,41,1,0007,0003,19200,0*25\r\n" + FRAME,
        b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n4\r\n"
        + FRAME[:4]
        + b"\r\ne\r\n"
        + FRAME[4:]
        + FRAME
        + b"\r\n",
    ],
    ids=["version 1", "chunked"],
)
def test_only_whole_corrections_reach_the_receiver_and_the_caster_learns_where_it_is(answer):
    with caster(answer) as (settings, heard), closing(driver("gnss", ntrip=settings)) as receiver:
        receiver.hear(GGA, 0.0)
        run_until(receiver, lambda: len(receiver.line.written) >= 2 and len(heard) > 1)
    assert receiver.line.written == [FRAME, FRAME]
    assert heard[0].startswith(b"GET /BASE HTTP/1.0\r\n") and LOGIN in heard[0]
    assert heard[1].startswith(b"$GPGGA,025754.00,4004.74102,N,11614.19533,E,")


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (b"HTTP/1.0 401 ECHO\r\n\r\n", "refuses the user or the password"),
        (b"SOURCETABLE 200 OK\r\n\r\nECHO", "no such mountpoint"),
        (b"ECHO", "does not answer as a caster does"),
        (b"ICY 200 OK\r\n", "hung up"),
    ],
)
def test_a_refusal_is_told_without_the_password_and_it_tries_again(answer, cause):
    with (
        caster(answer, b"ICY 200 OK\r\n" + FRAME) as (settings, _),
        closing(driver("gnss", ntrip=settings)) as receiver,
    ):
        run_until(receiver, lambda: receiver.cautions)
        told = receiver.cautions["corrections"]
        run_until(receiver, lambda: receiver.line.written and not receiver.cautions)
    assert cause in told
    assert PASSWORD not in told and LOGIN.decode() not in told

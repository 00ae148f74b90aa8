import socket
import time
from types import SimpleNamespace
from unittest.mock import AsyncMock

import httpx
import pytest
from starlette.responses import Response

from drivers.readings import HandDrive
from executive.console.desk import Inbox
from executive.console.guard import Guard
from executive.recording import layout
from executive.recording.reader import Recording
from executive.runtime.run import Observer
from tests.scenarios import BLIND, follow, line, run_file, trundle, write_mission

ROUTES = [("GET", path) for path in ("/", "/state", "/trails/0", "/other")]
ROUTES += [("POST", "/press"), ("POST", "/drive"), ("POST", "/close"), ("PUT", "/trails/0")]


@pytest.fixture
def waiting(console, tmp_path):
    return console(write_mission(tmp_path, [{"wait": 600}, follow()], robot=BLIND, trail=line(3)))


def test_every_route_needs_the_token_the_right_host_and_the_right_origin(waiting):
    assert waiting.address.startswith("http://127.0.0.1:")
    refusals = [
        ({"Authorization": ""}, 401),
        ({"Authorization": f"Bearer {waiting.token[:-1]}"}, 401),
        ({"Host": "elsewhere.example"}, 403),
        ({"Host": "127.0.0.1.elsewhere.example"}, 403),
        ({"Origin": "http://elsewhere.example"}, 403),
        ({"Origin": "http://127.0.0.1:1"}, 403),
        ({"Origin": "null"}, 403),
    ]
    for method, path in ROUTES:
        for headers, status in refusals:
            stop = {"button": "emergency_stop"}
            assert (
                waiting.http.request(method, path, headers=headers, json=stop).status_code == status
            )
    assert waiting.http.get("/state", headers={"Origin": waiting.address}).json()["result"] is None


@pytest.mark.parametrize(
    ("host", "status"), [("rover.local", 200), ("192.0.2.7:80", 200), ("other.example", 403)]
)
def test_on_a_network_it_answers_to_its_own_name_and_to_addresses(host, status):
    """In process: no socket is opened."""
    guard = Guard(Response(), "t", frozenset({"rover.local"}), loopback_only=False)
    scope = {
        "type": "http",
        "method": "GET",
        "query_string": b"token=t",
        "headers": [(b"host", host.encode())],
    }
    send = AsyncMock()
    with pytest.raises(StopIteration):  # It never has to wait, so one step runs it to its end.
        guard(scope, None, send).send(None)
    assert send.call_args_list[0].args[0]["status"] == status


def test_bad_requests_are_refused_and_change_nothing(waiting, tmp_path):
    stick = {"robot": "blind", "speed": 0.5, "turn_rate": 0, "seen": 0}
    trail = waiting.http.get("/trails/0").json()
    edit = {"version": trail["version"], "points": trail["points"]}
    for method, path, body, status in [
        ("POST", "/press", {"button": "launch"}, 400),
        ("POST", "/press", {"button": "pause", "robot": "nobody"}, 404),
        ("POST", "/drive", stick | {"speed": "NaN"}, 400),
        ("POST", "/drive", [stick], 400),
        ("POST", "/close", {}, 409),
        ("GET", "/state?after=soon", None, 400),
        ("PUT", "/trails/1", edit, 404),
        ("PUT", "/trails/0", edit | {"version": "older"}, 409),
        ("PUT", "/trails/0", edit | {"points": trail["points"][:1]}, 400),
        ("PUT", "/trails/0", edit | {"points": trail["points"][:1] * 2}, 409),
    ]:
        assert waiting.http.request(method, path, json=body).status_code == status, (path, body)
    assert (tmp_path / "trail.csv").read_text() == "x,y\n0,0\n3,0"
    assert waiting.interrupt() == 130


def test_a_port_in_use_is_bad_input(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        arguments = "--console", "--console-port", taken.getsockname()[1], "--record", "r.mcap"
        done = trundle("run", "follow-leader", *arguments, cwd=tmp_path)
    assert done.returncode == 2 and "cannot listen here" in done.stderr
    assert list(tmp_path.iterdir()) == []


def test_a_run_ends_while_a_browser_is_stalled(console, tmp_path):
    running = console(write_mission(tmp_path, {"drive": 1}, robot=BLIND))
    url = httpx.URL(running.url)
    request = f"GET /?token={running.token} HTTP/1.1\r\nHost: {url.host}:{url.port}\r\n\r\n"
    with socket.create_connection((url.host, url.port)) as stalled:
        stalled.sendall(
            request.encode() * 200
        )  # Far more answers than the buffers hold, never read.
        assert running.result()["outcome"] == "success"
        assert running.process.wait(60) == 0


def test_pause_resume_and_stop_are_obeyed_recorded_and_replayed(console, tmp_path):
    running = console(write_mission(tmp_path, {"drive": 200}, robot=BLIND))
    for button, at in (("pause", 3), ("resume", 1), ("emergency_stop", 1)):
        until = running.now() + at
        while running.now() < until:
            time.sleep(0.05)
        running.http.post("/press", json={"button": button})
    assert running.result()["code"] == "emergency_stop"
    frames = [frame for _, _, frame in Recording(tmp_path / "run.mcap").messages(layout.CYCLE)]
    assert {frame["command"]["speed"] for frame in frames if frame["paused"]} == {0}
    assert frames[-2]["command"]["speed"] > 0 == frames[-1]["command"]["speed"]
    assert trundle("replay", tmp_path / "run.mcap", "--check").returncode == 0
    assert running.http.post("/close").status_code == 200
    assert running.process.wait(60) == 3


@pytest.mark.parametrize("rate", [10, 30])
def test_hand_driving_stops_within_300_ms_of_the_last_request(tmp_path, monkeypatch, rate):
    """On the mission's clock, with the last request arriving just after a cycle."""
    clock, inbox = SimpleNamespace(now=0.0), Inbox(["blind"])
    monkeypatch.setattr("executive.console.desk.time", SimpleNamespace(monotonic=lambda: clock.now))

    class Browser(Observer):
        def between_cycles(self, now):
            clock.now = now + 0.001
            if now <= 5:
                assert inbox.drive("blind", 0.5, 0.1, seen=now)
            clock.now = now + 1 / rate

    mission = write_mission(tmp_path, {"wait": 7}, robot=BLIND | {"rate": rate})
    cycles = run_file(mission, observers=[inbox, Browser()]).log.cycles
    stopped = min(cycle.t for cycle in cycles if cycle.t > 4 and not cycle.command.moves)
    assert 5.1 < stopped <= 5.301


def test_a_request_that_was_held_up_does_not_drive_but_may_let_go():
    inbox = Inbox(["r"])
    inbox.inputs("r", 10.0)
    assert not inbox.drive("r", 0.5, 0, seen=9.0)
    assert inbox.inputs("r", 10.1) == []
    assert inbox.drive("r", 0, 0, seen=9.0)
    assert [type(reading) for reading in inbox.inputs("r", 10.2)] == [HandDrive]

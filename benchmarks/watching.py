"""What recording and watching cost: an hour's report, and the cycle beside a stalled browser."""

import json
import shutil
import socket
import subprocess
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

import httpx
import numpy as np

from benchmarks.tables import print_table
from executive.recording import layout
from executive.recording.reader import Recording
from tests.browsers import SCREENS, chromium
from tests.scenarios import COMMAND, arcs, follow, trundle, write_mission

POSTS = [
    {"x": 8 * np.sin(a).item(), "y": 6 - 8 * np.cos(a).item(), "radius": 0.3} for a in range(12)
]
LAP = arcs((12 * np.pi, 360))
WATCHED_TIME = 40  # s


def an_hour(folder):
    laps = {"repeat": {"times": 48, "do": follow(avoiding=True)}}
    mission = write_mission(folder, laps, trail=LAP, obstacles=POSTS, time_limit=4000)
    done = trundle(
        "run",
        mission,
        "--record",
        "r.mcap",
        "--report",
        "r.html",
        "--json",
        cwd=folder,
        timeout=None,
    )
    result = json.loads(done.stdout)
    assert result["outcome"] == "success", result
    openings = []
    with chromium(shutil.which("chromium")) as browser:
        for _ in range(3):
            page, began = browser.new_page(**SCREENS["desktop"]), time.perf_counter()
            page.goto((folder / "r.html").as_uri())
            page.get_by_text("Success", exact=True).wait_for()
            page.evaluate("new Promise(drawn => requestAnimationFrame(() => setTimeout(drawn)))")
            openings.append(time.perf_counter() - began)
    sizes = [(folder / name).stat().st_size / 1e6 for name in ("r.mcap", "r.html")]
    print(f"{result['duration']:.0f} s run: recording {sizes[0]:.0f} MB, report {sizes[1]:.1f} MB")
    print(f"The report opens in {max(openings):.2f} s (the slowest of three)\n")


def watched(folder, browser):
    mission = write_mission(
        folder, follow(avoiding=True), trail=LAP, obstacles=POSTS, time_limit=WATCHED_TIME
    )
    command = [*COMMAND, "run", mission, "--console", "--record", folder / "w.mcap", "--json"]
    with ExitStack() as stack:
        process = stack.enter_context(
            subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
        )
        url = httpx.URL(process.stderr.readline().split()[1])
        began = time.perf_counter()
        if browser == "stalled":
            request = f"GET /state?{url.query.decode()} HTTP/1.1\r\nHost: {url.host}\r\n\r\n"
            time.sleep(5)
            stalled = stack.enter_context(socket.create_connection((url.host, url.port)))
            # It asks for the whole history, and reads nothing.
            stalled.sendall(request.encode() * 500)
        if browser == "polling":
            with httpx.Client(trust_env=False) as client:
                state = {"now": -1}
                while state["now"] < WATCHED_TIME - 0.5:
                    state = client.get(
                        url.copy_with(path="/state").copy_add_param("after", state["now"])
                    ).json()
                    time.sleep(0.08)
        result = json.loads(process.stdout.readline())
        wall = time.perf_counter() - began
    cycles = sum(1 for _ in Recording(folder / "w.mcap").messages(layout.CYCLE))
    times = (f"{value:.1f}" for value in result["cycle_ms"].values())
    return browser, *times, cycles, f"{wall:.1f}"


def main():
    with tempfile.TemporaryDirectory() as name:
        an_hour(Path(name))
        print_table(
            ("Browser", "Cycle p50 (ms)", "p99 (ms)", "Longest (ms)", "Cycles", "Wall time (s)"),
            (watched(Path(name), browser) for browser in ("none", "polling", "stalled")),
        )


if __name__ == "__main__":
    main()

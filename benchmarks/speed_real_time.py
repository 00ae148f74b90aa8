"""Whether cycles are on time over ptys, with the console watched and the recording on."""

import json
import math
import os
import subprocess
import time
from contextlib import suppress

import httpx
import numpy as np

from benchmarks.speed_growth import LAP, POSTS
from benchmarks.tables import print_table
from executive.recording import layout
from executive.recording.reader import Recording
from tests.hardware.ptys import SITE, emulating
from tests.hardware.virtual import robot_with
from tests.scenarios import COMMAND, follow, write_mission, write_yaml

DURATION = 600.0  # s
ON_TIME = 0.010  # s after it is due, by which a cycle has begun; under a third of a period
POLL_EVERY = 0.08  # s, as the page does
LASER = {"driver": "lms200", "baud": 500000, "mount": {"x": 0.25, "z": 0.25}}


def poll(process, url, until):
    """As the console's page does. Returns the mission's time when it was last answered."""
    now = -1.0
    with httpx.Client(trust_env=False) as client, suppress(httpx.TransportError):
        while now < until and process.poll() is None:
            now = client.get(url.copy_with(path="/state").copy_add_param("after", now)).json()[
                "now"
            ]
            time.sleep(POLL_EVERY)
    return now


def lateness_of(starts, rate):
    """For every cycle that was due since the first: how long it was until one began."""
    due = (
        np.arange(math.ceil(starts[0] * rate - 1e-6), math.floor(starts[-1] * rate + 1e-6) + 1)
        / rate
    )
    return np.maximum(starts[starts.searchsorted(due - 1e-6)] - due, 0)


def real_time(folder, options):
    duration, start = options.time_limit or DURATION, {"x": 0, "y": 0, "heading": 0}
    robot = robot_with(laser=LASER)
    world = write_mission(folder, "stop", robot, LAP, SITE, start=start, obstacles=POSTS)
    laps = ["wait_for_fix", {"repeat": {"times": "forever", "do": follow(avoiding=True)}}]
    tree = {"race": [{"wait": duration}, {"sequence": laps}]}
    job = {"name": "laps", "robot": "e.yaml", "site": SITE | {"start": start}, "tree": tree}
    command = [*COMMAND, "run", write_yaml(folder / "job.yaml", job), "--hardware", "--console"]
    command += ["--record", "laps.mcap", "--json"]
    settings = {"cwd": folder, "env": os.environ | {"XDG_STATE_HOME": str(folder)}, "text": True}
    with (
        emulating(folder, world),
        subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, **settings
        ) as run,
    ):
        url = next(line.split()[1] for line in run.stderr if line.startswith("Console:"))
        watched = poll(run, httpx.URL(url), duration - 1)
        printed, told = run.communicate()
    result, recording = json.loads(printed), Recording(folder / "laps.mcap")
    assert result["outcome"] == "success" and watched >= duration - 1, told
    frames = (frame for _, _, frame in recording.messages(layout.CYCLE))
    starts, speeds = np.array([(frame["t"], frame["motion"]["speed"]) for frame in frames]).T
    assert np.median(speeds) > 0, told
    late = lateness_of(starts, recording.scene["robots"][0]["rate"])
    figures = (
        *np.percentile(late, [99.9, 100]) * 1000,
        result["cycle_ms"]["p50"],
        result["cycle_ms"]["p99"],
    )
    head = [
        "Cycles due",
        "On time",
        "Late by, p99.9 (ms)",
        "At most (ms)",
        "Cycle p50 (ms)",
        "Cycle p99 (ms)",
    ]
    print_table(
        head, [[len(late), f"{np.mean(late <= ON_TIME):.2%}", *(f"{each:.1f}" for each in figures)]]
    )

"""Whether memory grows with the length of a mission. Linux only."""

import json
import re
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

from benchmarks.speed_growth import LAP, POSTS, ring_of_beacons, site_with
from benchmarks.tables import print_table
from tests.scenarios import BLIND, follow, write_mission

HOUR = 3600.0  # s
ENDURANCE = 8 * HOUR
# The command, and then its peak memory. The parent's own would count in what wait4 tells.
TELLING_OF_ITSELF = """
import atexit, executive.cli.main
atexit.register(lambda: print(open("/proc/self/status").read()))
executive.cli.main.main()
"""


def laps(avoiding):
    return {"repeat": {"times": "forever", "do": follow(avoiding=avoiding)}}


def by_rtk(folder, duration):
    return write_mission(folder, laps(False), BLIND, LAP, time_limit=duration)


def by_beacons(folder, duration):
    site = site_with(folder, ring_of_beacons(8, 16))
    tree = ["wait_for_fix", laps(True)]
    return write_mission(folder, tree, "mower", LAP, site, obstacles=POSTS, time_limit=duration)


CASES = {"RTK": by_rtk, "beacons and a laser scanner": by_beacons}


def megabytes(field, status):
    return [int(size) * 1024 / 1e6 for size in re.findall(rf"{field}:\s*(\d+)", status)]


def measured(mission, record, duration):
    """The run's progress lines tell the mission's time."""
    command = [sys.executable, "-c", TELLING_OF_ITSELF, "run", mission]
    command += ["--record", record, "--json"]
    pipe, began, samples = subprocess.PIPE, time.perf_counter(), []
    with subprocess.Popen(command, stdout=pipe, stderr=pipe, text=True) as process:
        for line in process.stderr:
            if line.split()[1:2] == ["s"]:
                status = Path(f"/proc/{process.pid}/status").read_text()
                samples += [(float(line.split()[0]), size) for size in megabytes("VmRSS", status)]
        result, status = process.stdout.read().split("\n", 1)
    assert json.loads(result)["code"] == "time_limit", result
    sizes = np.interp(np.array([1, 4, 7.9]) / 8 * duration, *np.transpose(samples))
    minutes = (time.perf_counter() - began) / 60
    return minutes, *sizes, *megabytes("VmHWM", status), record.stat().st_size / 1e6


def memory(folder, options):
    duration, rows = options.time_limit or ENDURANCE, []
    for name, write in CASES.items():
        figures = measured(write(folder, duration), folder / "r.mcap", duration)
        rows.append([name, f"{duration / HOUR:.2g}", *(f"{each:.0f}" for each in figures)])
    head = ["Sensors", "Simulated (h)", "Wall time (min)", "After an eighth (MB)", "Halfway (MB)"]
    print_table([*head, "At the end (MB)", "Peak (MB)", "Recording (MB)"], rows)

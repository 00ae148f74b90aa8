"""`trundle emulate` and `trundle run --hardware`, as two programs in real time."""

import csv
import signal
import subprocess
from contextlib import contextmanager

import numpy as np

from executive.simulated.score import deviations
from tests.hardware.virtual import robot_with
from tests.scenarios import COMMAND, trundle, write_mission, write_yaml

SITE = {"origin": {"lat": -33.9, "lon": 151.2}}


@contextmanager
def emulating(folder, mission, seed=0):
    """It writes e.yaml in the folder, and once it has ended, truth.csv."""
    command = [
        *COMMAND,
        "emulate",
        mission,
        "-o",
        "e.yaml",
        "--trace",
        "truth.csv",
        "--seed",
        str(seed),
    ]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as emulator:
        try:
            assert emulator.stdout.readline() == "Robot file: e.yaml\n"
            yield
        finally:
            emulator.send_signal(signal.SIGTERM)
            emulator.communicate()
    assert emulator.returncode == 0


def truth_in(folder):
    with (folder / "truth.csv").open() as stream:
        rows = list(csv.DictReader(stream))
    return {key: np.array([float(row[key]) for row in rows]) for key in ("t", "x", "y", "speed")}


def on_hardware(folder, tree, *options):
    mission = write_yaml(folder / "job.yaml", {"name": "job", "robot": "e.yaml", "tree": tree})
    return trundle("run", mission, "--hardware", "--json", *options, cwd=folder)


def teach_and_follow(folder, drives, seed):
    """Two runs, each on a robot put down afresh with an unknown heading, and with no origin given.

    Returns the worst distance of the second's true path from the first's, and the second's output.
    """
    world = write_mission(
        folder, "stop", robot_with(), site=SITE, start={"heading": f"{37 + 71 * seed} deg"}
    )
    teach = {"parallel": [{"record_trail": {"to": "taught.csv"}}, {"sequence": drives}]}
    paths = []
    for number, leaf in enumerate((teach, {"follow_trail": "taught.csv"})):
        with emulating(folder, world, seed + 1000 * number):
            done = on_hardware(folder, ["wait_for_fix", leaf])
        assert done.returncode == 0, done.stderr
        truth = truth_in(folder)
        paths.append(np.column_stack([truth["x"], truth["y"]]))
    return max(deviations(paths[1], paths[:1]).max(), deviations(paths[0], paths[1:]).max()), done

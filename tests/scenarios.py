"""Writes small missions, runs them in the simulator, and hands back the truth."""

import csv
import io
import math
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import yaml

from executive.mission.load import load_mission
from executive.mission.mission import Request
from executive.runtime.run import Observer, Result, run_mission
from executive.simulated.plant import SimulatedPlant
from executive.simulated.score import deviations

DEFAULT_SEED = 0  # `pytest --seeds N` runs each test with N others in its place.
SENSORS = {
    "motors": {"driver": "roboclaw"},
    "imu": {"driver": "witmotion", "compass": True},
    "gnss": {"driver": "gnss", "quality": "rtk", "mount": {"x": 0.3, "y": 0.1, "z": 0.8}},
}
SKID = {"kind": "skid_steer", "track": 0.42, "length": 0.6, "width": 0.5, "max_speed": 2}
# No laser, which also makes it quicker to simulate.
BLIND = {"name": "blind", "base": SKID, "devices": SENSORS}
CAR = {
    "name": "car",
    "base": SKID | {"kind": "ackermann", "length": 0.8, "wheelbase": 0.5, "min_turn_radius": 1},
    "devices": SENSORS | {"laser": {"driver": "rplidar", "mount": {"x": 0.6}}},
}


class Log(Observer):
    def __init__(self):
        self.cycles, self.estimates, self.events = [], [], []

    def saw(self, executive, cycle, events):
        self.cycles.append(cycle)
        self.estimates.append(executive.board.snapshot())
        self.events += events


@dataclass
class Run:
    result: Result
    trace: str
    log: Log

    @property
    def outcome(self):
        return self.result.outcome

    @property
    def verdict(self):
        return self.outcome.kind, self.outcome.code

    def figure(self, name, robot=None):
        return self.result.robots[robot or next(iter(self.result.robots))][name]

    def truth(self, robot=None):
        rows = list(csv.DictReader(io.StringIO(self.trace)))
        rows = [row for row in rows if row["robot"] == (robot or rows[0]["robot"])]
        columns = [key for key in rows[0] if key != "robot" and rows[0][key]]
        return {key: np.array([float(row[key]) for row in rows]) for key in columns}

    def path(self, robot=None):
        truth = self.truth(robot)
        return np.column_stack([truth["x"], truth["y"]])

    def worst_from(self, line, robot=None):
        return deviations(self.path(robot), [np.asarray(line, float)[:, :2]]).max()

    def speeds(self, start, end, robot=None):
        truth = self.truth(robot)
        return np.abs(truth["speed"][(truth["t"] >= start) & (truth["t"] <= end)])

    def told(self, words):
        return [event for event in self.log.events if words in event.text]


def write_yaml(path, content):
    Path(path).write_text(yaml.safe_dump(content, sort_keys=False), encoding="utf-8")
    return str(path)


def write_mission(
    folder, tree=None, robot="tracked", trail=None, site=None, robots=None, **simulation
):
    """A `trail` is written to trail.csv, as x,y or x,y,direction."""
    folder = Path(folder)
    if trail is not None:
        header = "x,y,direction" if len(trail[0]) == 3 else "x,y"
        rows = (",".join(f"{value:.6g}" for value in row) for row in trail)
        (folder / "trail.csv").write_text("\n".join([header, *rows]))
    if isinstance(robot, dict):
        robot = write_yaml(folder / "robot.yaml", robot)
    mission = {
        "name": "test",
        "robot": robot,
        "site": site,
        "simulation": {"time_limit": 900} | simulation,
    }
    return write_yaml(
        folder / "mission.yaml", mission | ({"robots": robots} if robots else {"tree": tree})
    )


def run_file(mission, seed=None, overrides=(), observers=()):
    seed = DEFAULT_SEED if seed is None else seed
    loaded = load_mission(Request(str(mission), None, tuple(overrides)))
    trace, log = io.StringIO(), Log()
    result = run_mission(loaded, SimulatedPlant(loaded, seed, trace), [log, *observers])
    return Run(result, trace.getvalue(), log)


def simulate(folder, tree=None, seed=None, **mission):
    return run_file(write_mission(folder, tree, **mission), seed)


def follow(speed=0.5, avoiding=False, **settings):
    leaf = {"follow_trail": {"trail": "trail.csv", "speed": speed, **settings}}
    return {"parallel": [leaf, "avoid_obstacles"]} if avoiding else leaf


def fault(kind, at, lasting=None, **settings):
    return {"fault": kind, "at": at, **({"for": lasting} if lasting else {}), **settings}


def line(length):
    return [(0, 0), (length, 0)]


def arcs(*pieces, spacing=0.2):
    """A trail from (length, turn in degrees) pairs. A negative length is driven backwards."""
    x = y = heading = 0.0
    points = [(x, y, 1 if pieces[0][0] > 0 else -1)]
    for length, degrees in pieces:
        count = math.ceil(abs(length) / spacing)
        for _ in range(count):
            turn = math.radians(degrees) / count
            x += length / count * math.cos(heading + turn / 2)
            y += length / count * math.sin(heading + turn / 2)
            heading += turn
            points.append((x, y, 1 if length > 0 else -1))
    return points


COMMAND = [sys.executable, "-m", "executive.cli.main"]


def trundle(*arguments, cwd=None, timeout=600):
    return subprocess.run(
        [*COMMAND, *map(str, arguments)], cwd=cwd, capture_output=True, text=True, timeout=timeout
    )

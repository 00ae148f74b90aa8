"""Seeded staircases, and a climb's figures from the simulator's truth."""

import math
import shutil
from importlib.resources import files
from pathlib import Path
from random import Random
from typing import NamedTuple

import numpy as np
import yaml

import missions
from executive.simulated.score import deviations
from tests.scenarios import simulate

FOOT = 1.5  # m
NOSE = 0.43  # m from the origin to the tips of the arms
TAIL = 0.3  # m
FLIGHT = {"steps": 6, "rise": 0.18, "run": 0.28, "width": 1.2, "sides": "walls"}


class Ascent(NamedTuple):
    """From the arms' reaching the first riser until the tracks lie on the landing.

    `speed` is the flight's length along its slope over that time. Angles are in degrees.
    """

    speed: float
    heading_rms: float
    log_ratio_rms: float
    past_edge: float


def drawn(seed):
    """A flight and a start. The body may begin anywhere between the lines of the two sides."""
    random = Random(f"stairs/{seed}")
    stairs = {
        "steps": 12,
        "rise": round(random.uniform(0.15, 0.2), 3),
        "run": round(random.uniform(0.25, 0.32), 3),
        "width": round(random.uniform(1.0, 1.6), 2),
        "sides": random.choice(["walls", "balustrade"]),
    }
    start = {
        "x": 0,
        "y": round(random.uniform(-1, 1) * (stairs["width"] - 0.5) / 2, 3),
        "heading": f"{random.uniform(-15, 15):.1f} deg",
    }
    return {"stairs": stairs, "start": start}


def tracked_without(*devices):
    robot = yaml.safe_load(
        files(missions).joinpath("robots/tracked.yaml").read_text(encoding="utf-8")
    )
    return robot | {"devices": {n: d for n, d in robot["devices"].items() if n not in devices}}


def climb(folder, tree="climb_stairs", start=None, stairs=None, **mission):
    start = start or {"x": 0.6, "y": 0.03, "heading": "2 deg"}
    mission = {"time_limit": 120} | mission
    return simulate(folder, tree, start=start, stairs=FLIGHT | (stairs or {}), **mission)


def ascent_of(run, stairs):
    """None if it never got to the top."""
    truth, steps, half = run.truth(), stairs["steps"], stairs["width"] / 2
    edge = FOOT + (steps - 1) * stairs["run"]
    is_up = (truth["x"] > edge) & (np.abs(truth["z"] - steps * stairs["rise"]) < 0.01)
    if not is_up.any():
        return None
    first, last = (truth["x"] + NOSE >= FOOT).argmax(), is_up.argmax()
    heading, y = truth["heading"][first:last], truth["y"][first:last]
    return Ascent(
        steps * math.hypot(stairs["rise"], stairs["run"]) / (truth["t"][last] - truth["t"][first]),
        math.degrees(np.sqrt(np.mean(heading**2))),
        float(np.sqrt(np.mean(np.log((half - y) / (half + y)) ** 2))),
        float(truth["x"][-1] - TAIL - edge),
    )


def on_mujoco(name, folder):
    """A bundled mission with one line added, beside a copy of the trails."""
    shutil.copytree(str(files(missions) / "trails"), Path(folder) / "trails")
    text = files(missions).joinpath(f"{name}.yaml").read_text(encoding="utf-8")
    path = Path(folder) / "mission.yaml"
    path.write_text(text.replace("simulation:\n", "simulation:\n  physics: mujoco\n"))
    return path


def worst_following(run):
    """From where the follower comes level with the leader's start."""
    path = run.path("follower")
    return deviations(path[np.argmax(path[:, 0] > 0) :], [run.path("leader")[::3]]).max()

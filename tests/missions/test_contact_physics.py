"""Missions with no stairs, on MuJoCo."""

import math
import subprocess
import sys

import numpy as np
import pytest

from tests.climbs import on_mujoco, worst_following
from tests.scenarios import BLIND, fault, run_file, simulate


def test_follow_leader_keeps_to_the_leaders_path(tmp_path):
    run = run_file(on_mujoco("follow-leader", tmp_path))
    assert run.outcome.succeeded
    assert worst_following(run) < 0.15


def test_a_slope_is_felt_and_a_shove_moves_the_body(tmp_path):
    start, shove = {"heading": "90 deg"}, fault("push", 3, x=0.3)
    run = simulate(
        tmp_path,
        {"wait": 5},
        robot=BLIND,
        physics="mujoco",
        world="hillside",
        start=start,
        faults=[shove],
    )
    assert math.degrees(run.log.estimates[80]["attitude"].pitch) == pytest.approx(-10, abs=0.5)
    assert run.path()[-1] == pytest.approx(np.array([0.3, 0]), abs=0.05)


def test_a_robot_that_tips_over_ends_the_run(tmp_path):
    tall = BLIND | {"climbing": {"centre_of_mass": {"x": -0.1, "z": 0.5}}}
    run = simulate(tmp_path, {"drive": 3}, robot=tall, stairs={"width": 4}, start={"x": 0.9})
    assert run.verdict == ("failure", "tipped")


def test_a_mission_that_needs_neither_loads_neither_mujoco_nor_the_renderer():
    script = (
        "import sys; from tests.scenarios import *;"
        "SimulatedPlant(load_mission(Request('follow-leader')), 0).advance_to(1);"
        "sys.exit('mujoco' in sys.modules or 'drivers.simulation.rendering' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0

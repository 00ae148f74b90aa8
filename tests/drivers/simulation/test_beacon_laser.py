"""The simulated beacon laser is as much trouble as docs/simulator.md says, and no more."""

import numpy as np
import pytest

from drivers.command import Command
from drivers.readings import Bearing
from executive.mission.load import load_mission
from executive.mission.mission import Request
from executive.simulated.plant import simulator_of
from tests.lawns import BLIND_MOWER, write_points
from tests.scenarios import write_mission

BEACONS = np.array([9 + 1j, 3 + 12j, -8 + 7j, -10 - 6j, 4 - 9j])


def misses(folder, seconds, command, **simulation):
    """For each return, its angle from each beacon on the map, at its own time. And the turns."""
    write_points(folder / "b.csv", [(b.real, b.imag) for b in BEACONS])
    file = write_mission(folder, "stop", BLIND_MOWER, site={"beacons": "b.csv"}, **simulation)
    mission = load_mission(Request(file))
    simulator = simulator_of(mission, mission.stage.entrants, 0)
    rig, body, truth, seen = simulator.rigs["mower"], simulator.bodies["mower"], [(0, 0, 0, 0)], []
    rig.send(command)
    for step in range(1, seconds * 60):
        simulator.advance_to(step / 60)
        truth.append((step / 60, body.x, body.y, body.turned))
        seen += [reading for reading in rig.read() if isinstance(reading, Bearing)]
    t, bearing = np.transpose([(r.t, r.bearing) for r in seen if r.bearing is not None])
    times, *columns = np.transpose(truth)
    x, y, heading = (np.interp(t, times, column) for column in columns)
    laser = x + 1j * y + BLIND_MOWER["devices"]["beacons"]["mount"]["x"] * np.exp(1j * heading)
    beams = np.exp(1j * (heading + bearing))
    return np.angle((BEACONS - laser[:, None]) / beams[:, None]), len(seen) - len(t)


def test_noise_misses_and_false_returns_on_the_move(tmp_path):
    angles, turns = misses(tmp_path, 100, Command(1.0, 0.8))
    nearest = angles[np.arange(len(angles)), np.abs(angles).argmin(axis=1)]
    is_true = np.abs(nearest) < 0.006
    assert turns == pytest.approx(600, abs=1)
    assert 0.001 < nearest[is_true].std() < 0.0015
    assert 1 - is_true.mean() == pytest.approx(0.05, abs=0.012)
    assert 0.78 < is_true.sum() / (turns * len(BEACONS)) < 0.91


def test_a_post_hides_the_beacon_behind_it(tmp_path):
    angles, _ = misses(tmp_path, 10, Command(), obstacles=[{"x": 4.5, "y": 0.5, "radius": 0.3}])
    hidden, *others = (np.abs(angles) < 0.006).sum(axis=0)
    assert hidden == 0 and np.median(others) > 40

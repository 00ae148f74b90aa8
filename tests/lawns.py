"""Simulated mowing, and the cutter against the truth."""

import math
from pathlib import Path

import numpy as np
import shapely
import yaml

from behaviours.mowing.planning.strokes import Kind
from behaviours.trail.guidance import GUIDANCE
from executive.mission.load import load_mission
from executive.mission.mission import Request
from executive.runtime.run import Observer, run_mission
from executive.simulated.plant import SimulatedPlant
from tests import scenarios
from tests.towing import BEACONS, BUNDLED

MOWER = yaml.safe_load((BUNDLED / "robots" / "mower.yaml").read_text())
# Without its laser scanner it is quicker to simulate.
BLIND_MOWER = MOWER | {"devices": {n: d for n, d in MOWER["devices"].items() if n != "laser"}}
SMALL = [(-3, 0), (3, 0), (3, 4.5), (-3, 4.5)]
LONG = [(-8, 0), (9, 0), (9, 6), (-8, 6)]


def write_points(path, points):
    Path(path).write_text("x,y\n" + "".join(f"{x},{y}\n" for x, y in points))


def mowing(**settings):
    return {"mow": {"area": "lawn.csv", "cut_width": 0.7, "speed": 1.0, **settings}}


def lawn_mission(folder, tree=None, lawn=SMALL, robot=BLIND_MOWER, site=None, **simulation):
    write_points(Path(folder) / "lawn.csv", lawn)
    has_laser = robot == "mower" or (isinstance(robot, dict) and "beacons" in robot["devices"])
    site = ({"beacons": BEACONS} if has_laser else {}) | (site or {})
    simulation = {"time_limit": 3000} | simulation
    return scenarios.write_mission(folder, tree or mowing(), robot, site=site, **simulation)


def mow(folder, tree=None, seed=None, **mission):
    return scenarios.run_file(lawn_mission(folder, tree, **mission), seed)


def swath(run, cut_width=0.7):
    """What the trace says was cut."""
    truth, path = run.truth(), run.path()
    edges = np.flatnonzero(np.diff(truth["cutter"], prepend=0, append=0))
    lines = [
        shapely.LineString(path[a : b + 1]).simplify(0.002)
        for a, b in zip(edges[::2], edges[1::2], strict=True)
    ]
    return shapely.union_all(shapely.buffer(lines, cut_width / 2))


class LaneWatch(Observer):
    """The cutter's true distance from the lane that it is on, and the speed there."""

    def __init__(self, mission, plant):
        ((name, member),) = mission.members.items()
        self._plan, self._body = member.mowing_jobs()[0].itinerary, plant.simulator.bodies[name]
        self.errors, self.speeds, self.notices = [], [], []

    def saw(self, executive, cycle, events):
        self.notices += cycle.notices
        guidance, plan, body = executive.board.get(GUIDANCE), self._plan, self._body
        if cycle.motion.cutter and guidance:
            sample = int(plan.stations.searchsorted(guidance.driven))
            if plan.kind[sample] == Kind.LANE:
                x, y, heading, _ = plan.state(sample)
                off = (body.y - y) * math.cos(heading) - (body.x - x) * math.sin(heading)
                self.errors.append(abs(off))
                self.speeds.append(abs(body.speed))


def watch_lanes(mission_file, seed=None):
    mission = load_mission(Request(str(mission_file)))
    plant = SimulatedPlant(mission, scenarios.DEFAULT_SEED if seed is None else seed)
    watch = LaneWatch(mission, plant)
    return run_mission(mission, plant, [watch]), watch

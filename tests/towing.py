"""Simulated runs of a tug among beacons, and its trailer against the truth."""

import copy
import math
from pathlib import Path

import numpy as np
import shapely
import yaml

from executive.simulated.score import deviations
from tests.scenarios import arcs, fault, simulate

BUNDLED = Path(__file__).parents[1] / "missions"
BEACONS = str(BUNDLED / "sites" / "yard-beacons.csv")
TUG = yaml.safe_load((BUNDLED / "robots" / "tug.yaml").read_text())
del TUG["devices"]["laser"]  # It faces forwards, and is slow to simulate.
POTENTIOMETER = {"hitch": {"channel": 2, "span": "270 deg"}}
BEND = [point[:2] for point in arcs((2, 0), (2.4, 90), (2.5, 0))]


def tug_with(base=None, trailer=None, servos=None):
    robot = copy.deepcopy(TUG)
    robot["base"] |= base or {}
    robot["trailer"] |= trailer or {}
    robot["devices"]["servos"] |= servos or {}
    return robot


def backing(**settings):
    return {"reverse_trailer": {"trail": "trail.csv", "speed": 0.4, **settings}}


def tow(folder, tree=None, trail=BEND, robot=TUG, site=None, **simulation):
    site = {"beacons": BEACONS} | (site or {})
    return simulate(folder, tree or backing(), robot=robot, trail=trail, site=site, **simulation)


def trailer_path(run):
    truth = run.truth()
    return np.column_stack([truth["trailer_x"], truth["trailer_y"]])


def trailer_errors(run, trail):
    return deviations(trailer_path(run), [np.asarray(trail, float)])


def end_error(run, trail):
    return float(np.hypot(*(trailer_path(run)[-1] - trail[-1])))


def sideways(path, trail, stations):
    """A path's signed offset from the trail, where it is nearest to each station."""
    line, path = shapely.LineString(trail), path @ np.array([1, 1j])
    before, after = (
        shapely.get_coordinates(line.interpolate(stations + step)) @ np.array([1, 1j])
        for step in (-0.01, 0.01)
    )
    seen = (path[:, None] - (before + after) / 2) / (after - before) * np.abs(after - before)
    return seen.imag[np.abs(seen).argmin(axis=0), np.arange(len(stations))]


def troubled_run(folder, seed):
    """A drawn trail, speed, sensor and start. It is pushed 20 cm, and its reflectors are hidden."""
    draw = np.random.default_rng(seed)
    radii, turns = draw.uniform(1.0, 3.0, 2), draw.uniform(30, 90, 2) * draw.choice((-1, 1), 2)
    bends = [
        (radius * math.radians(abs(turn)), turn) for radius, turn in zip(radii, turns, strict=True)
    ]
    trail = [point[:2] for point in arcs((1, 0), bends[0], (1, 0), bends[1], (2.5, 0), spacing=0.1)]
    push = 0.2 * np.exp(1j * draw.uniform(0, math.tau))
    if pushes_trailer := bool(seed % 2):
        push = 0.2j * draw.choice((-1, 1))
    faults = [
        fault(
            "push",
            draw.uniform(5, 9),
            x=float(push.real),
            y=float(push.imag),
            device="trailer" if pushes_trailer else None,
        ),
        fault("dropout", draw.uniform(4, 18), draw.uniform(0.2, 12), device="trailer"),
    ]
    robot = tug_with(servos=POTENTIOMETER) if seed % 5 == 0 else TUG
    run = tow(
        folder,
        backing(speed=draw.uniform(0.2, 0.5)),
        trail,
        robot,
        seed=seed,
        hitch=f"{draw.uniform(-55, 55):.0f} deg",
        faults=faults,
    )
    pulls = len(run.told("pulling forward"))
    return run.outcome.code or "success", run.figure("worst_hitch"), end_error(run, trail), pulls

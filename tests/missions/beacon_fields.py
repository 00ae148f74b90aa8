"""Fields of beacons for simulated missions, and a run's pose against the truth."""

import math
from pathlib import Path
from typing import NamedTuple

import numpy as np

from estimation.estimates import POSE
from tests import scenarios

FIELD = [(-6, -5), (7, -8), (19, -4), (23, 7), (13, 15), (1, 12), (-8, 6), (9, 9)]
SQUARE = [(-4, -8), (12, -8), (12, 8), (-4, 8)]
# A mower without its laser scanner, which is quicker to simulate.
MOWER = {
    "name": "mower",
    "base": {
        "kind": "articulated",
        "track": 0.65,
        "length": 1.3,
        "width": 0.8,
        "wheelbase": 0.6,
        "min_turn_radius": 0.9,
        "max_speed": 1.8,
    },
    "devices": {
        "motors": {"driver": "roboclaw", "counts_per_metre": 5000},
        "imu": {"driver": "witmotion"},
        "beacons": {"driver": "beacon_laser", "mount": {"x": -0.1, "z": 1.1}},
    },
}


class Errors(NamedTuple):
    """At each cycle that has a pose."""

    t: np.ndarray
    place: np.ndarray
    heading: np.ndarray
    speed: np.ndarray
    sigma: np.ndarray
    trusted: np.ndarray

    @property
    def found_at(self):
        return self.t[self.trusted][0] if self.trusted.any() else math.inf

    @property
    def worst(self):
        return self.place[self.trusted].max()

    @property
    def rms(self):
        return math.sqrt(np.mean(self.place[self.trusted] ** 2))

    def between(self, start, end=math.inf):
        return Errors(*(column[(self.t >= start) & (self.t <= end)] for column in self))


def scattered(count, seed, size=40.0):
    """Anywhere in a square about the route, but 2 m clear of it."""
    points = np.random.default_rng(seed).uniform(-size / 2, size / 2, (4 * count, 2)) + np.array(
        [5, 0]
    )
    return points[np.abs(points[:, 1]) > 2][:count].round(2).tolist()


def among(folder, beacons, tree, robot=MOWER, known_start=None, **simulation):
    rows = "".join(f"{x},{y}\n" for x, y in beacons)
    (Path(folder) / "beacons.csv").write_text(f"x,y\n{rows}")
    site = {"beacons": "beacons.csv"} | ({"start": known_start} if known_start else {})
    return scenarios.simulate(folder, tree, robot=robot, site=site, **simulation)


def poses_of(run):
    return [pose for estimates in run.log.estimates if (pose := estimates.get(POSE.name))]


def errors_of(run):
    names = ("t", "x", "y", "heading", "speed", "sigma", "trusted")
    t, x, y, heading, speed, sigma, trusted = np.array(
        [[getattr(pose, name) for name in names] for pose in poses_of(run)]
    ).T
    truth = run.truth()
    truth["heading"] = np.unwrap(truth["heading"])
    true = {name: np.interp(t, truth["t"], values) for name, values in truth.items()}
    place = np.hypot(x - true["x"], y - true["y"])
    turned = np.abs(np.angle(np.exp(1j * (heading - true["heading"]))))
    return Errors(t, place, turned, np.abs(speed - true["speed"]), sigma, trusted > 0)

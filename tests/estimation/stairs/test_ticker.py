import math
from contextlib import closing
from types import SimpleNamespace

import numpy as np
import pytest

from behaviours.blackboard import Board
from drivers.readings import Readings, Scan
from drivers.robot import Robot
from estimation.estimates import ATTITUDE, ODOMETRY
from estimation.geometry.frames import Origin
from estimation.stairs.estimate import STAIRS
from estimation.stairs.flight import Flight
from estimation.stairs.sighting import Sighting
from estimation.stairs.ticker import StairsTicker
from estimation.ticker import Setup
from tests.climbs import tracked_without

HALF_WIDTH, SPEED = 0.6, 0.55


def scan_of_dead_end(t, distance):
    bearings = np.radians(np.arange(-90, 91))
    to_end = distance / np.maximum(np.cos(bearings), 1e-9)
    to_side = HALF_WIDTH / np.maximum(abs(np.sin(bearings)), 1e-9)
    return Scan(t, -math.pi / 2, math.radians(1), np.minimum(to_end, to_side).astype(np.float32))


@pytest.mark.parametrize(
    ("rate", "every", "phase"), [(30, 3, 0), (30, 3, 1), (30, 3, 2), (30, 1, 0), (10, 1, 0)]
)
def test_a_scan_from_just_before_the_top_makes_no_flight_of_the_end_wall(rate, every, phase):
    robot = Robot.model_validate(tracked_without() | {"rate": rate})
    ticker = StairsTicker(Setup("r", robot, Origin(48, 11)))
    # It is level already, but still expects more steps.
    tracker = ticker._tracker
    flight = tracker.flight = Flight(0, Sighting(0, 0.01, 1, HALF_WIDTH, HALF_WIDTH))
    flight.along, flight.slope, flight.to_top, flight.wall_at = 3.0, 0.55, 0.8, 4.6
    flight.width, flight.offset = 2 * HALF_WIDTH, 0.0
    tracker.on_flight, tracker.driven_since = True, {"camera": 0.0, "laser": 0.0}
    with closing(Board("r")) as board:
        for cycle in range(rate):
            t = cycle / rate
            board.set(ATTITUDE, SimpleNamespace(t=t, roll=0, pitch=0, yaw=0))
            board.set(ODOMETRY, SimpleNamespace(travel=SPEED * t))
            scans = [scan_of_dead_end(t, 1.45 - SPEED * t)] * (cycle % every == phase)
            ticker.update(t, Readings(scans), board)
        stairs = board.get(STAIRS)
    assert not stairs.on_flight and not stairs.is_ahead

import math
from types import SimpleNamespace

import pytest

from behaviours.blackboard import Board
from behaviours.context import Context
from behaviours.stairs.stair_leaf import ClimbSettings
from behaviours.stairs.watch_flight import WatchFlight
from drivers.robot import Robot
from drivers.units import DEGREE
from estimation.estimates import ATTITUDE, MOTION, ODOMETRY
from estimation.geometry.frames import Origin
from estimation.stairs.estimate import STAIRS, Stairs
from estimation.ticker import Setup
from tests.climbs import tracked_without

CLIMBING = {"found": True, "counted": True, "on_flight": True, "heading": 0.0, "age": 0.1}


@pytest.mark.parametrize(
    ("roll", "stairs", "code"),
    [
        (14, {"heading": 19 * DEGREE, "fruitless": 0.9, "age": 0.9}, None),
        (-16, {}, "roll"),
        (0, {"heading": -21 * DEGREE}, "heading"),
        (0, {"fruitless": 1.1}, "stalled"),
        (0, {"age": 1.1}, "sensors_lost"),
        (0, {"age": 1.1, "watching": True, "to_top": -0.3}, None),
        (0, {"age": 1.1, "watching": True, "to_top": -0.7}, "sensors_lost"),
    ],
)
def test_each_reason_to_halt_has_its_code(roll, stairs, code):
    board = Board("r")
    board.set(STAIRS, Stairs(0.0, **CLIMBING | stairs))
    board.set(ATTITUDE, SimpleNamespace(roll=math.radians(roll), pitch=-0.6))
    board.set(ODOMETRY, SimpleNamespace(travel=0.0))
    board.set(MOTION, SimpleNamespace(held_by=""))
    setup = Setup("r", Robot.model_validate(tracked_without()), Origin(48, 11))
    leaf = WatchFlight("watch_flight", ClimbSettings(), Context(setup, board))
    leaf.tick_once()
    board.close()
    assert (leaf.failure and leaf.failure.code) == code

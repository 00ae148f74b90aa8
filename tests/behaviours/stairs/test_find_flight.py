from types import SimpleNamespace

import pytest

from behaviours.blackboard import Board
from behaviours.context import Context
from behaviours.leaf import Status
from behaviours.stairs.find_flight import FindFlight
from behaviours.stairs.stair_leaf import ClimbSettings
from drivers.robot import Robot
from estimation.estimates import ATTITUDE, MOTION, ODOMETRY
from estimation.geometry.frames import Origin
from estimation.stairs.estimate import STAIRS, Stairs
from estimation.ticker import Setup
from tests.climbs import tracked_without

FACED = {"found": True, "is_ahead": True, "heading": 0.0, "offset": 0.0}


@pytest.mark.parametrize(
    ("counted", "age", "is_found"),
    [(False, 0.5, True), (False, 0.8, False), (True, 1.2, True), (True, 2.0, False)],
)
def test_a_counted_flight_need_not_be_in_the_looks_last_pictures(counted, age, is_found):
    board = Board("r")
    board.set(STAIRS, Stairs(0.0, **FACED, counted=counted, age=age))
    board.set(ATTITUDE, SimpleNamespace())
    board.set(ODOMETRY, SimpleNamespace(turned=0.0, turn_rate=0.0))
    board.set(MOTION, SimpleNamespace(held_by=""))
    setup = Setup("r", Robot.model_validate(tracked_without()), Origin(48, 11))
    context = Context(setup, board)
    context.clock.dt = 1.0
    leaf = FindFlight("find_flight", ClimbSettings(), context)
    leaf.tick_once()
    board.close()
    assert leaf.status is (Status.SUCCESS if is_found else Status.RUNNING)

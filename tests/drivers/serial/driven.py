"""One driver, fed by hand."""

from drivers.robot import Robot
from drivers.serial.driver import Hookup
from drivers.serial.registry import driver_class
from tests.scenarios import SKID


class Tap:
    def __init__(self):
        self.written, self.baud = [], None

    def write(self, data):
        self.written += [data] * bool(data)

    def set_baud(self, baud):
        self.baud = baud

    def clear_dtr(self):
        pass


def robot_of(name, base=SKID, **settings):
    is_motor = name in ("roboclaw", "vesc", "ardupilot")
    devices = {} if is_motor else {"motors": {"driver": "roboclaw"}}
    devices["it"] = {"driver": name, **settings}
    battery = {"full": 12.6, "empty": 10.6}
    return Robot.model_validate({"name": "r", "base": base, "devices": devices, "battery": battery})


def driver(name, base=SKID, **settings):
    robot = robot_of(name, base, **settings)
    made = driver_class(name)(Hookup(robot, robot.devices["it"], Tap(), may_move=True))
    made.restart(0.0)
    return made

"""Robots that have every driver between them."""

from tests.hardware.virtual import GYRO, MAESTRO, RTK, STEERED, robot_with

VESC = {"driver": "vesc", "counts_per_metre": 2000}
SERVO = {"left": 1200, "centre": 1480, "right": 1800}
AUTOPILOT = {"motors": {"driver": "ardupilot"}, "imu": None, "gnss": None}
BUILDS = {
    "plain": robot_with(),
    "as they leave the factory": robot_with(imu=GYRO | {"rate": 10}, gnss=RTK | {"rate": 1}),
    "imu askew": robot_with(
        imu=GYRO | {"upside_down": True, "compass": True, "mount": {"yaw": "90 deg"}}
    ),
    "mower": robot_with(
        imu={"driver": "bno085"},
        compass={"driver": "tcm2"},
        laser={"driver": "rplidar"},
        io=MAESTRO,
    ),
    "scanners": robot_with(laser={"driver": "lms200"}, beacons={"driver": "beacon_laser"}),
    "two vescs": robot_with(motors=VESC | {"can_id": 3, "swapped": True, "reverse": "left"}),
    "car": robot_with(STEERED, motors=VESC | {"counts_per_metre": 300, "steering": SERVO}),
    "tricycle": robot_with(STEERED | {"kind": "tricycle"}),
    "articulated": robot_with(STEERED | {"kind": "articulated"}),
    "autopilot": robot_with(**AUTOPILOT),
    "autopilot car": robot_with(STEERED, **AUTOPILOT),
}
# For each driver, a build and the device's name in it.
DEVICES = {
    "roboclaw": ("plain", "motors"),
    "gnss": ("plain", "gnss"),
    "witmotion": ("plain", "imu"),
    "vesc": ("two vescs", "motors"),
    "ardupilot": ("autopilot", "motors"),
    "bno085": ("mower", "imu"),
    "tcm2": ("mower", "compass"),
    "rplidar": ("mower", "laser"),
    "maestro": ("mower", "io"),
    "lms200": ("scanners", "laser"),
    "beacon_laser": ("scanners", "beacons"),
}

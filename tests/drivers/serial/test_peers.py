"""Other people's libraries read our emulators, and agree with our codecs on the same bytes."""

import io
import math
from itertools import islice

import numpy as np
import pynmea2
import pytest
from adafruit_bno08x_rvc import BNO08x_RVC
from basicmicro import Basicmicro
from lds2d import Lidar
from pymavlink.dialects.v20 import common
from witmotion import protocol

from drivers.emulation.devices.ardupilot import ArduPilot
from drivers.emulation.devices.bno085 import Bno085
from drivers.emulation.devices.gnss import Gnss
from drivers.emulation.devices.roboclaw import RoboClaw
from drivers.emulation.devices.rplidar import RpLidar
from drivers.emulation.devices.witmotion import WitMotion
from drivers.emulation.emulator import Actuators
from drivers.readings import FixQuality, GnssFix, Imu, Scan, Wheels
from drivers.serial.codecs import bno085, roboclaw, rplidar, witmotion
from drivers.serial.codecs.gnss import decode_positions
from tests.drivers.serial.driven import robot_of

LEANING = Imu(1.0, (0.1, -0.2, 0.3), (1.0, 2.0, 9.5))


def emulated(kind):
    robot = robot_of(kind.__name__.lower())
    return kind(robot, robot.devices["it"], Actuators(robot.base))


class Port:
    """As much of pyserial as the libraries use."""

    is_open = True

    def __init__(self, emulator):
        self.emulator, self.waiting, self.written = emulator, b"", b""

    def write(self, data):
        self.written += bytes(data)
        self.waiting += self.emulator.hear(bytes(data), 0.0)

    def read(self, size=1):
        data, self.waiting = self.waiting[:size], self.waiting[size:]
        return data

    def __getattr__(self, name):
        return lambda: None


def test_basicmicro_drives_the_emulated_roboclaw_with_our_bytes():
    emulator, library = emulated(RoboClaw), Basicmicro("unused", 38400)
    port = library._port = Port(emulator)
    library._connected = True
    assert library.SpeedM1M2(128, 1000, -2500) and library.SetTimeout(128, 0.5)
    assert port.written == roboclaw.request(128, 37, 1000, -2500) + roboclaw.request(128, 14, 5)
    assert (emulator.actuators.left, emulator.actuators.right) == (0.2, -0.5)
    emulator.sense(Wheels(0, 0, 0))
    emulator.sense(Wheels(1, -0.001, 0.2))
    assert library.GetEncoders(128) == (True, 2**32 - 5, 1000)
    assert library.GetTimeout(128) == (True, 0.5)
    assert library.ReadMainBatteryVoltage(128) == (True, 126)
    assert library.ReadError(128) == (True, 0)


def test_lds2d_reads_the_emulated_rplidar_as_we_do():
    emulator = emulated(RpLidar)
    port = Port(emulator)
    library = Lidar.open("RPLIDAR-A1", transport=port)
    library.start()
    data = emulator.sense(
        Scan(0, -math.pi / 2, math.pi / 360, np.linspace(1, 4.6, 361, dtype="f4"))
    )
    port.waiting += data
    theirs = [(point.angle_deg, point.dist_mm) for point in islice(library.points(), 500)]
    ours = [(s.degrees, int(s.metres * 1000 + 1e-6)) for s in rplidar.SampleStream().feed(data)]
    assert theirs == ours[:500]
    assert (dict(theirs)[90], dict(theirs)[270], dict(theirs)[180]) == (1000, 4600, 0)


def test_the_witmotion_library_reads_the_emulator_as_we_do():
    data = emulated(WitMotion).sense(LEANING)
    force, gyro = witmotion.WitMotionFramer().feed(data)
    their_gyro = protocol.AngularVelocityMessage.parse(data[13:21]).w
    their_force = protocol.AccelerationMessage.parse(data[2:10]).a
    assert their_gyro == pytest.approx(gyro.values)
    assert their_gyro == pytest.approx(np.degrees(LEANING.gyro), abs=0.04)
    assert their_force == pytest.approx(np.multiply(force.values, 9.8), rel=1e-3)
    assert their_force == pytest.approx(LEANING.acceleration, abs=0.01)


def test_adafruits_library_reads_the_emulated_bno085_as_we_do():
    port = Port(None)
    port.waiting = emulated(Bno085).sense(LEANING)
    (ours,) = bno085.RvcFramer().feed(port.waiting)
    theirs = BNO08x_RVC(port).heading
    assert theirs[:3] == pytest.approx(ours[1:4])
    assert theirs[3:] == pytest.approx((-2.0, 1.0, 9.5), abs=0.01)


def test_pynmea2_reads_the_emulated_receiver_as_we_do():
    data = emulated(Gnss).sense(
        GnssFix(3.2, -33.123456789, -70.99999999999, 12.5, FixQuality.FLOAT, 0.2)
    )
    gst, gga, rmc = (pynmea2.parse(line, check=True) for line in data.decode().split())
    assert (gga.gps_qual, gga.altitude, gst.std_dev_latitude, rmc.status) == (5, 12.5, 0.2, "A")
    for theirs, ours in zip((gga, rmc), decode_positions(data), strict=True):
        assert (theirs.latitude, theirs.longitude) == pytest.approx((-33.123456789, -71), abs=2e-9)
        assert (theirs.latitude, theirs.longitude) == pytest.approx((ours.lat, ours.lon), abs=1e-9)


def test_pymavlinks_own_parser_and_sender_drive_the_emulated_rover():
    emulator, sent = emulated(ArduPilot), io.BytesIO()
    link = common.MAVLink(sent, 255, 190)
    link.command_long_send(1, 1, common.MAV_CMD_DO_SET_MODE, 0, 1, 15, 0, 0, 0, 0, 0)
    link.command_long_send(1, 1, common.MAV_CMD_COMPONENT_ARM_DISARM, 0, 1, 0, 0, 0, 0, 0, 0)
    link.set_position_target_local_ned_send(0, 1, 1, 9, 1511, 0, 0, 0, 0.5, 0, 0, 0, 0, 0, 0, 0.25)
    said = link.parse_buffer(emulator.hear(sent.getvalue(), 0.0) + emulator.tick(0.1))
    assert [message.get_type() for message in said] == ["COMMAND_ACK", "COMMAND_ACK", "HEARTBEAT"]
    assert said[-1].base_mode & common.MAV_MODE_FLAG_SAFETY_ARMED
    assert emulator.actuators.command().turn_rate == pytest.approx(-0.25)

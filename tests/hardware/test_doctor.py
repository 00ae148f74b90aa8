import re

import pytest

from executive.hardware.checkup import check_up
from executive.hardware.wiring import check_wiring
from tests.hardware.builds import BUILDS, SERVO
from tests.hardware.virtual import GYRO, World, robot_with
from tests.scenarios import fault


def findings_of(world):
    with world.rig(may_move=False) as (robot, rig):
        findings = check_up(robot, rig)
    assert (world.body.x, world.body.y, world.bench.actuators.angle) == (0, 0, 0)
    return findings


def checks_of(world):
    with world.rig() as (robot, rig):
        checks = list(check_wiring(robot, rig))
    assert abs(complex(world.body.x, world.body.y)) < 2 and world.body.wheel_speed < 0.01
    return checks


@pytest.mark.parametrize("build", BUILDS)
def test_a_sound_robot_passes(tmp_path, build):
    world = World(tmp_path, robot=BUILDS[build])
    for name, finding in findings_of(world).items():
        assert (finding.problems, finding.errors) == ([], 0), name
        assert finding.last and finding.rate > 0.5 and finding.age < 1.1, name
    assert not getattr(world.emulator("motors"), "is_armed", False)
    checks = checks_of(world)
    assert all(check.passed for check in checks), checks
    assert "stopped by itself" in checks[-1].text


def test_what_old_firmware_lacks_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr("drivers.emulation.devices.roboclaw.READS", (15, 78))
    motors = findings_of(World(tmp_path))["motors"]
    assert motors.problems == ["it gives no battery readings"]
    assert any("does not report its status" in caution for caution in motors.cautions)


def test_rates_and_errors_are_measured(tmp_path):
    robot = robot_with(imu=GYRO | {"rate": 20})
    found = findings_of(World(tmp_path, robot=robot, faults=[fault("corrupt", 0, device="gnss")]))
    assert (found["imu"].rate, found["motors"].rate) == pytest.approx((20, 30), abs=1)
    assert found["gnss"].errors > 1 and found["imu"].errors == 0


@pytest.mark.parametrize(
    ("world", "problem"),
    [
        ({"miswire": {"imu": {"upside_down": True}}}, "upside down"),
        ({"miswire": {"imu": {"baud": 9600}}}, "makes no sense"),
        ({"faults": [fault("dropout", 0, device="imu")]}, "is silent"),
        (
            {"robot": robot_with(imu=GYRO | {"rate": 2}), "miswire": {"imu": {"rate": None}}},
            "give it rate: 2",
        ),
    ],
)
def test_a_devices_problem_is_named(tmp_path, world, problem):
    found = findings_of(World(tmp_path, **world))
    assert problem in found["imu"].problems[0]
    assert not found["motors"].problems


@pytest.mark.seeded
@pytest.mark.parametrize(
    ("build", "device", "change", "named"),
    [
        ("plain", "motors", {"reverse": "left"}, "the left motor is reversed"),
        ("plain", "motors", {"reverse": "right"}, "the right motor is reversed"),
        ("plain", "motors", {"reverse": "both"}, "both motors are reversed"),
        ("plain", "motors", {"swapped": True}, "If it went left first, the motors are swapped"),
        ("plain", "motors", {"swapped": True, "reverse": "both"}, "felt it go backwards"),
        ("mower", "motors", {"swapped": True}, "^the motors are swapped"),
        ("mower", "imu", {"reverse": "yaw"}, "^the gyro is reversed"),
        ("car", "motors", {"reverse": "both"}, "felt it go backwards"),
        (
            "car",
            "motors",
            {"steering": SERVO | {"left": 1800, "right": 1200}},
            "steering is reversed",
        ),
    ],
)
def test_miswiring_is_named(tmp_path, build, device, change, named):
    last = checks_of(World(tmp_path, robot=BUILDS[build], miswire={device: change}))[-1]
    assert not last.passed
    assert re.search(named, last.text)


@pytest.mark.parametrize(
    ("rewired", "named"),
    [
        (lambda one, two: [two, one], "left motor turns the other encoder"),
        (lambda one, two: [one, -two], "right encoder counts against its motor"),
        (lambda one, two: [0, two], "left motor turns, but its encoder does not count"),
    ],
)
def test_an_encoders_fault_is_named(tmp_path, rewired, named):
    world = World(tmp_path)
    emulator = world.emulator("motors")
    read = emulator._read

    def misread(request):
        true, emulator.counts = emulator.counts, rewired(*emulator.counts)
        reply, emulator.counts = read(request), true
        return reply

    emulator._read = misread
    last = checks_of(world)[-1]
    assert not last.passed and named in last.text


def test_a_vescs_long_timeout_is_found(tmp_path):
    world = World(tmp_path, robot=BUILDS["two vescs"])
    world.emulator("motors").timeout = 1.0
    last = checks_of(world)[-1]
    assert not last.passed and "drove on for" in last.text


@pytest.mark.parametrize(
    "hazard", [{"obstacles": [{"x": 0.8, "y": 0, "radius": 0.2}]}, {"faults": [fault("press", 4)]}]
)
def test_the_move_is_abandoned_for_a_hazard(tmp_path, hazard):
    world = World(tmp_path, robot=BUILDS["mower"], **hazard)
    assert "abandoned" in checks_of(world)[-1].text
    assert world.body.x < 0.25

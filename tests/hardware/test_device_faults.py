"""Each device falls silent, is unplugged, or has its bytes damaged or split, on the move."""

import numpy as np
import pytest

from drivers.command import Command
from drivers.readings import Switches, Wheels
from drivers.serial.registry import CLASSES
from tests.hardware.builds import BUILDS, DEVICES
from tests.hardware.virtual import MAESTRO, World, robot_with
from tests.scenarios import arcs, fault, follow, line

BEND = arcs((2.5, 0), (2.5, 70))
SITE = {"origin": {"lat": -33.9, "lon": 151.2}}
CARRIES_ON_WITHOUT = ("gnss", "tcm2", "beacon_laser")


def struck(folder, driver, kind, **settings):
    build, name = DEVICES[driver]
    faults = [fault(kind, 7, 4, device=name, **settings)]
    world = World(folder, follow(), BUILDS[build], trail=BEND, site=SITE, faults=faults)
    return world.run(), name


def test_every_driver_is_covered():
    assert DEVICES.keys() == CLASSES.keys()


@pytest.mark.parametrize("kind", ["dropout", "unplug"])
@pytest.mark.parametrize("driver", DEVICES)
def test_the_robot_stops_or_carries_on_and_then_resumes(tmp_path, driver, kind):
    run, name = struck(tmp_path, driver, kind)
    assert run.told(f"{name}: wires/")[-1].t > 7
    assert run.speeds(6.5, 7).min() > 0.4
    if driver in CARRIES_ON_WITHOUT:
        assert run.speeds(7, 11).min() > 0.4
    else:
        assert run.speeds(8.6, 11).max() < 0.01
    if (driver, kind) == (
        "ardupilot",
        "unplug",
    ):  # It has rebooted into HOLD, which is not ours to undo.
        assert run.verdict == ("safety_stop", "emergency_stop")
    else:
        assert run.outcome.succeeded
    assert run.worst_from(BEND) < 0.12


@pytest.mark.parametrize("kind", ["corrupt", "split"])
@pytest.mark.parametrize("driver", DEVICES)
def test_damaged_and_split_frames_do_not_take_it_off_its_trail(tmp_path, driver, kind):
    run, _ = struck(tmp_path, driver, kind)
    assert run.outcome.succeeded
    assert run.worst_from(BEND) < 0.12
    assert np.hypot(*(run.path()[-1] - BEND[-1][:2])) < 0.15
    if kind == "split":
        assert run.speeds(7, 11).min() > 0.4


@pytest.mark.seeded
@pytest.mark.parametrize("speed", [0.5, 1.8])
def test_without_gnss_it_stops_within_five_metres(tmp_path, speed):
    lost = fault("unplug", 9, 15, device="gnss")
    run = World(tmp_path, follow(speed), trail=line(16), site=SITE, faults=[lost]).run()
    truth = run.truth()
    assert 4 < np.diff(np.interp([9, 24], truth["t"], truth["x"])) <= 5
    assert run.outcome.succeeded


def test_a_device_that_never_returns_ends_the_run_with_its_port(tmp_path):
    robot = robot_with() | {"safety": {"patience": 5}}
    run = World(tmp_path, {"drive": 9}, robot, faults=[fault("unplug", 4, device="imu")]).run()
    assert run.verdict == ("safety_stop", "stale")
    assert "imu: wires/2-witmotion cannot be opened" in run.outcome.reason


@pytest.mark.parametrize("build", ["plain", "two vescs", "autopilot", "mower"])
@pytest.mark.parametrize("what_dies", ["the computer", "the cycle"])
def test_motors_and_cutter_stop_by_themselves(tmp_path, build, what_dies):
    world = World(tmp_path, robot=BUILDS[build])
    with world.rig() as (_, rig):
        while rig.now() < 6:
            rig.send(Command(0.5, cutter=True))
            rig.sleep_until(rig.now() + 0.03)
        assert world.body.speed > 0.45 and world.body.cutter == (build == "mower")
        world.wait(0.52, rig.workers.values() if what_dies == "the cycle" else ())
        assert world.bench.actuators.command() == Command()


def test_what_waited_on_the_ports_during_a_freeze_is_not_taken_for_fresh(tmp_path):
    world = World(tmp_path, follow(), trail=BEND, site=SITE)
    world.timetable[8] = lambda: world.wait(3)
    run = world.run()
    assert run.speeds(9, 11).max() < 0.01
    assert run.outcome.succeeded and run.worst_from(BEND) < 0.12


def test_a_roboclaw_that_reboots_is_given_its_timeout_again(tmp_path):
    world = World(tmp_path, follow(), trail=BEND, site=SITE)

    def reboot():
        world.emulator("motors").counts, world.emulator("motors").timeout = [0, 0], 0

    world.timetable[8] = reboot
    run = world.run()
    assert world.emulator("motors").timeout == 0.3
    assert run.outcome.succeeded and run.worst_from(BEND) < 0.12


@pytest.mark.parametrize("count", [-3000, 2**31 - 3000, 3000])
def test_counters_wrap_on_the_move(tmp_path, count):
    world = World(tmp_path, [{"drive": 1}, {"drive": -2}])
    world.emulator("motors").counts = [count, count]
    run = world.run()
    wheels = [r.left for cycle in run.log.cycles for r in cycle.readings if isinstance(r, Wheels)]
    assert np.abs(np.diff(wheels)).max() < 0.03
    assert run.path()[-1] == pytest.approx((-1, 0), abs=0.08)


@pytest.mark.parametrize("is_needed", [True, False])
def test_a_roboclaw_with_no_timeout_does_not_drive_unless_that_is_allowed(
    tmp_path, monkeypatch, is_needed
):
    monkeypatch.setattr("drivers.emulation.devices.roboclaw.READS", (78,))
    monkeypatch.setattr("drivers.emulation.devices.roboclaw.DATA_SIZES", {37: 8})
    robot = robot_with() | {"safety": {"patience": 5}}
    world = World(
        tmp_path, {"drive": 1}, robot, {"motors": {"needs_timeout": is_needed}}, battery_known=False
    )
    run = world.run()
    assert run.told("would drive on if this computer failed")
    assert run.verdict == (("safety_stop", "device") if is_needed else ("success", ""))
    assert run.path()[-1, 0] == pytest.approx(0 if is_needed else 1, abs=0.06)


def test_a_roboclaw_that_refuses_speeds_is_left_to_its_timeout(tmp_path, monkeypatch):
    world = World(tmp_path, {"drive": 4})
    world.timetable[4] = lambda: monkeypatch.setattr(
        world.emulator("motors"), "_write", lambda _: b""
    )
    world.timetable[9] = monkeypatch.undo
    run = world.run()
    assert run.speeds(5.5, 9).max() < 0.01 and run.told("does not accept speed commands")
    assert run.outcome.succeeded


def test_wheels_that_do_not_stop_end_the_run(tmp_path):
    world = World(tmp_path, [{"race": [{"drive": 9}, {"wait": 5}]}, {"wait": 30}])
    world.timetable[4] = lambda: setattr(world.emulator("motors"), "drive", lambda *_: None)
    run = world.run()
    assert run.verdict == ("safety_stop", "wiring") and run.result.duration < 8
    assert world.body.wheel_speed < 0.01


def test_status_is_polled_as_often_as_ever_after_a_spell_without_it(tmp_path, monkeypatch):
    world, reads = World(tmp_path, {"drive": 6}), "drivers.emulation.devices.roboclaw.READS"
    world.timetable = {
        3: lambda: monkeypatch.setattr(reads, (15, 24, 78)),
        4.5: monkeypatch.undo,
        5: lambda: setattr(world.emulator("motors"), "is_stopped", True),
    }
    run = world.run()
    assert run.told("its own emergency stop will not end a run")
    assert run.outcome.code == "emergency_stop" and run.result.duration < 5.3


def test_a_slow_roboclaw_is_still_read(tmp_path):
    world = World(tmp_path, follow(), trail=BEND, site=SITE)
    cable = world.bench.cables["motors"]
    send = cable._send
    cable._send = lambda message, now, pieces: send(message, now + 0.035, pieces)
    run = world.run()
    assert run.outcome.succeeded and not run.told("holding") and run.worst_from(BEND) < 0.12


def test_a_maestro_with_no_timeout_never_starts_its_cutter(tmp_path):
    world = World(tmp_path, robot=robot_with(io=MAESTRO))
    world.emulator("io").timeout = 0
    with world.rig() as (_, rig):
        while rig.now() < 3:
            rig.send(Command(cutter=True))
            rig.sleep_until(rig.now() + 0.03)
            assert not world.body.cutter
        assert "no serial timeout" in rig.workers["io"].health().trouble
        assert not any(r.bumper for r in rig.read() if isinstance(r, Switches))


@pytest.mark.parametrize("switch", ["emergency_stop", "bumper", "roboclaw"])
def test_a_switch_ends_the_run_and_letting_go_does_not_restart_it(tmp_path, switch):
    faults = [fault("press", 4, 0.3, switch=switch)] * (switch != "roboclaw")
    world = World(tmp_path, {"drive": 9}, robot_with(io=MAESTRO), faults=faults)
    world.timetable[4] = lambda: setattr(world.emulator("motors"), "is_stopped", not faults)
    run = world.run()
    assert run.verdict == ("safety_stop", "emergency_stop")
    assert ("bumper" in run.outcome.reason) == (switch == "bumper")
    assert run.result.duration < 4.2 and run.speeds(4.8, 9).max() < 0.01


def test_a_person_who_takes_over_the_autopilot_keeps_it(tmp_path):
    world = World(tmp_path, {"drive": 9}, BUILDS["autopilot"])
    world.timetable[6] = lambda: setattr(world.emulator("motors"), "mode", 0)
    assert world.run().verdict == ("safety_stop", "emergency_stop")
    assert world.emulator("motors").mode == 0


@pytest.mark.parametrize(
    "miswire",
    [
        {"motors": {"swapped": True}},
        {"motors": {"reverse": "left"}},
        {"motors": {"reverse": "both"}},
        {"imu": {"upside_down": True}},
    ],
    ids=str,
)
def test_a_miswired_robot_is_stopped_within_two_metres(tmp_path, miswire):
    run = World(tmp_path, follow(), miswire=miswire, trail=BEND, site=SITE).run()
    assert run.outcome.kind == "safety_stop"
    assert np.hypot(*run.path().T).max() < 2

"""Users' drivers: on emulated ports, and stood in for in a simulation."""

import json
import shutil
from pathlib import Path

import pytest
import yaml

from drivers.files.sources import bundled_folder
from executive import api
from executive.hardware.checkup import check_up
from executive.mission.load import load_mission
from executive.mission.mission import Request
from tests.hardware.virtual import Wire, World, robot_with
from tests.in_process import trundle, write
from tests.scenarios import write_yaml

TEMPLATE = bundled_folder() / "templates" / "driver"
UNTIL_RAIN = {"race": [{"drive": 20}, {"wait_until": "rain.is_wet"}]}
MOTORS = """
    from drivers.serial.devices.roboclaw import RoboClaw
    from executive import api

    class Claw(RoboClaw, api.Driver):
        sensors, bauds, keys = ("wheels", "battery"), (38400,), ("counts_per_metre",)

        def act(self, now, command):
            if now > 3.5 and command.moves:
                raise SystemExit
            super().act(now, command)
"""


@pytest.fixture(autouse=True)
def template(in_an_empty_folder):
    shutil.copytree(TEMPLATE, ".", dirs_exist_ok=True)


def edit(name, old, new):
    text = Path(name).read_text()
    assert old in text
    Path(name).write_text(text.replace(old, new))


def emulated(tree, plugin, **devices):
    """An emulated robot, and its mission with these devices put into the robot file."""
    Path("world").mkdir()
    world = World(Path("world").resolve(), robot=robot_with(gnss=None))
    robot = yaml.safe_load(Path(world.robot_file).read_text()) | {"plugins": [plugin]}
    for name, keys in devices.items():
        robot["devices"][name] = robot["devices"].get(name, {}) | keys
    write_yaml("m.yaml", {"robot": write_yaml("real.yaml", robot), "tree": tree})
    return world, load_mission(Request("m.yaml", hardware=True), allow_plugins=True)


def with_gauge(says):
    gauge = {"driver": "rain_gauge", "port": "gauge", "rate": 2, "full_scale": 100}
    world, mission = emulated(UNTIL_RAIN, "rain.py", gauge=gauge)
    wire = world.wires["gauge"] = Wire()
    wire.plug()
    for t in (half / 2 for half in range(1, 20)):  # Each line comes in two pieces.
        world.timetable[t - 0.1] = lambda t=t: wire.write(says(t)[:3])
        world.timetable[t] = lambda t=t: wire.write(says(t)[3:])
    return world, mission, wire


def test_a_new_kind_of_sensor_reaches_the_tree_from_its_port():
    world, mission, wire = with_gauge(lambda t: b"RAIN 60\r\n" if t >= 4 else b"RAIN 10\r\n")
    run = world.run(mission)
    assert run.outcome.succeeded and 4 <= run.result.duration < 4.2 and wire.baud == 9600
    assert run.log.estimates[-1]["rain"].wetness == 0.6 and world.body.x > 0.4


def test_doctor_checks_it_like_any_other():
    world, mission, _ = with_gauge(lambda t: b"RAIN ?\n" if t == 2 else b"RAIN 10\n")
    robot = mission.members["rig"].setup.robot
    with world.plugged_in() as rig:
        gauge = check_up(robot, rig(robot, may_move=False))["gauge"]
    assert (gauge.problems, gauge.errors) == ([], 1) and 1.2 < gauge.rate < 2.1
    assert "value=0.1" in gauge.last


@pytest.mark.parametrize(
    ("mishap", "reason"),
    [
        ("1 / 0", "the rain_gauge driver raised ZeroDivisionError: division by zero (rain.py:25)"),
        ("[api.Battery(now, 1)]", "and its sensors are: rain"),
        ("[api.Measurement(now, 'rain', 'wet')]", "with a field of the wrong type"),
    ],
)
def test_a_fault_in_it_stops_the_robot(mishap, reason):
    edit("rain.py", "        readings = []", f"        readings = {mishap} if now > 3.4 else []")
    world, mission, _ = with_gauge(lambda t: b"RAIN 10\n")
    run = world.run(mission)
    assert run.verdict == ("safety_stop", "exception") and reason in run.outcome.reason
    assert run.speeds(3, 3.4).max() > 0.3 and run.speeds(4.3, 9).max() < 0.01


def test_a_motor_driver_that_raises_is_still_told_to_stop():
    world, mission = emulated({"drive": 20}, write("claw.py", MOTORS), motors={"driver": "claw"})
    run = world.run(mission)
    assert run.outcome.reason == "the claw driver raised SystemExit (claw.py:9)"
    assert run.speeds(3, 3.5).max() > 0.3 and run.speeds(4.3, 9).max() < 0.01


def test_a_known_kind_of_sensor_is_simulated_by_what_it_measures():
    write("claw.py", MOTORS)
    edit("robot.yaml", "roboclaw", "claw")
    edit("robot.yaml", "[rain.py]", "[rain.py, claw.py]")
    run = api.loads("robot: robot.yaml\ntree: {drive: 1}", allow_plugins=True).run()
    assert run.outcome == "success" and run.trace[-1]["x"] == pytest.approx(1, abs=0.1)


def test_a_stand_in_takes_faults_and_replays_exactly():
    faults = "simulation: {faults: [{at: 5, for: 2, device: gauge, fault: dropout}]}\ntree:"
    edit("mission.yaml", "tree:", faults)
    done = trundle("run", "mission.yaml", "--json", "--record", "r.mcap")
    assert 7 <= json.loads(done.stdout)["duration"] < 7.6  # It rains from 6 s.
    assert trundle("replay", "r.mcap", "--check", "--allow-plugins").returncode == 0


def test_without_a_stand_in_the_user_is_warned_and_a_faulty_one_stops_the_run():
    edit("rain.py", "0.9 if now > 6 else 0.0", "1 / 0")
    run = api.load("mission.yaml", allow_plugins=True).run()
    assert run.code == "exception" and "stand_in raised ZeroDivisionError" in run.reason
    edit("rain.py", "def stand_in", "def other")
    (warning,) = api.load("mission.yaml", allow_plugins=True).warnings
    assert warning.startswith("robot.yaml: a simulation gives no rain readings")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("full_scale:", "ful_scale:", "robot.yaml:8:63: 'ful_scale' is not a key here. Did you"),
        ("rate: 2 Hz", "bauds: 2", "Did you mean 'baud'?"),
        ("rate: 2 Hz", "rate: 2 m", "robot.yaml:8:57: rate: expected a frequency"),
        ("rate: 2 Hz", "plugin: x", "'plugin' is not a key here"),
        ("rain_gauge,", "rain_gage,", "there is no driver 'rain_gage'. Did you mean 'rain_gauge'?"),
        ("  gauge:", "  # gauge:", "wait_until needs a device that gives rain readings"),
    ],
)
def test_mistakes_in_its_keys_are_placed(old, new, message):
    edit("robot.yaml", old, new)
    done = trundle("check", "mission.yaml", "--allow-plugins")
    assert done.returncode == 2 and message in done.stderr


def test_emulate_says_that_it_has_no_emulator():
    done = trundle("emulate", "mission.yaml")
    assert done.returncode == 2 and "robot.yaml:8:3: rain_gauge is a plug-in" in done.stderr


def test_a_run_is_not_resumed_once_its_settings_have_changed():
    run = ("run", "mission.yaml", "--checkpoint", "c.json", "--time-limit", 4)
    assert trundle(*run).returncode == 1
    edit("robot.yaml", "ttyUSB1", "ttyUSB2")
    assert trundle(*run, "--resume").returncode in (0, 1)
    assert trundle(*run).returncode == 1
    edit("robot.yaml", "full_scale: 1023", "full_scale: 255")
    done = trundle(*run, "--resume")
    assert done.returncode == 2 and "robot.yaml changed after this checkpoint" in done.stderr

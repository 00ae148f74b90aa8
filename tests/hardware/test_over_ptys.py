"""The commands, through pyserial and real pseudo-terminals."""

import json
import subprocess
import sys
import time

import pytest
import yaml

from executive.recording import layout
from executive.recording.reader import Recording
from tests.drivers.serial.test_ntrip import LOGIN, PASSWORD, caster
from tests.hardware.ptys import SITE, emulating, on_hardware, teach_and_follow, truth_in
from tests.hardware.virtual import RTK, robot_with
from tests.scenarios import COMMAND, fault, follow, line, trundle, write_mission, write_yaml


def rewired(folder, change):
    robot = yaml.safe_load((folder / "e.yaml").read_text())
    change(robot["devices"])
    write_yaml(folder / "e.yaml", robot)


def test_a_trail_is_taught_followed_recorded_and_replayed(tmp_path):
    worst, done = teach_and_follow(
        tmp_path, [{"drive": 1.5}, {"drive": {"radius": 1.5, "turn": "90 deg"}}], 0
    )
    assert worst < 0.12
    result = json.loads(done.stdout)
    assert result["seed"] is None and len(list(tmp_path.glob("runs/job-*.mcap"))) == 2
    assert trundle("replay", result["files"]["recording"], "--check").returncode == 0
    assert (
        trundle("report", result["files"]["recording"], "-o", tmp_path / "r.html").returncode == 0
    )


def test_ports_come_back_under_their_links(tmp_path):
    faults = [fault("unplug", 5, 2, device=name) for name in ("motors", "imu", "gnss")]
    with emulating(tmp_path, write_mission(tmp_path, "stop", robot_with(), faults=faults)):
        done = on_hardware(tmp_path, {"drive": 3})
    assert done.returncode == 0, done.stderr
    truth = truth_in(tmp_path)
    assert abs(truth["speed"][(truth["t"] > 6.2) & (truth["t"] < 7)]).max() < 0.01
    assert truth["x"][-1] == pytest.approx(3, abs=0.3)
    assert all(f"{name}: it is working" in done.stderr for name in ("motors", "imu", "gnss"))


def test_after_kill_9_the_controller_stops_it_and_the_run_resumes(tmp_path):
    mission = write_mission(tmp_path, follow(), robot_with(), line(5), SITE)
    command = ["run", mission, "--robot", "e.yaml", "--hardware", "--checkpoint", "c.json"]
    checkpoint = tmp_path / "c.json"

    def station():
        nodes = json.loads(checkpoint.read_text())["nodes"] if checkpoint.exists() else []
        return nodes[0]["progress"].get("station", 0) if nodes else 0

    with emulating(tmp_path, mission):
        with subprocess.Popen([*COMMAND, *command], cwd=tmp_path, stdout=subprocess.DEVNULL) as run:
            while station() < 2 and run.poll() is None:
                time.sleep(0.05)
            run.kill()
        time.sleep(1.5)
        done = trundle(*command, "--resume", cwd=tmp_path)
    assert done.returncode == 0 and "taking up the trail 2." in done.stdout, done.stdout
    truth = truth_in(tmp_path)
    resting = truth["x"][(truth["speed"] == 0) & (truth["x"] > 2)]
    assert 2.5 < resting[0] < 3.8 and truth["x"][-1] == pytest.approx(5, abs=0.12)


def test_doctor_finds_crossed_ports_and_a_wrong_baud(tmp_path):
    def muddle(devices):
        devices["motors"]["port"], devices["imu"]["port"] = (
            devices["imu"]["port"],
            devices["motors"]["port"],
        )
        devices["gnss"]["baud"] = 9600

    with emulating(tmp_path, write_mission(tmp_path, "stop", robot_with())):
        rewired(tmp_path, muddle)
        done = trundle("doctor", "--robot", "e.yaml", "--move", "--json", cwd=tmp_path)
    problems = {name: d["problems"][-1] for name, d in json.loads(done.stdout)["devices"].items()}
    assert done.returncode == 1 and "It was not moved" in done.stderr
    assert problems["motors"].endswith("0-roboclaw") and problems["imu"].endswith("2-witmotion")
    assert problems["gnss"].endswith("Give it baud: 115200")


def test_the_casters_password_reaches_no_output(tmp_path, monkeypatch):
    monkeypatch.setenv("NTRIP_PASSWORD", PASSWORD)
    with (
        caster(b"HTTP/1.0 401 ECHO\r\n\r\n") as (settings, heard),
        emulating(tmp_path, write_mission(tmp_path, "stop", robot_with())),
    ):
        rewired(tmp_path, lambda devices: devices["gnss"].update(ntrip=settings))
        done = on_hardware(tmp_path, {"wait": 2}, "--record", "r.mcap")
    recording = Recording(tmp_path / "r.mcap")
    said = repr(
        [done, recording.files, recording.scene, *recording.messages(layout.READINGS, layout.CYCLE)]
    )
    assert LOGIN in heard[0] and "refuses the user or the password" in done.stderr
    assert PASSWORD not in said and LOGIN.decode() not in said


WATCHED = """
import sys
sys.addaudithook(lambda event, args: event in ("open", "socket.connect")
    and (event != "open" or "no-such-port" in str(args[0])) and print("OPENED", file=sys.stderr))
from executive.cli.main import main
main()
"""


@pytest.mark.parametrize(
    ("command", "status"), [("run", 0), ("check --hardware", 0), ("tree", 0), ("run --hardware", 2)]
)
def test_only_run_with_hardware_opens_a_port(tmp_path, command, status):
    robot = robot_with(gnss=RTK)
    robot["devices"] = {n: d | {"port": f"no-such-port-{n}"} for n, d in robot["devices"].items()}
    arguments = [*command.split(), write_mission(tmp_path, {"drive": 1}, robot)]
    done = subprocess.run(
        [sys.executable, "-c", WATCHED, *arguments], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == status
    assert ("OPENED" in done.stderr) == ("there is no such port" in done.stderr) == bool(status)

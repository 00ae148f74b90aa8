"""A file's code runs only where the user has said that it may."""

import json
from pathlib import Path

import pytest

from executive import api
from tests.in_process import trundle, write

LOUD = """
    from pathlib import Path
    from executive import api
    from pace import PACE

    Path("it-ran").touch()

    class Nudge(api.Leaf):
        moves = True
        def step(self):
            self.vote(api.Drive(PACE))
            return api.Status.SUCCESS if self.context.clock.now > 2.5 else api.Status.RUNNING
"""
ROBOT = """
    name: r
    plugins: [code/loud.py]
    base: {kind: skid_steer, track: 0.4, length: 0.6, width: 0.5, max_speed: 1}
    devices: {motors: {driver: roboclaw}, imu: {driver: witmotion}}
"""
TREE = "tree: {fallback: [nudge, {visit: [[1, 0]]}]}"
NAMED_BY = {
    "mission": f"robot: rover\nplugins: [code/loud.py]\n{TREE}",
    "robot": f"robot: robot.yaml\n{TREE}",
    "subtree": "robot: rover\ntree: {subtree: library.yaml}",
}


@pytest.fixture(autouse=True)
def files(in_an_empty_folder):
    write("code/loud.py", LOUD)
    write("code/pace.py", "PACE = 0.3")
    write("robot.yaml", ROBOT)
    write("library.yaml", f"plugins: [code/loud.py]\n{TREE}")


def has_run():
    existed = Path("it-ran").exists()
    Path("it-ran").unlink(missing_ok=True)
    return existed


@pytest.mark.parametrize("command", ["check", "tree", "plan"])
@pytest.mark.parametrize("named_by", NAMED_BY)
def test_a_command_that_only_looks_loads_code_only_when_told_to(command, named_by):
    write("m.yaml", NAMED_BY[named_by])
    refused = trundle(command, "m.yaml")
    assert refused.returncode == 2 and not has_run()
    (line,) = refused.stderr.splitlines()
    assert "code/loud.py is code, so it was not loaded" in line and "--allow-plugins" in line
    allowed = trundle(command, "m.yaml", "--allow-plugins")
    assert allowed.returncode == 0 and has_run(), allowed.stderr


def test_python_too_must_allow_it():
    write("m.yaml", NAMED_BY["mission"])
    with pytest.raises(api.InputError, match=r"m.yaml:2:11: .*allow_plugins=True"):
        api.load("m.yaml")
    assert not has_run()


@pytest.mark.parametrize("named_by", ["mission", "robot"])
def test_a_recording_keeps_the_code_and_runs_it_only_when_told_to(named_by):
    write("m.yaml", NAMED_BY[named_by])
    assert trundle("run", "m.yaml", "--record", "r.mcap").returncode == 0 and has_run()
    write("code/pace.py", "PACE = 0.1")
    Path("code/loud.py").unlink()

    refused = trundle("replay", "r.mcap")
    assert refused.returncode == 2
    assert "the recording holds a copy of code/loud.py" in refused.stderr
    assert "nudge" in trundle("why", "r.mcap", "--at", 2.4).stdout
    assert trundle("report", "r.mcap").returncode == 0
    assert not has_run()

    replayed = json.loads(trundle("replay", "r.mcap", "--json", "--allow-plugins").stdout)
    assert (replayed["differing"], has_run()) == (0, True) and replayed["cycles"] > 70


def test_newer_code_can_be_tried_on_a_recording_through_a_parameter():
    write("m.yaml", "robot: rover\nparams: {code: code/loud.py}\nplugins: [$code]\ntree: nudge")
    trundle("run", "m.yaml", "--record", "r.mcap")
    write("slower.py", LOUD.replace("from pace import PACE", "PACE = 0.1"))
    done = trundle("replay", "r.mcap", "--check", "--allow-plugins", "--set", "code=slower.py")
    assert done.returncode == 1 and "cycles differ" in done.stdout


def test_a_sweep_runs_plugins():
    write("m.yaml", NAMED_BY["robot"])
    done = trundle("sweep", "m.yaml", "--seeds", 1, "--jobs", 1)
    assert done.returncode == 0 and has_run(), done.stderr

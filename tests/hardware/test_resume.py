"""Checkpoints, and runs that carry on from them."""

import io
import json
import math
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from drivers.files.problems import InputError
from drivers.robot import Robot
from estimation.geometry.trail_files import read_trail
from executive.mission.checkpoint import fingerprint_of, sealed
from executive.mission.load import load_mission
from executive.mission.mission import Request
from executive.runtime.checkpoint_keeper import CheckpointKeeper
from executive.runtime.run import run_mission
from executive.simulated.plant import SimulatedPlant
from executive.simulated.score import deviations
from tests import scenarios
from tests.hardware.virtual import MAESTRO, World, robot_with
from tests.scenarios import BLIND, CAR, Log, Run, arcs, fault, follow, line, trundle, write_mission

EIGHT = arcs((4 * math.pi, 360), (4 * math.pi, -360))
NO_GNSS = BLIND | {"devices": {n: d for n, d in BLIND["devices"].items() if n != "gnss"}}
STORED = Path(__file__).parent / "stored"


def run_keeping(request, checkpoint):
    mission, trace, log = load_mission(request), io.StringIO(), Log()
    plant = SimulatedPlant(mission, scenarios.DEFAULT_SEED + bool(request.resume), trace)
    result = run_mission(mission, plant, [CheckpointKeeper(checkpoint, mission, pytest.fail), log])
    return Run(result, trace.getvalue(), log)


def in_pieces(folder, tree, stops, **mission):
    """Runs it with an emergency stop at each of these times, resuming after each."""
    presses = [{"at": at, "press": "emergency_stop"} for at in stops]
    request, checkpoint = (
        Request(write_mission(folder, tree, operator=presses, **mission)),
        folder / "c.json",
    )
    runs = [run_keeping(request, checkpoint)]
    runs += [run_keeping(replace(request, resume=str(checkpoint)), checkpoint) for _ in stops]
    assert [run.outcome.code for run in runs] == ["emergency_stop"] * len(stops) + [""]
    assert not checkpoint.exists()
    return runs


def driven(runs):
    return sum(run.figure("distance") for run in runs)


@pytest.mark.seeded
@pytest.mark.parametrize("robot", [BLIND, CAR, NO_GNSS], ids=["skid", "car", "no gnss"])
def test_a_figure_of_eight_is_taken_up_at_its_crossing_and_in_its_second_half(tmp_path, robot):
    runs = in_pieces(
        tmp_path, follow(), [28, 48], robot=robot, trail=EIGHT, site={"start": {"x": 0}}
    )
    assert 8 * math.pi - 1 < driven(runs) < 8 * math.pi + 3
    near = 1 if robot is NO_GNSS else 0.25
    assert deviations(np.array(EIGHT)[:, :2], [run.path() for run in runs]).max() < near


def test_finished_steps_and_rounds_are_not_done_again(tmp_path):
    tree = [
        {"drive": 1},
        {"repeat": {"times": 4, "do": [{"drive": 2}, {"turn": "90 deg"}, {"wait": 3}]}},
    ]
    runs = in_pieces(tmp_path, tree, [7, 12.5, 17.5, 30, 41], robot=BLIND)
    assert driven(runs) == pytest.approx(9, abs=0.6)
    assert math.dist(runs[-1].path()[-1], (1, 0)) < 0.9


def test_a_remedy_is_finished_and_then_the_task_that_failed(tmp_path):
    task = [{"drive": 1}, {"timeout": {"after": 3, "do": {"drive": 2}}}]
    tree = {"recover": {"do": task, "on": {"timeout": {"wait": 10}}}}
    runs = in_pieces(tmp_path, tree, [12], robot=BLIND)
    assert runs[-1].path()[-1, 0] == pytest.approx(3, abs=0.15)
    assert runs[-1].speeds(0, 5).max() == 0


def test_a_recording_goes_on_and_can_be_followed_and_retraced(tmp_path):
    teach = {
        "parallel": [
            {"record_trail": {"to": "taught.csv"}},
            {"drive": {"radius": 3, "turn": "90 deg"}},
        ]
    }
    tree = [teach, "retrace", {"follow_trail": "taught.csv"}]
    runs = in_pieces(tmp_path, tree, [8, 24, 40], robot=BLIND)
    assert read_trail(tmp_path / "taught.csv").length == pytest.approx(1.5 * math.pi, abs=0.3)
    assert driven(runs) == pytest.approx(4.5 * math.pi, abs=1.8)
    assert math.dist(runs[-1].path()[-1], (3, 3)) < 0.4


@pytest.mark.seeded
def test_a_patrol_on_plain_gps_goes_on_to_its_next_point(tmp_path):
    tree, site = {"visit": [[4, 0], [4, 4], [0, 4]]}, {"start": {"x": 0, "y": 0, "heading": 0}}
    runs = in_pieces(tmp_path, tree, [22], robot="rover", site=site)
    assert driven(runs) < 12 and math.dist(runs[-1].path()[-1], (0, 4)) < 1.2


def test_a_failed_mission_carries_on_from_its_failure(tmp_path):
    file = write_mission(
        tmp_path, [{"drive": 1}, {"timeout": {"after": 7, "do": {"drive": 5}}}], BLIND
    )
    checkpoint = tmp_path / "c.json"
    assert run_keeping(Request(file), checkpoint).verdict == ("failure", "timeout")
    run = run_keeping(Request(file, resume=str(checkpoint)), checkpoint)
    assert run.outcome.succeeded and run.path()[-1, 0] == pytest.approx(6, abs=0.2)


@pytest.mark.seeded
@pytest.mark.parametrize("carried", [1, 9])
def test_a_robot_that_was_carried_off_goes_back_and_overlaps_or_says_why_not(tmp_path, carried):
    faults = [fault("press", 10, 2), fault("push", 12, 4, y=carried)]
    world = World(tmp_path, follow(), robot_with(io=MAESTRO), trail=line(9), faults=faults)
    checkpoint, mission = tmp_path / "c.json", world.load()
    first = world.run(mission, [CheckpointKeeper(checkpoint, mission, pytest.fail)])
    assert first.verdict == ("safety_stop", "emergency_stop")
    stopped_at = world.body.x
    world.wait(6)
    assert world.body.x == pytest.approx(stopped_at, abs=0.01)
    run = world.run(world.load(resume=str(checkpoint)))
    if carried > 5:
        assert "the place where it left the trail is 9" in run.outcome.reason
        return
    path = run.path()[run.truth()["t"] > 17]
    assert run.outcome.succeeded
    assert stopped_at - 1 < path[np.abs(path[:, 1]) < 0.1, 0].min() < stopped_at - 0.3


def test_a_resumed_run_waits_for_the_fix_that_it_had(tmp_path):
    faults = [fault("press", 8, 1), fault("float", 9, 15, y=1.2)]
    world = World(tmp_path, follow(), robot_with(io=MAESTRO), trail=line(6), faults=faults)
    checkpoint, mission = tmp_path / "c.json", world.load()
    world.run(mission, [CheckpointKeeper(checkpoint, mission, pytest.fail)])
    run = world.run(world.load(resume=str(checkpoint)))
    assert run.speeds(10, 24).max() < 0.01
    assert run.outcome.succeeded and np.abs(run.path()[:, 1]).max() < 0.1


def test_two_files_that_have_changed_places_are_a_change():
    before = fingerprint_of({"a.csv": b"1", "b.csv": b"2"}, {}, ())
    assert before.keys().isdisjoint(fingerprint_of({"a.csv": b"2", "b.csv": b"1"}, {}, ()))


@pytest.fixture
def interrupted(tmp_path):
    mission = write_mission(tmp_path, follow("$pace"), BLIND, line(9), battery={"lasts": 18})
    Path(mission).write_text(
        Path(mission).read_text().replace(str(tmp_path) + "/", "") + "params: {pace: 0.5}\n"
    )
    done = trundle("run", "mission.yaml", "--json", cwd=tmp_path)
    assert json.loads(done.stdout)["code"] == "battery"
    return Path(json.loads(done.stdout)["files"]["checkpoint"])


def test_after_a_battery_swap_it_resumes_once_and_the_recording_replays(tmp_path, interrupted):
    done = trundle(
        "run", tmp_path / "mission.yaml", "--resume", "--record", tmp_path / "r.mcap", "--json"
    )
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["robots"]["blind"]["distance"] < 5.5
    assert trundle("replay", tmp_path / "r.mcap", "--check").returncode == 0
    again = trundle("run", "mission.yaml", "--resume", cwd=tmp_path)
    assert again.returncode == 2 and "there is no checkpoint" in again.stderr


def test_it_refuses_after_any_change_but_a_port(tmp_path, interrupted):
    def resumed(**more):
        return load_mission(
            Request(str(tmp_path / "mission.yaml"), resume=str(interrupted), **more)
        )

    with pytest.raises(InputError, match="--set pace changed"):
        resumed(overrides=("pace=0.6",))
    for name, old, new in (
        ("trail.csv", "9", "8"),
        ("mission.yaml", "test", "best"),
        ("robot.yaml", "0.42", "0.4"),
    ):
        text = (tmp_path / name).read_text()
        (tmp_path / name).write_text(text.replace(old, new))
        with pytest.raises(InputError, match=f": {name} changed after this checkpoint"):
            resumed()
        (tmp_path / name).write_text(text)
    (tmp_path / "robot.yaml").write_text(
        text.replace("driver: gnss", "driver: gnss\n    port: /dev/x")
    )
    assert resumed().checkpoint


def test_a_checkpoint_that_is_cut_or_newer_is_refused(tmp_path, interrupted):
    whole, request = (
        interrupted.read_text(),
        Request(str(tmp_path / "mission.yaml"), resume=str(interrupted)),
    )
    damaged = [whole[:cut] for cut in range(0, len(whole) - 2, 37)] + [
        "[]",
        whole.replace("follow_trail", "x"),
        whole.replace('"x": ', '"x": 1'),
    ]
    for text in [*damaged, whole.replace('"format": 1', '"format": 2')]:
        interrupted.write_text(text)
        with pytest.raises(InputError, match=r"damaged|its format is 2"):
            load_mission(request)


@pytest.mark.parametrize("change", [{"kind": "wait"}, {"number": 99}])
def test_a_checkpoint_whose_nodes_are_not_the_trees_is_refused(tmp_path, change):
    """As after an upgrade that gave a built-in subtree other parts: no file has changed."""
    saved = json.loads((STORED / "checkpoint-1.json").read_text())
    del saved["digest"]
    saved["nodes"][-1] |= change
    shutil.copytree(STORED, tmp_path, dirs_exist_ok=True)
    (tmp_path / "c.json").write_text(sealed(json.dumps(saved)))
    with pytest.raises(InputError, match=r"c\.json: this checkpoint does not fit the mission's"):
        load_mission(Request(str(tmp_path / "mission.yaml"), resume=str(tmp_path / "c.json")))


def test_moving_a_stereo_pair_is_a_change():
    def fingerprint(height):
        lens = {"width": 640, "height": 480, "fx": 400}
        pair = {"driver": "stereo_camera", "lens": lens, "baseline": 0.1, "mount": {"z": height}}
        robot = Robot.model_validate(BLIND | {"devices": BLIND["devices"] | {"front": pair}})
        return fingerprint_of({}, {Path("r.yaml"): robot}, ())

    assert fingerprint(1.0) == fingerprint(1.0) != fingerprint(1.2)


def test_another_file_is_not_overwritten_with_a_checkpoint(tmp_path):
    (tmp_path / "notes.json").write_text("{}")
    done = trundle("run", "record-trail", "--checkpoint", "notes.json", cwd=tmp_path)
    assert done.returncode == 2 and (tmp_path / "notes.json").read_text() == "{}"


def test_a_checkpoint_of_format_1_resumes(tmp_path):
    shutil.copytree(STORED, tmp_path, dirs_exist_ok=True)
    done = trundle(
        "run",
        "mission.yaml",
        "--resume",
        "--checkpoint",
        "checkpoint-1.json",
        "--json",
        cwd=tmp_path,
    )
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["robots"]["stored"]["distance"] == pytest.approx(6.5, abs=0.6)
    assert read_trail(tmp_path / "taught.csv").length == pytest.approx(4, abs=0.3)

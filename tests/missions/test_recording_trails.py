import math
import signal
import subprocess
import time

import numpy as np
import pytest

from benchmarks.trail_following import dropout, record, repeat
from estimation.geometry.trail_files import read_trail
from executive.runtime import trail_saver
from executive.simulated.score import deviations
from tests.scenarios import BLIND, COMMAND, arcs, fault, follow, line, simulate, write_mission


def recording(*moves, to="taught.csv"):
    return {"parallel": [{"record_trail": {"to": to}}, list(moves)]}


@pytest.mark.parametrize("seed", [0, 1])
def test_forty_metres_recorded_and_followed(tmp_path, seed):
    """`make bench` does this over twenty seeds."""
    taught = record(tmp_path, seed)
    assert repeat(tmp_path, seed, taught)[0] <= 0.10
    assert repeat(tmp_path, seed, taught, dropout(seed + 5))[0] <= 0.20
    assert repeat(tmp_path, seed, taught, speed=2)[0] <= 0.25


@pytest.mark.parametrize("suffix", ["csv", "gpx", "geojson"])
def test_a_recording_holds_height_direction_origin_and_quality(tmp_path, suffix):
    tree = recording({"drive": 3}, {"drive": -1}, to=f"taught.{suffix}")
    site = {"origin": {"lat": -33.9, "lon": 151.2, "alt": 40}}
    start, faults = {"heading": "90 deg"}, [fault("float", 6, 2)]
    run = simulate(
        tmp_path, tree, robot=BLIND, world="hillside", site=site, start=start, faults=faults
    )
    trail, truth = read_trail(tmp_path / f"taught.{suffix}"), run.truth()
    assert (trail.origin.lat, trail.origin.lon, trail.origin.alt) == pytest.approx(
        (-33.9, 151.2, 40), abs=1e-8
    )
    assert len(trail.cusps) == 1
    assert trail.xyz[trail.cusps[0]] == pytest.approx(
        [0, truth["y"].max(), truth["z"].max()], abs=0.12
    )
    assert trail.xy[[0, -1]] == pytest.approx(run.path()[[0, -1]], abs=0.07)
    assert {point.quality for point in trail} == {"rtk", "float"}
    assert np.diff(trail.stations).max() < 0.25


def test_standing_still_adds_no_points(tmp_path):
    faults = [fault("float", 12, 20)]
    simulate(tmp_path, recording({"drive": 1}, {"wait": 30}), robot=BLIND, faults=faults)
    assert len(read_trail(tmp_path / "taught.csv")) <= 7


def test_the_drift_of_a_dropout_is_taken_out_afterwards(tmp_path):
    faults = [fault("freeze", 10, 3.5, device="gnss"), fault("slip", 10, 3.5, amount="15 %")]
    trail = arcs((6, 0), (10, 180), (3, 0))
    run = simulate(tmp_path, recording(follow(1)), robot=BLIND, trail=trail, faults=faults)
    assert run.outcome.succeeded
    assert run.figure("worst_estimate_error") > 0.4
    assert deviations(read_trail(tmp_path / "taught.csv").xy, [run.path()[::3]]).max() < 0.13


def test_an_operator_teaches_a_trail_and_the_same_mission_follows_it(tmp_path):
    operator = [
        {"at": 4, "for": 4, "speed": 0.5},
        {"at": 8, "for": 4, "speed": 0.5, "turn_rate": "20 deg/s"},
        {"at": 14, "press": "finish"},
    ]
    tree = [
        {"record_trail": "taught.gpx"},
        {"follow_trail": {"trail": "taught.gpx", "reverse": True}},
    ]
    run = simulate(tmp_path, tree, robot=BLIND, operator=operator)
    assert run.outcome.succeeded
    assert read_trail(tmp_path / "taught.gpx").length == pytest.approx(4, abs=0.3)
    assert math.hypot(*run.path()[-1]) < 0.1


def test_a_trail_that_is_replaced_is_kept(tmp_path):
    (tmp_path / "taught.csv").write_text("x,y\n0,0\n9,9\n")
    simulate(tmp_path, recording({"wait": 5}), robot=BLIND)
    assert (tmp_path / "taught.csv").read_text() == "x,y\n0,0\n9,9\n"
    simulate(tmp_path, recording({"drive": 1}), robot=BLIND)
    assert (tmp_path / "taught.previous.csv").read_text() == "x,y\n0,0\n9,9\n"


@pytest.mark.parametrize(
    "error", [OSError(28, "No space left on device"), ValueError("No space left in the format")]
)
def test_a_failed_write_fails_the_recording_and_says_so(tmp_path, monkeypatch, error):
    def fail(*arguments):
        raise error

    monkeypatch.setattr(trail_saver, "write_text", fail)
    monkeypatch.setattr(trail_saver, "write_trail", fail)
    run = simulate(tmp_path, recording({"drive": 3}), robot=BLIND)
    assert run.verdict == ("failure", "not_saved")
    assert "No space left" in run.outcome.reason


@pytest.mark.parametrize(
    ("suffix", "number"), [("csv", "KILL"), ("gpx", "KILL"), ("geojson", "KILL"), ("csv", "INT")]
)
def test_a_crash_keeps_what_was_driven(tmp_path, suffix, number):
    taught = tmp_path / f"taught.{suffix}"
    mission = write_mission(tmp_path, recording({"drive": 400}, to=taught.name), robot=BLIND)
    with subprocess.Popen([*COMMAND, "run", mission], stdout=subprocess.DEVNULL) as process:
        while process.poll() is None and not (
            taught.exists() and taught.read_text().count("\n") > 30
        ):
            time.sleep(0.02)
        process.send_signal(getattr(signal, f"SIG{number}"))
    assert process.returncode == (130 if number == "INT" else -9)
    assert 4 < read_trail(taught).length < 390


def test_a_preempted_trail_resumes_where_it_was_left(tmp_path):
    excursion = [{"turn": "90 deg"}, {"drive": 2}]
    rule = {"fallback": [{"condition": "time < 12 s or time > 14 s"}, excursion]}
    trail = [(0, 0), (8, 0), (8, 1.5), (0, 1.5)]  # The excursion ends nearer to the way back.
    run = simulate(tmp_path, {"reactive_sequence": [rule, follow()]}, robot=BLIND, trail=trail)
    assert run.outcome.succeeded
    assert (
        deviations(np.array([(x, 0) for x in np.arange(0, 8, 0.25)]), [run.path()[::3]]).max()
        < 0.12
    )


def test_a_retry_takes_a_lap_up_where_it_timed_out(tmp_path):
    tree = {"retry": {"times": 9, "do": {"timeout": {"after": 15, "do": follow()}}}}
    run = simulate(tmp_path, tree, robot=BLIND, trail=arcs((20, 720)))
    assert run.outcome.succeeded
    assert run.figure("distance") == pytest.approx(20, abs=0.6)


def test_a_retry_adds_to_the_recording_and_a_repeat_keeps_each_round(tmp_path):
    attempt = recording({"timeout": {"after": 5, "do": follow()}})
    simulate(tmp_path, {"retry": {"times": 9, "do": attempt}}, robot=BLIND, trail=line(6))
    assert read_trail(tmp_path / "taught.csv").length == pytest.approx(6, abs=0.15)
    simulate(tmp_path, {"repeat": {"times": 2, "do": recording({"drive": 1})}}, robot=BLIND)
    kept = [
        read_trail(tmp_path / f"taught{name}.csv").xy[-1, 0]
        for name in (".previous", ".previous-2", "")
    ]
    assert kept == pytest.approx([6, 1, 2], abs=0.15)


def test_teaching_stops_at_a_jump_of_the_fix_and_keeps_what_came_before(tmp_path):
    operator, faults = [{"at": 4, "for": 40, "speed": 0.5}], [fault("jump", 8, x=1, y=2)]
    run = simulate(
        tmp_path, {"record_trail": "taught.csv"}, robot=BLIND, operator=operator, faults=faults
    )
    assert run.verdict == ("failure", "no_fix") and "GNSS jumped 2.2" in run.outcome.reason
    assert run.speeds(13.5, 99).max() == 0
    trail = read_trail(tmp_path / "taught.csv")
    assert trail.length == pytest.approx(4, abs=0.4)
    assert deviations(trail.xy, [run.path()]).max() < 0.12


@pytest.mark.parametrize("ending", [["emergency_stop"], ["finish", "resume"]])
def test_what_is_driven_during_a_pause_is_recorded(tmp_path, ending):
    operator = [
        {"at": 4, "for": 2, "speed": 0.5},
        {"at": 7, "press": "pause"},
        {"at": 8, "for": 4, "speed": 0.5},
    ]
    operator += [{"at": 14 + n, "press": press} for n, press in enumerate(ending)]
    run = simulate(tmp_path, {"record_trail": "taught.gpx"}, robot=BLIND, operator=operator)
    assert run.result.duration < 16
    assert read_trail(tmp_path / "taught.gpx").length == pytest.approx(
        run.figure("distance"), abs=0.15
    )

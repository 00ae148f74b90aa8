import csv
import json
import math
from pathlib import Path

import numpy as np
import pytest

from drivers.readings import FixQuality, GnssFix, Imu, Piece, Receipt, Scan, TeamReport, TrailPoint
from executive.mission.bundled import bundled
from executive.recording.encoding import to_json
from executive.recording.reader import Recording
from executive.recording.readings_codec import decode_reading, encode_reading
from executive.recording.replay import replay
from tests.scenarios import BLIND, fault, trundle, write_mission

STORED = Path(__file__).parent / "stored" / "recording-1.mcap"
# The grand tour is replayed by its own test.
SHORT = sorted(bundled("mission").keys() - {"grand-tour", "tag-along"})


@pytest.mark.parametrize("name", [*SHORT, pytest.param("tag-along", marks=pytest.mark.long)])
def test_every_bundled_mission_replays_with_no_differing_command(tmp_path, name):
    run = json.loads(trundle("run", name, "--record", "r.mcap", "--json", cwd=tmp_path).stdout)
    for written in tmp_path.glob("*.csv"):
        written.unlink()
    done = trundle("replay", "r.mcap", "--check", "--json", cwd=tmp_path)
    result = json.loads(done.stdout)
    assert (run["outcome"], done.returncode, result["differing"]) == ("success", 0, 0)
    assert result["cycles"] == pytest.approx(run["duration"] * 30 * len(run["robots"]), abs=1)
    assert [path.name for path in tmp_path.iterdir()] == ["r.mcap"]


def test_the_same_to_the_bit_with_pauses_and_without_the_original_files(blocked_run):
    comparisons = []
    result = replay(Recording(blocked_run / "run.mcap"), watch=comparisons.append)
    assert all(each.recorded == each.replayed for each in comparisons)
    assert sum(each.recorded.moves for each in comparisons) > 200
    assert result.outcomes["tracked"].code == "blocked"


def test_teaching_by_hand_through_faults_replays(tmp_path):
    operator = [
        {"at": 4, "for": 5, "speed": 0.5, "turn_rate": "9 deg/s"},
        {"at": 10, "press": "finish"},
    ]
    faults = [fault("freeze", 6, 1, device="imu"), fault("jump", 12, 2), fault("push", 15)]
    tree = [{"record_trail": "t.gpx"}, {"follow_trail": {"trail": "t.gpx", "reverse": True}}]
    mission = write_mission(tmp_path, tree, robot=BLIND, operator=operator, faults=faults)
    assert trundle("run", mission, "--record", tmp_path / "r.mcap").returncode == 0
    (tmp_path / "t.gpx").unlink()
    assert trundle("replay", tmp_path / "r.mcap", "--check").returncode == 0


def test_another_setting_is_named_at_its_first_cycle(blocked_run, tmp_path):
    arguments = "replay", blocked_run / "run.mcap", "--set", "pace=0.4"
    done = trundle(*arguments, "--check", "-o", tmp_path / "both.csv")
    rows = list(csv.DictReader((tmp_path / "both.csv").read_text().splitlines()))
    first = next(
        n for n, row in enumerate(rows, 1) if row["recorded_speed"] != row["replayed_speed"]
    )
    assert done.returncode == 1
    assert f"cycle {first} of tracked" in done.stdout
    assert max(float(row["replayed_speed"]) for row in rows) == pytest.approx(0.4)
    assert trundle(*arguments).returncode == 0


def test_a_change_of_the_code_is_caught(blocked_run, monkeypatch):
    monkeypatch.setattr("behaviours.avoidance.avoid_obstacles.STAND_OFF", 0.61)
    assert replay(Recording(blocked_run / "run.mcap")).first_difference.t > 7  # Once it brakes.


@pytest.mark.parametrize(
    "reading",
    [
        Imu(1 / 3, (0.1 + 0.2, math.nan, -math.inf), (1e-300, -0.0, 9.81)),
        GnssFix(0.1, 48.123456789012345, -11.0, 5.0, FixQuality.FLOAT, 0.2),
        Scan(2.0, -1.5, 0.01, np.array([1.1, np.nan, np.inf], np.float32)),
        TeamReport(
            1.0,
            "a",
            1.0,
            2.0,
            0.0,
            0.0,
            0.1,
            0.4,
            "failed",
            3,
            4,
            (TrailPoint(1.0, 2.0, 3.0, -1, FixQuality.RTK),),
            (Receipt("b", 2**48 - 1, 7, 2, 5, 2**64 - 2),),
        ),
        Piece(1.0, "a", 3, bytes(range(256))),
    ],
    ids=lambda reading: type(reading).__name__,
)
def test_a_reading_survives_strict_json(reading):
    text = to_json(encode_reading(reading))
    assert repr(decode_reading(json.loads(text, parse_constant=pytest.fail))) == repr(reading)


def test_a_recording_stored_in_format_1_still_opens(tmp_path):
    """Today's code may steer differently, so it is only required to read every cycle."""
    assert json.loads(trundle("replay", STORED, "--json").stdout)["cycles"] == 89
    assert "drive wants to drive" in trundle("why", STORED, "--at", "2.5").stdout
    assert trundle("report", STORED, "-o", tmp_path / "r.html").returncode == 0


def test_a_recording_with_no_cycles_does_not_pass_the_check(tmp_path):
    data = STORED.read_bytes()
    (tmp_path / "r.mcap").write_bytes(data[: data.index(b"zstd")])
    assert trundle("replay", tmp_path / "r.mcap", "--check").returncode == 2


@pytest.mark.parametrize("command", ["replay", "report"])
def test_the_missions_own_files_are_not_overwritten(tmp_path, command):
    (tmp_path / "stored.yaml").write_text("precious")
    assert trundle(command, STORED, "-o", "stored.yaml", cwd=tmp_path).returncode == 2
    assert (tmp_path / "stored.yaml").read_text() == "precious"

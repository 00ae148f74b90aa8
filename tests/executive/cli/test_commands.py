import csv
import json
import os
import pty
import select
import subprocess

import pytest

from drivers.serial.codecs.framing import sentence
from tests.scenarios import BLIND, COMMAND, follow, line, trundle, write_mission


@pytest.mark.parametrize(
    ("tree", "extra", "status", "outcome"),
    [
        ({"drive": 1}, {}, 0, "success"),
        ({"fail": "no"}, {}, 1, "failure"),
        ({"drive": 9}, {"operator": [{"at": 3, "press": "emergency_stop"}]}, 3, "safety_stop"),
    ],
)
def test_json_is_one_object_and_the_exit_status_matches(tmp_path, tree, extra, status, outcome):
    done = trundle("run", write_mission(tmp_path, tree, robot=BLIND, **extra), "--json")
    result = json.loads(done.stdout)
    assert (done.returncode, result["outcome"]) == (status, outcome)
    assert result["reason"] and result["duration"] > 0
    assert 0 < result["cycle_ms"]["p50"] <= result["cycle_ms"]["p99"] <= result["cycle_ms"]["max"]


def test_the_trace_has_a_row_a_cycle_and_is_the_same_in_another_process(tmp_path):
    mission = write_mission(tmp_path, follow(), robot=BLIND | {"name": "=1+1"}, trail=line(1))
    for name in ("a.csv", "b.csv"):
        assert trundle("run", mission, "--seed", 3, "--trace", tmp_path / name).returncode == 0
    rows = list(csv.reader((tmp_path / "a.csv").read_text().splitlines()))
    assert rows[0] == ["t", "robot", "x", "y", "z", "heading", "speed", "cutter"]
    assert rows[30][:2] == ["1.0000", "'=1+1"]
    assert (tmp_path / "a.csv").read_bytes() == (tmp_path / "b.csv").read_bytes()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "bad.yaml", "--trace", "out.csv"], "bad.yaml:3:15: "),
        (["check", "bad.yaml"], "bad.yaml:3:15: "),
        (["run", "folow-leader"], "Did you mean 'follow-leader'"),
        (["run", "follow-leader", "--robot", "none.yaml"], "there is no file none.yaml"),
        (["run", "follow-leader", "--set", "speed"], "expected name=value"),
        (["run", "follow-leader", "--trace", "no/out.csv"], "there is no folder no"),
        (["run", "mission.yaml", "--trace", "trail.csv"], "would overwrite a file that is in use"),
        (["tree", "follow-leader", "-o", "out.png"], "cannot tell the format"),
        (["trail", "convert", "trail.csv", "out.gpx"], "Give --origin"),
        (["trail", "trim", "trail.csv", "trail.csv", "--start", "9"], "nothing would be left"),
        (["trail", "resample", "trail.csv", "out.csv", "--spacing", "0"], "points"),
    ],
)
def test_bad_input_exits_2_with_its_place_and_changes_nothing(tmp_path, arguments, message):
    write_mission(tmp_path, follow(), trail=line(2))
    (tmp_path / "bad.yaml").write_text("robot: tracked\ntree:\n  - [drive: 1,fly]\n")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    done = trundle(*arguments, cwd=tmp_path)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr and "Traceback" not in done.stderr
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_pipe_gets_plain_lines_and_names_stay_text(tmp_path):
    tree = {"name": "[bold]go\x1b[2J", "drive": 6}
    output = trundle("run", write_mission(tmp_path, tree, robot=BLIND)).stdout
    assert "\x1b" not in output
    assert "10.0 s  blind  [bold]go [2J: " in output and "of 6.0 m" in output
    assert "Success after" in output


def test_a_terminal_gets_a_live_view(tmp_path):
    mission, (ours, theirs) = write_mission(tmp_path, {"drive": 20}, robot=BLIND), pty.openpty()
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "120"}
    with subprocess.Popen([*COMMAND, "run", mission], stdout=theirs, env=environment):
        os.close(theirs)
        seen = b""
        while b"Success" not in seen:
            seen += os.read(ours, 65536)
    os.close(ours)
    assert b"progress" in seen and b"cm off" in seen and b"\x1b[" in seen


def test_list_names_only_things_that_check(tmp_path):
    listed = trundle("list").stdout.split("Robots")[0].splitlines()[1:]
    assert len(listed) >= 2
    for name in (entry.split()[0] for entry in listed):
        assert f"{name}: ok" in trundle("check", name, cwd=tmp_path).stdout


def test_tree_shows_structure_and_settings():
    output = trundle("tree", "follow-leader", "--set", "gap=3 m").stdout
    assert "   ├─ follow_leader  leader: leader, gap: 3 m\n" in output


def test_trail_verbs_chain(tmp_path):
    (tmp_path / "a.csv").write_text("x,y\n0,0\n10,0\n")
    for arguments in (
        ["convert", "a.csv", "b.gpx", "--origin", "48.1,11.5"],
        ["trim", "b.gpx", "c.geojson", "--start", "1", "--end", "100 cm"],
        ["reverse", "c.geojson", "d.csv"],
        ["join", "c.geojson", "d.csv", "e.csv"],
        ["resample", "e.csv", "e.csv", "--spacing", "50 cm"],
        ["smooth", "e.csv", "e.csv"],
    ):
        assert trundle("trail", *arguments, cwd=tmp_path).returncode == 0
    info = trundle("trail", "info", "e.csv", cwd=tmp_path).stdout
    assert "16.00 m" in info and "from 1.00, 0.00 to 1.00, 0.00" in info and "48.10000000" in info


def test_a_reader_that_leaves_does_not_change_the_outcome(tmp_path):
    with subprocess.Popen(
        [*COMMAND, "run", write_mission(tmp_path, {"drive": 1})], stdout=subprocess.PIPE
    ) as process:
        process.stdout.close()
    assert process.returncode == 0


def test_decode_prints_fixes_as_a_pipe_gives_them_and_ends_with_its_reader():
    def send(*seconds):
        for second in seconds:
            place = "4806.0000,N,01130.0000,E"
            process.stdin.write(sentence(f"GPGGA,1200{second:02}.00,{place},4,12,1,9,M,0,M,,"))

    command, pipe = [*COMMAND, "decode", "gnss", "/dev/stdin"], subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, bufsize=0) as process:
        send(0, 1)
        assert select.select([process.stdout], [], [], 60)[0]
        assert json.loads(process.stdout.readline())["time"] == "12:00:00.000"
        process.stdout.close()
        send(2)
        assert process.wait(60) == 0

import pytest

from behaviours.votes import Drive, SpeedCap, VetoArcs, fan_of
from executive.recording.explain import explanation
from executive.recording.frames import FrameMaker
from executive.recording.moment import Moment
from executive.runtime.arbiter import Arbiter, Cast
from executive.runtime.cycle import Cycle
from tests.behaviours.trees import SETUP
from tests.scenarios import BLIND, fault, follow, line, trundle, write_mission

FAN = fan_of(SETUP.robot.base)


@pytest.mark.parametrize(
    ("at", "expected"),
    [
        ("0", ["sequence > wait_for_fix", "Nothing votes to move", "stand still"]),
        ("4.5", ["paused", "Nothing is running"]),
        (
            "7 s",
            ["parallel > follow_trail", "passing on the right", "avoid_obstacles wins the vote"],
        ),
        ("0.35 min", ["the way is blocked", "The cap from avoid_obstacles stops the robot"]),
        ("end", ["The run ended here: failure, avoid_obstacles: the way is blocked"]),
    ],
)
def test_why(blocked_run, at, expected):
    output = trundle("why", blocked_run / "run.mcap", "--at", at).stdout
    assert [words for words in expected if words not in output] == [], output


@pytest.mark.parametrize(
    ("at", "message"), [("99", "ends at"), ("-1", "begins at 0"), ("soon", "duration")]
)
def test_a_time_outside_the_recording_is_refused(blocked_run, at, message):
    done = trundle("why", blocked_run / "run.mcap", "--at", at)
    assert done.returncode == 2 and message in done.stderr


def test_a_safety_hold_is_explained(tmp_path):
    faults = [fault("dropout", 5, 2, device="imu")]
    mission = write_mission(tmp_path, follow(), robot=BLIND, trail=line(2), faults=faults)
    trundle("run", mission, "--record", tmp_path / "r.mcap")
    output = trundle("why", tmp_path / "r.mcap", "--at", "6").stdout
    assert "follow_trail wants to drive" in output and "told to stand still" in output
    assert "Safety (stale) holds the robot: readings from the imu are missing" in output


@pytest.mark.parametrize(
    ("other", "expected"),
    [
        (VetoArcs(FAN < 0.4), "b vetoed the arc that was wanted"),
        (VetoArcs(FAN < 9), "b leaves no arc to drive on"),
        (SpeedCap(0.2), "The cap from b sets the speed. The robot is told to drive at 0.20 m/s"),
    ],
)
def test_vetoes_and_caps_are_put_in_words(other, expected):
    ballot = [Cast("a", Drive(0.5)), Cast("b", other)]
    decision = Arbiter(SETUP.robot.base).decide(ballot)
    cycle = Cycle(
        1, [], ballot, decision, None, decision.command, decision.command, None, [], False
    )
    frame = FrameMaker().frame(Moment("r", cycle, {}, "R", {}, [], None))
    assert expected in " ".join(explanation(frame))

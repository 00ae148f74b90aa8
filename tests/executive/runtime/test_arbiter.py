import numpy as np
import pytest

from behaviours.votes import Drive, Pivot, RunCutter, ScoreArcs, SpeedCap, VetoArcs, fan_of
from drivers.command import STOP, Command
from executive.runtime.arbiter import Arbiter, Cast
from tests.behaviours.trees import SETUP

FAN = fan_of(SETUP.robot.base)


def decide(**votes):
    return Arbiter(SETUP.robot.base).decide([Cast(*item) for item in votes.items()])


def test_no_vote_means_no_motion_and_no_cutter():
    assert decide().command == decide(a=SpeedCap(1), b=ScoreArcs(FAN)).command == STOP


@pytest.mark.parametrize("curvature", [0.123456, -7.0])
@pytest.mark.parametrize("other", [SpeedCap(9), ScoreArcs(np.ones(len(FAN))), VetoArcs(FAN > 1)])
def test_an_unopposed_preference_comes_through_exactly(curvature, other):
    decision = decide(a=Drive(0.4321, curvature), b=other)
    assert (decision.command, decision.winner) == (Command(0.4321, curvature), "a")
    assert not decision.vetoed_by and not decision.capped_by


def test_a_veto_moves_the_choice_to_the_nearest_allowed_arc():
    decision = decide(a=Drive(0.5, 0.05), b=VetoArcs(np.abs(FAN) < 0.5))
    assert decision.command.curvature == FAN[FAN >= 0.5].min()
    assert decision.vetoed_by == ("b",)


def test_vetoing_everything_holds_the_robot_but_only_in_that_direction():
    veto = VetoArcs(np.ones(len(FAN), bool))
    assert (decide(a=Drive(0.5), b=veto).command, decide(a=Drive(0.5), b=veto).held_by) == (
        STOP,
        "b",
    )
    assert decide(a=Drive(-0.5), b=veto).command.speed == -0.5


def test_scores_are_weighted_and_summed():
    likes_left = (FAN > 1).astype(float)
    assert decide(a=Drive(0.5), b=ScoreArcs(likes_left, 0.05)).command.curvature == 0
    assert decide(a=Drive(0.5), b=ScoreArcs(likes_left, 1)).command.curvature > 1


def test_the_heavier_preference_wins_and_two_can_outvote_one():
    assert decide(a=Drive(0.5, -1), b=Drive(0.3, 1, weight=2)).command == Command(0.3, 1)
    assert (
        decide(a=Drive(0.5, -1, weight=1.5), b=Drive(0.3, 1), c=Drive(0.3, 1)).command.curvature
        == 1
    )
    assert decide(a=Drive(0.5), b=Pivot(1, weight=2)).command == Command(spin=1)


def test_the_lowest_cap_applies_in_either_direction():
    decision = decide(a=Drive(-1, 0.2), b=SpeedCap(0.6), c=SpeedCap(0.3))
    assert (decision.command, decision.capped_by) == (Command(-0.3, 0.2), "c")
    assert not decide(a=Pivot(1), b=SpeedCap(0)).command.moves


def test_an_assisting_vote_cannot_move_the_robot_alone():
    helper = Drive(0.5, 1, weight=3, assists=True)
    assert not decide(a=helper).command.moves
    assert not decide(a=helper, b=Drive(0)).command.moves
    assert decide(a=helper, b=Drive(0.5)).winner == "a"


def test_the_cutter_runs_only_on_request():
    assert decide(a=Drive(0.5), b=RunCutter()).command.cutter
    assert not decide(a=Drive(0.5)).command.cutter

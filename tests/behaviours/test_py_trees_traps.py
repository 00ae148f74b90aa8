"""Ways in which bare py_trees 2.6 would surprise a robot, each closed."""

import time

import numpy as np
import pytest
from py_trees.blackboard import Blackboard
from py_trees.trees import BehaviourTree
from py_trees.visitors import SnapshotVisitor

from behaviours.blackboard import Board
from drivers.readings import Battery
from estimation.estimates import BATTERY, POSE
from executive.mission.load import load_mission
from executive.mission.mission import Request
from executive.runtime.cycle import Executive
from tests.behaviours.trees import CHARGED, FLAT
from tests.scenarios import BLIND, simulate, write_mission


def blackboard_size():
    return len(Blackboard.storage), len(Blackboard.metadata), len(Blackboard.clients)


def test_two_robots_of_one_name_do_not_share_a_blackboard():
    one, other = Board("rover"), Board("rover")
    one.set(BATTERY, Battery(0, 0.5))
    assert (one.get(BATTERY).level, other.get(BATTERY)) == (0.5, None)
    assert Battery(0, 0.5) in Blackboard.storage.values()
    one.close()
    other.close()


def test_a_run_leaves_nothing_on_the_blackboard(tmp_path):
    before = blackboard_size()
    simulate(tmp_path, {"drive": 0.2}, robot=BLIND)
    assert blackboard_size() == before


def test_an_unset_key_reads_as_none(tree):
    assert tree("wait: 1 s").context.board.get(POSE) is None


@pytest.mark.parametrize("text", ["wait: 5 s", "timeout: {after: 5 s, do: {act: a R}}"])
def test_timers_ignore_wall_time(tree, monkeypatch, text):
    hours = iter(range(0, 10**9, 3600))
    for clock in ("time", "monotonic"):
        monkeypatch.setattr(time, clock, lambda: next(hours))
    statuses = tree(text).tick(6)
    monkeypatch.undo()
    assert statuses[:5] == "RRRRR" and statuses[5] != "R"


PREEMPTING = [
    f"reactive_fallback: [sequence: [condition: {FLAT}, act: new R], act: old R]",
    f"reactive_fallback: [guard: {{while: {FLAT}, do: {{act: new R}}}}, parallel: [act: old R]]",
    f"reactive_sequence: [fallback: [condition: {CHARGED}, act: new R], act: old R]",
]


@pytest.mark.parametrize("text", PREEMPTING)
def test_the_old_leaf_finishes_before_the_new_one_starts(tree, text):
    made = tree(text)
    made.tick()
    made.battery(0)
    made.tick()
    assert made.calls() == "start old, finish old, start new"
    assert made.voters() == ["new"]


JOB = "sequence: [act: a S, act: b RRRS]"
INTERRUPTED_JOBS = [
    f"reactive_fallback: [guard: {{while: {FLAT}, do: {{wait: 99 s}}}}, {JOB}]",
    f"reactive_sequence: [fallback: [condition: {CHARGED}, wait: 1 s], {JOB}]",
    f"reactive_sequence: [wait_until: {CHARGED}, act: a S, act: b RRRS]",
    f"retry: {{times: 9, do: {{guard: {{while: {CHARGED}, do: {{{JOB}}}}}}}}}",
    f"retry: {{times: 9, do: {{reactive_sequence: [condition: {CHARGED}, {JOB}]}}}}",
    f"retry: {{times: 9, do: {{parallel: [condition: {CHARGED}, {JOB}]}}}}",
]


@pytest.mark.parametrize("text", INTERRUPTED_JOBS)
def test_an_interrupted_job_resumes_where_it_was(tree, text):
    made = tree(text)
    made.tick(2)
    made.battery(0)
    made.tick()
    made.battery(1)
    assert made.tick(2) == "RS"
    assert made.calls() == "start a, finish a, start b, finish b, resume b, finish b"


@pytest.mark.parametrize("kind", ["reactive_sequence", "parallel"])
def test_conditions_are_rechecked_and_finished_actions_are_not_rerun(tree, kind):
    made = tree(f"{kind}: [condition: {CHARGED}, act: a S, act: b R]")
    assert made.tick(3) == "RRR"
    made.battery(0)
    assert made.tick() == "F"
    assert made.calls() == "start a, finish a, start b, finish b"


def test_after_an_exception_every_running_leaf_finishes_once(tree):
    made = tree("parallel: [act: a R, act: b X]")
    with pytest.raises(RuntimeError):
        made.tick()
    made.root.shutdown()
    made.root.shutdown()
    assert made.calls() == "start a, start b, finish a, finish b"


def test_a_leaf_that_raises_as_it_finishes_does_not_rob_the_others(tree):
    made = tree("parallel: [act: a R, act: b R]")
    made.tick()
    made.root.nodes[0].finish = lambda: 1 / 0
    with pytest.raises(ZeroDivisionError):
        made.root.shutdown()
    assert made.calls().endswith("finish b")


def test_a_finished_leaf_is_not_finished_again_by_its_parent(tree):
    made = tree("sequence: [act: a S, act: b R]")
    made.tick()
    made.root.stop()
    made.root.reset()
    assert made.calls() == "start a, finish a, start b, finish b"


def test_a_leaf_that_returns_none_is_an_error_and_not_a_success(tree):
    with pytest.raises(TypeError, match="a returned None"):
        tree("retry: {times: 2, do: {act: a N}}").tick()


def test_a_guard_takes_a_numpy_bool(tree):
    made = tree(f"guard: {{while: {CHARGED}, do: {{act: a R}}}}")
    made.battery(np.float64(0.9))
    assert made.tick() == "R"
    made.battery(np.float64(0.1))
    assert made.tick() == "F"


def test_repeating_no_times_runs_nothing(tree):
    assert tree("repeat: {times: 0, do: {act: a X}}").tick() == "S"


def test_a_race_survives_a_failure(tree):
    assert tree("race: [act: a F, act: b RS]").tick(2) == "RS"


def test_a_finished_root_is_not_restarted(tmp_path, scripted):
    mission = load_mission(Request(write_mission(tmp_path, {"act": "a S"}, robot=BLIND)))
    executive = Executive(mission, "blind")
    notices = [notice for n in range(1, 5) for notice in executive.cycle(n / 30, []).notices]
    executive.close()
    assert notices == ["start a", "finish a"]


def test_py_trees_own_visitors_work_on_these_trees(tree):
    made, visitor = tree("sequence: [act: a S, act: b R, act: c R]"), SnapshotVisitor()
    runner = BehaviourTree(made.root)
    runner.add_visitor(visitor)
    runner.tick()
    assert len(visitor.visited) == 3
    assert runner.tip().name == "b"

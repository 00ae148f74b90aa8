import pytest

from behaviours.registry import NODES
from tests.behaviours.trees import CHARGED, FLAT, Scripted

TICK_BY_TICK = [
    ("sequence: [act: a RS, act: b RS]", "RRS"),
    ("sequence: [act: a RF, act: b S]", "RF"),
    ("fallback: [act: a RF, act: b RS]", "RRS"),
    ("fallback: [act: a F, act: b RF]", "RF"),
    ("fallback: [act: a S, act: b X]", "S"),
    ("parallel: [act: a S, act: b RRS]", "RRS"),
    ("parallel: [act: a R, act: b RF]", "RF"),
    (f"parallel: [condition: {CHARGED}, act: b RS]", "RS"),
    (f"parallel: [condition: {CHARGED}]", "S"),
    ("race: [act: a R, act: b RS]", "RS"),
    ("race: [act: a F, act: b RRF]", "RRF"),
    (f"if: {{condition: {CHARGED}, then: {{act: a RS}}, else: {{act: b X}}}}", "RS"),
    (f"if: {{condition: {FLAT}, then: {{act: a X}}, else: {{act: b RF}}}}", "RF"),
    (f"if: {{condition: {FLAT}, then: {{act: a X}}}}", "S"),
    (f"guard: {{while: {FLAT}, do: {{act: a X}}}}", "F"),
    ("retry: {times: 3, do: {act: a F F S}}", "RRS"),
    ("retry: {times: 2, do: {act: a F F S}}", "RF"),
    ("retry: {times: 2, pause: 3 s, do: {act: a F S}}", "RRRS"),
    ("repeat: {times: 2, do: {act: a RS}}", "RRRS"),
    ("repeat: {times: 3, do: {act: a S F}}", "RF"),
    ("repeat: {act: a S}", "RRRRRR"),
    ("repeat: {times: forever, do: {act: a S}}", "RRRRRR"),
    ("timeout: {after: 2 s, do: {act: a R}}", "RRF"),
    ("timeout: {after: 2 s, do: {act: a RS}}", "RS"),
    ("retry: {times: 2, do: {timeout: {after: 2 s, do: {wait: 3 s}}}}", "RRRRRF"),
    ("wait: 2 s", "RRS"),
    ("wait: 0", "S"),
    ("wait_until: time >= 3 s", "RRS"),
    (f"wait_until: {{condition: {FLAT}, timeout: 2 s}}", "RRF"),
    ("invert: {act: a RS}", "RF"),
    ("invert: {do: {act: a RF}}", "RS"),
    ("fail: no way", "F"),
    ("for_each: {item: t, in: [1 s, 2 s], do: {wait: $t}}", "RRRS"),
    ("recover: {do: {act: a F S}, on: {scripted: {act: b RS}}}", "RRS"),
    ("recover: {do: {act: a F}, on: {any: {act: b S}}, times: 2}", "RRF"),
    ("recover: {do: {act: a F}, on: {any: {act: b RS}}, then: finish}", "RS"),
    ("recover: {do: [act: a F, fail: {code: other}], on: {other: {act: b X}}}", "F"),
]


@pytest.mark.parametrize(("text", "statuses"), TICK_BY_TICK)
def test_status_tick_by_tick(tree, text, statuses):
    assert tree(text).tick(len(statuses)) == statuses


def test_a_failure_reaches_the_root_with_its_code_and_reason(tree):
    made = tree("sequence: [parallel: [fail: {reason: the gate is shut, code: gate}]]")
    made.tick()
    assert (made.root.failure.code, made.root.failure.reason) == ("gate", "the gate is shut")


def test_recovery_carries_on_from_the_step_that_failed(tree):
    made = tree(
        "recover: {do: [act: a S, parallel: [act: b RRS, act: c F S]], on: {any: {act: r S}}}"
    )
    assert made.tick(3) == "RRS"
    calls = made.calls()
    assert calls.count("start a") == calls.count("start b") == 1
    assert "resume b" in calls


def test_a_retry_starts_over(tree):
    made = tree("retry: {times: 2, do: [act: a S, act: b F S]}")
    assert made.tick(2) == "RS"
    assert made.calls().count("start a") == 2


def test_the_losers_of_a_race_lose_their_votes_and_their_places(tree):
    made = tree("repeat: {race: [act: a R, act: b RS]}")
    made.tick(2)
    assert made.voters() == []
    made.calls()
    made.tick()
    assert made.calls() == "start a, start b"


def test_a_reactive_if_switches_and_comes_back(tree):
    made = tree(
        f"if: {{condition: {CHARGED}, reactive: yes, then: {{act: a R}}, else: {{act: b R}}}}"
    )
    for level in (1, 0, 1):
        made.battery(level)
        made.tick()
    assert made.calls() == "start a, finish a, start b, finish b, resume a"


def test_a_plain_if_decides_once(tree):
    made = tree(f"if: {{condition: {CHARGED}, then: {{act: a R}}, else: {{act: b R}}}}")
    made.tick()
    made.battery(0)
    made.tick()
    assert made.voters() == ["a"]


def test_a_condition_waits_for_its_estimate_and_then_gives_up(tree):
    for text in ("condition: pose.x > 0", "guard: {while: pose.x > 0, do: {act: a X}}"):
        made = tree(text)
        assert made.tick(62) == "R" * 61 + "F"
        assert made.root.failure.code == "no_estimate"


def test_an_interrupted_wait_goes_on_from_where_it_was(tree):
    made = tree(f"reactive_sequence: [wait_until: {CHARGED}, wait: 4 s]")
    made.tick(2)
    made.battery(0)
    assert made.tick(10) == "R" * 10
    made.battery(1)
    assert made.tick(3) == "RRS"


def test_a_reactive_fallback_does_not_rerun_an_action_that_failed(tree):
    made = tree("reactive_fallback: [act: a F, act: b R]")
    made.tick(5)
    assert made.calls() == "start a, finish a, start b"


@pytest.mark.parametrize(
    "first",
    [
        f"[act: a S, condition: {FLAT}]",
        f"[condition: {CHARGED}, act: a S, condition: {FLAT}]",
        f"fallback: [act: a F, condition: {FLAT}]",
        f"timeout: {{after: 9, do: [act: a S, guard: {{while: {FLAT}, do: stop}}]}}",
    ],
)
def test_a_reactive_fallback_does_not_rerun_an_action_that_led_up_to_a_condition(tree, first):
    made = tree(f"reactive_fallback: [{first}, act: b RRS]")
    assert made.tick(3) == "RRS"
    assert made.calls().count("start a") == 1


def test_a_guard_can_be_told_not_to_resume(tree):
    made = tree(
        f"retry: {{times: 9, do: {{guard: {{while: {CHARGED}, resume: no, do: {{act: a R}}}}}}}}"
    )
    for level in (1, 0, 1):
        made.battery(level)
        made.tick()
    assert made.calls() == "start a, finish a, start a"


def test_a_parallel_of_conditions_is_rechecked(tree):
    made = tree(
        f"reactive_sequence: [parallel: [condition: {CHARGED}, condition: time > 0], act: a R]"
    )
    made.tick(2)
    made.battery(0)
    assert made.tick() == "F"


@pytest.mark.parametrize(
    ("beside", "statuses"),
    [
        ("[act: b RRRS, watch: c R]", "RRRS"),
        (f"if: {{condition: {CHARGED}, then: {{watch: c R}}, else: stop}}", "RS"),
        (f"if: {{condition: {FLAT}, then: {{watch: c R}}, else: {{act: b RRS}}}}", "RRS"),
        ("parallel: [act: b RRS, watch: c R]", "RRS"),
    ],
)
def test_a_parallel_does_not_wait_for_a_branch_with_only_a_constraint_left(
    tree, monkeypatch, beside, statuses
):
    monkeypatch.setitem(NODES, "watch", type("Watch", (Scripted,), {"constrains": True}))
    assert tree(f"parallel: [act: a RS, {beside}]").tick(len(statuses)) == statuses

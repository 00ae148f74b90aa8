"""Reversing a trailer, against the simulator's truth."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest

from drivers.files.problems import InputError
from drivers.simulation.sensors.switches import SimulatedSwitches
from tests.hardware.test_resume import in_pieces
from tests.hardware.virtual import World
from tests.scenarios import BLIND, arcs, fault, line, run_file
from tests.towing import (
    BEACONS,
    BEND,
    BUNDLED,
    POTENTIOMETER,
    TUG,
    backing,
    end_error,
    tow,
    trailer_errors,
    trailer_path,
    troubled_run,
    tug_with,
)

WITH_POTENTIOMETER = tug_with(trailer={"reflectors": []}, servos=POTENTIOMETER)
CAR = tug_with({"kind": "ackermann", "min_turn_radius": 1.2}, {"drawbar": 1.0})
FOLD = math.radians(70)


def points(*pieces, spacing=0.2):
    return [point[:2] for point in arcs(*pieces, spacing=spacing)]


def rms(errors):
    return math.sqrt(np.mean(errors**2))


@pytest.mark.seeded
def test_the_bundled_rectangle():
    run = run_file("reverse-trailer")
    trail = np.loadtxt(BUNDLED / "trails" / "rounded-rectangle.csv", delimiter=",", skiprows=1)
    assert run.outcome.succeeded and not run.told("pulling")
    assert rms(trailer_errors(run, trail)) < 0.02 and end_error(run, trail) < 0.05
    assert run.figure("distance") == pytest.approx(30.6, abs=0.3)
    assert run.figure("end_error") == pytest.approx(end_error(run, trail), abs=1e-3)


@pytest.mark.seeded
@pytest.mark.parametrize(
    ("robot", "trail"),
    [
        (WITH_POTENTIOMETER, BEND),
        (tug_with(trailer={"hitch": 0}), BEND),
        (CAR, points((2, 0), (4.7, 90), (3, 0))),
        (TUG, points((1.5, 0), (1.5, 70), (1.5, -70), (2, 0))),
        (TUG, points((1.5, 0), (1.45, 90), (2, 0), spacing=0.1)),
    ],
    ids=["potentiometer", "hitch on the axle", "car", "s-bend", "tightest"],
)
def test_other_tugs_and_trails(tmp_path, robot, trail):
    run = tow(tmp_path, robot=robot, trail=trail)
    assert run.outcome.succeeded
    assert rms(trailer_errors(run, trail)) < 0.02 and end_error(run, trail) < 0.05


@pytest.mark.seeded
@pytest.mark.parametrize(
    "push",
    [
        fault("push", 7, device="trailer", y=0.2),
        fault("push", 12, device="trailer", x=0.2),
        fault("push", 12, device="trailer", x=-0.2),
        fault("push", 7, y=-0.2),
    ],
    ids=["straight", "out of a bend", "into a bend", "the tug"],
)
def test_it_recovers_from_a_push_of_20_cm(tmp_path, push):
    trail = points((2, 0), (2.4, 90), (4, 0))
    run = tow(tmp_path, trail=trail, faults=[push])
    errors = trailer_errors(run, trail)
    assert run.outcome.succeeded and run.figure("worst_hitch") < FOLD
    assert 0.05 < errors.max() < 0.6 and errors[-60:].max() < 0.05


@pytest.mark.seeded
@pytest.mark.parametrize(("at", "lasting"), [(0, 10), (10, 0.5), (10, 70)])
def test_it_waits_for_hidden_reflectors_however_long(tmp_path, at, lasting):
    run = tow(tmp_path, faults=[fault("dropout", at, lasting, device="trailer")])
    assert run.outcome.succeeded and trailer_errors(run, BEND).max() < 0.05
    assert lasting < 3 or run.speeds(at + 2.5, at + lasting).max() < 0.01


def test_a_trailer_that_is_moved_while_hidden_is_found_again(tmp_path):
    faults = [fault("dropout", 6, 6, device="trailer"), fault("push", 9, device="trailer", y=0.3)]
    run = tow(tmp_path, faults=faults)
    assert run.outcome.succeeded and end_error(run, BEND) < 0.05


@pytest.mark.parametrize(
    "seed",
    [111, 173],
    ids=["one reflector is pushed to the other's place", "a beacon is behind one"],
)
def test_the_reflectors_are_found_again_when(tmp_path, seed):
    assert troubled_run(tmp_path, seed)[0] == "success"


def test_a_frozen_potentiometer_stops_it_in_time(tmp_path):
    frozen = [fault("freeze", 7, 10, device="servos")]
    run = tow(tmp_path, robot=WITH_POTENTIOMETER, faults=frozen)
    assert run.told("potentiometer does not turn") and run.speeds(13, 17).max() < 0.01
    assert run.outcome.succeeded and trailer_errors(run, BEND).max() < 0.1


def test_a_loose_potentiometer_is_noticed_through_its_noise(tmp_path, monkeypatch):
    measure, held = SimulatedSwitches.measure, []

    def slipping(self, t, dt):
        reading = measure(self, t, dt)
        held.extend([reading.hitch] * (t > 10 and not held))
        jitter = round(self.random.gauss(0, 0.5)) * math.radians(270 / 1023)
        return replace(reading, hitch=held[0] + jitter) if held else reading

    monkeypatch.setattr(SimulatedSwitches, "measure", slipping)
    run = tow(tmp_path, robot=WITH_POTENTIOMETER, time_limit=30)
    assert run.told("potentiometer does not turn") and run.speeds(20, 30).max() < 0.01
    assert run.figure("worst_hitch") < math.radians(55)


def test_past_the_end_it_pulls_forward_and_backs_in(tmp_path):
    run = tow(tmp_path, trail=line(3), start={"x": 4.2, "heading": "180 deg"})
    assert run.outcome.succeeded and run.told("past the end") and end_error(run, line(3)) < 0.05


def test_on_a_float_fix_it_waits_short_of_the_end(tmp_path):
    robot = BLIND | {"trailer": WITH_POTENTIOMETER["trailer"]}
    robot["devices"] = robot["devices"] | {"pot": {"driver": "maestro", **POTENTIOMETER}}
    faults = [fault("float", 5, 25, y=0.2)]
    run = tow(tmp_path, trail=line(8), robot=robot, site={"beacons": None}, faults=faults)
    assert run.outcome.succeeded and run.result.duration > 30 and end_error(run, line(8)) < 0.1


def test_two_beacons_astern_are_not_taken_for_the_reflectors(tmp_path):
    """From the start they are 23° apart, just as the reflectors are."""
    (tmp_path / "astern.csv").write_text("x,y\n7.56,4.2\n4.87,7.54\n-9,-4\n-7.5,10\n3,-8\n")
    run = tow(tmp_path, site={"beacons": "astern.csv"})
    assert run.outcome.succeeded and trailer_errors(run, BEND).max() < 0.06


@pytest.mark.seeded
@pytest.mark.parametrize(
    "start",
    [{"hitch": "-63 deg"}, {"start": {"x": 0.5, "y": 0.6, "heading": "170 deg"}}],
    ids=["folded", "off the trail"],
)
def test_it_pulls_forward_to_straighten_and_tries_again(tmp_path, start):
    run = tow(tmp_path, **start)
    assert run.told("pulling forward") and run.truth()["speed"].max() > 0.2
    assert run.outcome.succeeded and end_error(run, BEND) < 0.05


def test_with_no_tries_it_says_why_it_gives_up(tmp_path):
    run = tow(tmp_path, backing(tries=0), hitch="63 deg")
    assert run.verdict == ("failure", "jack_knife") and "hitch is at 6" in run.outcome.reason


@pytest.mark.parametrize(
    ("start", "words"),
    [
        ({"heading": 0}, "heading must be -?180°"),
        ({"y": -3, "heading": "180 deg"}, "is 3.0 m from"),
    ],
)
def test_a_trailer_that_is_not_at_its_trail_does_not_move(tmp_path, start, words):
    run = tow(tmp_path, start=start)
    assert run.outcome.code == "off_trail" and re.search(words, run.outcome.reason)
    assert run.speeds(0, 99).max() == 0


OUT = [{"drive": 2}, {"drive": {"radius": 1.5, "turn": "90 deg"}}, {"drive": 1.5}]


@pytest.mark.seeded
def test_it_backs_along_the_way_that_it_came(tmp_path):
    run = tow(tmp_path, [*OUT, "reverse_trailer"], start={"x": -1, "y": 1})
    path, turn = trailer_path(run), np.argmax(run.truth()["speed"] < -0.05)
    assert run.outcome.succeeded and trailer_errors(run, path[:turn:5])[turn:].max() < 0.05
    assert math.dist(path[-1], (-1, 1)) < 0.06


def test_it_backs_a_distance_and_then_the_rest(tmp_path):
    tree = ["wait_for_fix", {"drive": 3}, {"reverse_trailer": {"distance": 1}}, {"wait": 1}]
    run = tow(tmp_path, [*tree, "reverse_trailer"], start={"x": 0})
    waiting = np.searchsorted(run.truth()["t"], run.told("wait is running")[0].t)
    assert trailer_path(run)[waiting, 0] == pytest.approx(2, abs=0.1)
    assert run.outcome.succeeded and abs(trailer_path(run)[-1, 0]) < 0.05


def test_with_no_way_behind_it_there_is_nothing_to_back_along(tmp_path):
    assert tow(tmp_path, "reverse_trailer").verdict == ("failure", "no_trail")


@pytest.mark.parametrize(
    ("tree", "stop", "end"), [(backing(), 10, BEND[-1]), ([*OUT, "reverse_trailer"], 26, (-0.9, 0))]
)
def test_it_is_taken_up_after_a_restart(tmp_path, tree, stop, end):
    runs = in_pieces(tmp_path, tree, [stop], robot=TUG, trail=BEND, site={"beacons": BEACONS})
    assert runs[0].truth()["speed"][-30] < 0
    assert math.dist(trailer_path(runs[-1])[-1], end) < 0.07


@pytest.mark.parametrize(
    ("trail", "words"),
    [
        (points((2, 0), (0.94, 90), (2, 0), spacing=0.1), r"2.\d m along, at 2.*is 0.60 m.*0.87 m"),
        ([(0, 0), (3, 0), (3, 3)], "3.0 m along, at 3.00, 0.00"),
        ([(0, 0), (3, 0), (1, 0)], "(2.9|3.0) m along"),
    ],
    ids=["bend", "corner", "there and back"],
)
def test_a_trail_that_is_too_tight_is_refused_with_the_place_and_radius(tmp_path, trail, words):
    with pytest.raises(InputError, match=rf"mission.yaml:\d+.*too tight to reverse {words}"):
        tow(tmp_path, trail=trail)


@pytest.mark.parametrize(
    ("mission", "words"),
    [
        ({"robot": "tracked"}, "tracked has no trailer"),
        ({"robot": tug_with(trailer={"reflectors": []})}, "nothing measures the hitch"),
        ({"robot": tug_with(trailer={"reflectors": [{"y": 0}]})}, "two reflectors, or none"),
        ({"robot": tug_with(trailer={"length": 2})}, "reaches past its hitch"),
        ({"hitch": "80 deg"}, "jack-knifes at 70°"),
        ({"faults": [fault("freeze", 1, device="trailer")]}, "a push, or a dropout"),
        ({"tree": backing(distance=2)}, "a trail, or a distance"),
    ],
)
def test_mistakes_are_refused(tmp_path, mission, words):
    with pytest.raises(InputError, match=words):
        tow(tmp_path, **mission)


@pytest.mark.parametrize("speed", [-0.8, 0.8])
def test_no_hand_on_the_stick_can_jack_knife_it(tmp_path, speed):
    stick = [{"at": 4, "for": 10, "speed": speed, "turn_rate": "90 deg/s"}]
    run = tow(tmp_path, {"wait": 15}, operator=stick, start={"x": 0, "y": 3})
    assert run.outcome.succeeded and math.radians(50) < run.figure("worst_hitch") < FOLD
    assert bool(run.told("would jack-knife")) == (speed < 0)


def test_without_the_safety_rule_it_would(tmp_path, monkeypatch):
    monkeypatch.setattr("executive.runtime.safety.hitch.HitchAngle.check", lambda *_: None)
    run = tow(tmp_path, {"drive": -6}, hitch="10 deg", start={"x": 3, "y": 3})
    assert run.verdict == ("failure", "jack_knife")


def test_the_fence_stops_the_trailer_and_not_only_the_tug(tmp_path):
    (tmp_path / "fence.csv").write_text("x,y\n-4,-3\n2,-3\n2,3\n-4,3\n")
    robot = TUG | {"safety": {"patience": 5}}
    run = tow(tmp_path, trail=line(4), robot=robot, site={"fence": "fence.csv"})
    assert run.verdict == ("safety_stop", "fence") and 1.4 < trailer_path(run)[:, 0].max() < 1.7


def test_through_the_serial_drivers(tmp_path):
    robot = TUG | {"name": "rig"}
    run = World(tmp_path, backing(), robot, trail=BEND, site={"beacons": BEACONS}).run()
    assert run.outcome.succeeded and trailer_errors(run, BEND).max() < 0.05

import inspect
import math
import re
from operator import attrgetter

import pytest

from executive import api
from executive.api import Stub
from tests.conftest import ROOT

# All of this is promised to users. Add to it with care, and take nothing away.
SIGNATURES = {
    "load": "mission robot params stubs allow_plugins",
    "loads": "text robot params stubs allow_plugins",
    "Mission.run": "self seed time_limit",
    "Stub": "after fails",
    "Run": "outcome code reason duration robots started events trace",
    "Leaf.step": "self",
    "Leaf.start": "self",
    "Leaf.resume": "self",
    "Leaf.finish": "self",
    "Leaf.progress": "self",
    "Leaf.take_up": "self progress",
    "Leaf.vote": "self vote",
    "Leaf.say": "self notice",
    "Leaf.fail": "self code reason",
    "Leaf.possible_statuses": "settings",
    "Leaf.saves": "settings",
    "Leaf.loads": "settings",
    "Reads": "key",
    "Drive": "speed curvature",
    "Pivot": "turn_rate",
    "SpeedCap": "speed",
    "RunCutter": "",
    "Key": "name kind",
    "Ticker.update": "self now readings estimates",
    "Readings.of": "self kind",
    "Estimates.get": "self key",
    "Estimates.set": "self key value",
    "Driver.hear": "self data now",
    "Driver.lines": "self data",
    "Driver.write": "self data",
    "Driver.restart": "self now",
    "Driver.act": "self now command",
    "Driver.close": "self",
    "Driver.stand_in": "settings now",
    "Wheels": "t left right",
    "Imu": "t gyro acceleration",
    "Compass": "t heading roll pitch",
    "GnssFix": "t lat lon alt quality accuracy",
    "Scan": "t first_angle step ranges",
    "Bearing": "t bearing",
    "Battery": "t level",
    "Switches": "t emergency_stop bumper",
    "Measurement": "t sensor value",
}
ATTRIBUTES = """
    Leaf.Settings Leaf.failure_codes Leaf.moves Leaf.cuts Leaf.constrains
    Leaf.climbs Leaf.follows_person Leaf.statuses Status.FAILURE Ticker.needs Ticker.sensors
    Driver.Settings Driver.sensors Driver.bauds Driver.keys Command.speed Command.turn_rate
    Command.cutter Status.RUNNING Status.SUCCESS FixQuality.RTK InputError Settings
    Angle Duration Fraction Length Number Offset Speed TurnRate
    ATTITUDE BATTERY HITCH MOTION OBSTACLES ODOMETRY POSE TRACTION
"""


def test_the_surface_is_as_promised_and_all_of_it_is_documented():
    promised = [*SIGNATURES, *ATTRIBUTES.split()]
    assert set(api.__all__) == {name.partition(".")[0] for name in promised}
    found = {name: attrgetter(name)(api) for name in promised}
    for name, arguments in SIGNATURES.items():
        parameters = list(inspect.signature(found[name]).parameters.values())
        count = len(arguments.split())
        assert [p.name for p in parameters[:count]] == arguments.split(), name
        assert all(p.default is not p.empty for p in parameters[count:]), name
    manual = "".join((ROOT / "docs" / page).read_text() for page in ("python.md", "plugins.md"))
    assert [name for name in api.__all__ if not re.search(rf"[`.]{name}\b", manual)] == []


def run(tree, **stubs):
    return api.loads(f"robot: rover\ntree: {tree}", stubs=stubs).run()


def test_runs_are_fresh_and_depend_only_on_the_seed():
    mission = api.loads(
        "robot: rover\ntree: [a, {drive: 0.3}]", stubs={"a": [Stub(), Stub(fails="x")]}
    )
    first, other, again = (mission.run(seed=seed) for seed in (1, 2, 1))
    assert first == again and first.trace != other.trace
    assert first.robots["rover"]["distance"] == pytest.approx(0.3, abs=0.03)


def test_a_bundled_mission_takes_a_robot_params_and_a_time_limit(tmp_path):
    (tmp_path / "t.csv").write_text("x,y\n7,8\n9,8\n")
    params = {"trail": tmp_path / "t.csv", "gap": "150 cm", "speed": 0.4}
    done = api.load("follow-leader", robot="rover", params=params).run(time_limit=0.5)
    assert (done.outcome, done.code, done.duration) == ("failure", "time_limit", 0.5)
    assert [(row["robot"], row["x"]) for row in done.trace[:2]] == [
        ("leader", 7),
        ("follower", 5.5),
    ]
    assert done.started == ["leader.wait_for_fix", "follower.wait_for_fix"]


def test_params_can_be_lists_mappings_and_flags():
    text = "robot: rover\nparams: {t: stop, f: false}\ntree: {if: {condition: $f, then: $t}}"
    params = {"t": [{"wait": 0.1}, {"fail": {"code": "é"}}], "f": True}
    assert api.loads(text, params=params).run().code == "é"


def test_mistakes_are_raised_with_their_places():
    with pytest.raises(api.InputError, match=r"<text>:2:14: by: '90' needs a unit"):
        api.loads("robot: rover\ntree: {turn: 90}")


def test_a_stub_takes_its_time_and_its_code_reaches_recover():
    tree = "{recover: {do: {drive: 9}, on: {off_trail: {beep: {pitch: high}}}}}"
    done = run(tree, drive=[Stub(after=1, fails="off_trail"), Stub(after=2)], beep=Stub())
    assert (done.outcome, done.started) == ("success", ["drive", "beep", "drive"])
    assert done.duration == pytest.approx(3, abs=0.11) and done.robots["rover"]["distance"] == 0


def test_a_label_outranks_a_kind_and_replaces_a_whole_branch():
    tree = "[{turn: 9 deg}, {name: lap, sequence: [{drive: 9}, stop]}, {name: last, turn: 9 deg}]"
    done = run(tree, turn=Stub(), lap=Stub(), last=Stub(fails="failed"))
    assert (done.started, done.code) == (["turn", "lap", "last"], "failed")


def test_a_stubbed_constraint_is_not_waited_for_and_a_stubbed_condition_is_retested():
    ever = Stub(after=math.inf)
    assert run("{parallel: [{wait: 0.1}, avoid_obstacles]}", avoid_obstacles=ever).duration < 1
    script = [Stub(), Stub(), Stub(fails="condition")]
    done = run("{reactive_sequence: [{condition: true}, job]}", condition=script, job=ever)
    assert (done.code, done.duration, done.started) == ("condition", 0.1, ["job"])


@pytest.mark.parametrize(
    ("tree", "stubs", "message"),
    [
        ("{drive: 1}", {"driev": Stub()}, "the tree has no 'driev'. Did you mean 'drive'"),
        ("{drive: 1}", {"drive": Stub(fails="of_trail")}, "Did you mean 'off_trail'"),
        ("{drive: {sped: 1}}", {"drive": Stub()}, "'sped' is not a key here"),
    ],
)
def test_a_stub_does_not_hide_a_mistake(tree, stubs, message):
    with pytest.raises(api.InputError, match=message):
        run(tree, **stubs)


def test_stubs_of_the_wrong_kind_are_refused():
    for stub in ("success", [], [Stub(), None]):
        with pytest.raises(TypeError, match="must be a Stub"):
            run("stop", stop=stub)
    for arguments in ({"after": -1}, {"after": "2 s"}, {"after": math.nan}, {"fails": True}):
        with pytest.raises(ValueError, match=next(iter(arguments))):
            Stub(**arguments)


@pytest.mark.parametrize(
    ("tree", "message"),
    [
        ("{parallel: [{drive: 1 m}, {turn: 30 deg}]}", "turn can steer while drive"),
        ("{record_trail: {to: nowhere/t.csv}}", "nowhere"),
    ],
)
def test_text_is_checked_as_a_file_is(tree, message):
    with pytest.raises(api.InputError, match=message):
        api.loads(f"robot: rover\ntree: {tree}")


@pytest.mark.parametrize("limit", [0, -1, math.nan, "10 s"])
def test_a_time_limit_that_is_no_time_is_refused(limit):
    with pytest.raises(ValueError, match="time_limit is a number of seconds"):
        api.loads("robot: rover\ntree: stop").run(time_limit=limit)

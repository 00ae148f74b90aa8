"""A plug-in that goes wrong on the move stops the robot, and the user is shown its line."""

import csv
import json
from pathlib import Path

import pytest

from executive import api
from tests.in_process import trundle, write

PLUGIN = """
    import json, sys
    from executive import api
    def mishap(now):
        if now > 3:
            MISHAP
    class Dash(api.Leaf):
        moves = True
        def step(self):
            self.vote(api.Drive(0.5))
            if self.name == "step": mishap(self.context.clock.now)
            return api.Status.RUNNING
        def progress(self):
            if self.name == "progress": mishap(self.context.clock.now)
            return {}
    class Watch(api.Ticker):
        provides = api.Key("watch", api.Battery)
        def update(self, now, readings, estimates):
            mishap(now)
"""
TREES = {
    "step": "{dash: , name: step}",
    "a plug-in": "{dash: , name: progress}",
    "Watch": "{race: [dash, {wait_until: watch.level > 1}]}",
}


@pytest.mark.parametrize("culprit", TREES)
@pytest.mark.parametrize(
    ("mishap", "error"), [("json.loads('')", "JSONDecodeError"), ("sys.exit(0)", "SystemExit")]
)
def test_it_is_a_safety_stop_that_names_the_line(culprit, mishap, error):
    write("p.py", PLUGIN.replace("MISHAP", mishap))
    write("m.yaml", f"robot: rover\nplugins: [p.py]\ntree: {TREES[culprit]}")
    done = trundle("run", "m.yaml", "--json", "--trace", "t.csv", "--checkpoint", "c.json")
    result = json.loads(done.stdout)
    assert (done.returncode, result["code"]) == (3, "exception")
    assert result["reason"].startswith(f"{culprit} raised {error}")
    assert result["reason"].endswith("(p.py:5)") and result["duration"] < 4.1
    speeds = [float(row["speed"]) for row in csv.DictReader(Path("t.csv").read_text().splitlines())]
    assert max(speeds) > 0.4 and abs(speeds[-1]) < 0.01


@pytest.mark.parametrize(("cuts", "status"), [(True, 0), (False, 3)])
def test_only_a_leaf_that_declares_it_may_run_the_cutter(cuts, status):
    plugin = f"""
        from executive import api
        class Blade(api.Leaf):
            constrains, cuts = True, {cuts}
            def step(self):
                self.vote(api.RunCutter())
                return api.Status.RUNNING
    """
    write("p.py", plugin)
    write("m.yaml", "robot: rover\nplugins: [p.py]\ntree: {parallel: [{wait: 1}, blade]}")
    done = trundle("run", "m.yaml", "--json")
    reason = json.loads(done.stdout)["reason"]
    assert done.returncode == status
    assert cuts or reason.endswith("does not declare cuts = True (p.py:5)")


@pytest.mark.parametrize("vote", ["Drive(0.5)", "Pivot(1)"])
def test_a_leaf_that_steers_without_declaring_it_never_moves_the_robot(vote):
    plugin = f"""
        from executive import api
        class Sly(api.Leaf):
            def step(self):
                self.vote(api.{vote})
                return api.Status.RUNNING
    """
    write("p.py", plugin)
    write("m.yaml", "robot: rover\nplugins: [p.py]\ntree: [{wait: 3}, sly]")
    run = api.load("m.yaml", allow_plugins=True).run(time_limit=5)
    assert (run.outcome, run.code) == ("safety_stop", "command")
    assert run.reason == "sly may not steer, as its class does not declare moves = True"
    assert len({(row["x"], row["heading"]) for row in run.trace}) == 1

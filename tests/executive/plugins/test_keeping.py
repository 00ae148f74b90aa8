"""What a plug-in makes is kept in recordings and checkpoints, whatever its kinds of number."""

import json
from pathlib import Path

from executive.recording import layout
from executive.recording.reader import Recording
from tests.in_process import trundle, write

PLUGIN = """
    from dataclasses import dataclass
    import numpy as np
    from executive import api

    @dataclass(frozen=True)
    class Age:
        seconds: float
        whole: int
        unknown: float = None

    class Clock(api.Ticker):
        provides = api.Key("age", Age)
        def update(self, now, readings, estimates):
            estimates.set(self.provides, Age(np.float32(now), np.int64(now)))

    class Count(api.Leaf):
        age, moves = api.Reads(Clock.provides), True
        def start(self): self.cycles = np.int64(0)
        def progress(self): return {"cycles": self.cycles}
        def take_up(self, progress): self.cycles = progress["cycles"]
        def step(self):
            self.cycles += 1
            self.vote(api.Drive(np.float32(0.3)))
            return api.Status.SUCCESS if self.cycles >= 120 else api.Status.RUNNING
"""
CUT_SHORT = ("run", "m.yaml", "--time-limit", 3, "--checkpoint", "c.json")


def write_files(plugin=PLUGIN):
    write("p.py", plugin)
    write("m.yaml", "robot: rover\nplugins: [p.py]\ntree: count")


def test_its_estimates_are_recorded_and_its_progress_is_resumed():
    write_files()
    assert "warning" not in trundle(*CUT_SHORT, "--record", "r.mcap").stderr
    *_, (_, _, last) = Recording(Path("r.mcap")).messages(layout.CYCLE)
    assert last["estimates"]["age"] == {"seconds": 3, "whole": 3}
    assert trundle("replay", "r.mcap", "--check", "--allow-plugins").returncode == 0
    done = trundle("run", "m.yaml", "--checkpoint", "c.json", "--resume", "--json")
    assert json.loads(done.stdout)["duration"] == 1  # Of its four seconds, three were done.


def test_progress_that_is_not_plain_data_costs_only_the_checkpoint():
    write_files(PLUGIN.replace('{"cycles": self.cycles}', '{"cycles": {1}}'))
    done = trundle(*CUT_SHORT)
    assert "cannot keep the checkpoint c.json: a set is not plain data" in done.stderr
    assert "Failure after 3.0" in done.stdout

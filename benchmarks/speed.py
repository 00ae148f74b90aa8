"""What the executive costs in time and memory. Run it on a machine that is doing nothing else."""

import argparse
import compileall
import gc
import statistics
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks import speed_growth, speed_memory, speed_real_time, speed_ticks
from benchmarks.tables import print_table
from executive.cli.watchers import Watchers
from executive.mission.bundled import bundled
from executive.mission.load import load_mission
from executive.mission.mission import Request
from executive.runtime.run import Observer, run_mission
from executive.simulated.plant import SimulatedPlant
from tests.lawns import BLIND_MOWER
from tests.scenarios import BLIND, arcs, follow, trundle, write_mission, write_yaml

STARTS = 5  # of each command


class Stopwatch(Observer):
    """The CPU time of each cycle. It is listed first to start it, and its `end` last."""

    def __init__(self):
        self.times, self.end = [], Observer()
        self.end.saw = lambda *_: self.times.append(time.thread_time() - self._began)

    def inputs(self, robot, now):
        self._began = time.thread_time()
        return ()


def loaded(name, options, robot=None):
    return load_mission(Request(name, robot, time_limit=options.time_limit))


def finished(name, result):
    assert result.outcome.succeeded or result.outcome.code == "time_limit", (name, result.outcome)
    return result


def cycle(folder, options):
    rows = []
    for name in options.missions:
        mission, watch = loaded(name, options), Stopwatch()
        plant = SimulatedPlant(mission, 0)
        with Watchers(mission, 0, plant.truth, real_time=False, warn=sys.exit) as watchers:
            watchers.add_files(folder / "run.mcap", None, None)
            gc.freeze()  # As on a real robot.
            observers = [watch, *watchers.observers, watch.end]
            result = finished(name, run_mission(mission, plant, observers, writes=False))
            gc.unfreeze()
        figures = [*np.percentile(watch.times, [50, 99, 100]) * 1000, result.cycle_ms["p99"]]
        rows.append([f"`{name}`", len(watch.times), *(f"{each:.2f}" for each in figures)])
    print_table(
        ["Mission", "Cycles", "p50 (ms)", "p99 (ms)", "Longest (ms)", "Wall p99 (ms)"], rows
    )


def simulation(folder, options):
    missions = {f"`{name}`": loaded(name, options) for name in options.missions}
    bends = write_mission(folder, follow(), BLIND, arcs((10, 0), (10, 180), (10, -180), (10, 0)))
    missions["40 m of bends, by RTK"] = loaded(bends, options)
    missions["`mow`, without the scanner"] = loaded(
        "mow", options, write_yaml(folder / "m.yaml", BLIND_MOWER)
    )
    rows = []
    for name, mission in missions.items():
        members = mission.members.values()
        if mission.stage.world.stairs or any(m.setup.steers_by_vision for m in members):
            continue
        plant, began, used = SimulatedPlant(mission, 0), time.perf_counter(), time.process_time()
        duration = finished(name, run_mission(mission, plant, writes=False)).duration
        wall, cpu = time.perf_counter() - began, time.process_time() - used
        scans = "yes" if any("laser" in m.setup.robot.sensors for m in members) else "no"
        rows.append([name, len(members), scans, f"{duration / wall:.0f}", f"{duration / cpu:.0f}"])
    print_table(["Mission", "Robots", "Laser scanner", "Times real time", "By CPU time"], rows)


def start_up(folder, options):
    rows = []
    for command in [["--help"], *(["check", name] for name in options.missions)]:
        times = []
        for _ in range(STARTS):
            began = time.perf_counter()
            done = trundle(*command, cwd=folder)
            times.append(time.perf_counter() - began)
            assert done.returncode == 0, done.stderr
        rows.append([f"`{' '.join(command)}`", f"{statistics.median(times):.2f}"])
    print_table(["Command", "Wall time (s)"], rows)


PARTS = {
    "cycle": cycle,
    "ticks": speed_ticks.ticks,
    "simulation": simulation,
    "start-up": start_up,
    "scale": speed_growth.scale,
    "memory": speed_memory.memory,
    "real-time": speed_real_time.real_time,
}


def main():
    parser, missions = argparse.ArgumentParser(description=__doc__), list(bundled("mission"))
    parser.add_argument("--only", choices=PARTS, nargs="+", default=list(PARTS))
    parser.add_argument("--missions", choices=missions, nargs="+", default=missions)
    parser.add_argument("--time-limit", type=float, metavar="S", help="cut each run short")
    options = parser.parse_args()
    # An installed copy has its bytecode, and a checkout need not.
    for package in ("behaviours", "drivers", "estimation", "executive"):
        compileall.compile_dir(Path(__file__).parents[1] / package, quiet=1)
    for part in options.only:
        with tempfile.TemporaryDirectory() as folder:
            PARTS[part](Path(folder), options)


if __name__ == "__main__":
    main()

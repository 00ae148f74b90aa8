"""A thousand runs with random faults, of short missions with fences and obstacles close by."""

import argparse
import os
import sys
from pathlib import Path

from benchmarks.tables import print_table, remark
from executive.mission.mission import Request
from executive.sweep.summary import summary_of
from executive.sweep.sweep import Sweep
from executive.sweep.workers import LocalWorkers

FOLDER = Path(os.path.relpath(Path(__file__).parent / "fault_missions"))
RUNS = {
    "record-trail": 200,
    "follow-leader": 130,
    "patrol": 160,
    "mow": 120,
    "mow-by-rtk": 130,
    "reverse-trailer": 180,
    "climb-stairs": 80,
}
OUTCOMES = "Succeeded", "Failed safely", "Stopped safely", "Violated", "Crashed"


def swept(name, seeds, jobs):
    sweep = Sweep(Request(str(FOLDER / f"{name}.yaml")), [()], seeds, with_faults=True)
    sweep.run(LocalWorkers(sweep.files, jobs), shrinks=False)
    if sweep.cut_short:
        sys.exit(sweep.cut_short)
    return summary_of(sweep)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--share", type=float, default=1.0, help="of the thousand runs")
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--only", choices=RUNS, nargs="+", default=list(RUNS))
    options, grave = parser.parse_args(), []

    def row(name):
        count = max(round(RUNS[name] * options.share), 1)
        summary = swept(name, range(options.first, options.first + count), options.jobs)
        for run in summary["results"]:
            if run["outcome"] in ("violation", "crash"):
                grave.append(run)
                remark(f"{run['reason']}\n{run['command']}")
        return f"`{name}`", count, summary["faults_struck"], *summary["outcomes"].values()

    print_table(("Mission", "Runs", "Faults", *OUTCOMES), map(row, options.only))
    sys.exit(bool(grave))


if __name__ == "__main__":
    main()

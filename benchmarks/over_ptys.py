"""Teach 20 m and follow it with `run --hardware`, against `trundle emulate`, in real time."""

import json
import os

import numpy as np

from benchmarks.seeds import over_seeds, parser_of
from benchmarks.tables import print_table
from tests.hardware.ptys import teach_and_follow

DRIVES = [
    {"drive": 4},
    {"drive": {"radius": 2, "turn": "120 deg"}},
    {"drive": 3},
    {"drive": {"radius": 1.5, "turn": "-180 deg"}},
    {"drive": 4},
]


def one_seed(folder, seed):
    os.environ["XDG_STATE_HOME"] = str(folder)
    worst, done = teach_and_follow(folder, DRIVES, seed)
    return worst, *json.loads(done.stdout)["cycle_ms"].values(), done.stderr.count("holding")


def main():
    worst, p50, p99, _, holds = np.transpose(over_seeds(one_seed, parser_of(__doc__).parse_args()))
    cells = {
        "Worst of all seeds (m)": f"{worst.max():.3f}",
        "Median worst (m)": f"{np.median(worst):.3f}",
        "Safety holds": f"{holds.sum():.0f}",
        "Cycle p50 (ms)": f"{np.median(p50):.1f}",
        "Worst p99 (ms)": f"{p99.max():.1f}",
    }
    print_table(cells.keys(), [cells.values()])


if __name__ == "__main__":
    main()

"""Teach 20 m and follow it with `run --hardware`, against `trundle emulate`, in real time."""

import argparse
import json
import os
import tempfile
from pathlib import Path

import numpy as np
from joblib import Parallel, delayed

from tests.hardware.ptys import teach_and_follow

DRIVES = [
    {"drive": 4},
    {"drive": {"radius": 2, "turn": "120 deg"}},
    {"drive": 3},
    {"drive": {"radius": 1.5, "turn": "-180 deg"}},
    {"drive": 4},
]


def one_seed(seed):
    with tempfile.TemporaryDirectory() as folder:
        os.environ["XDG_STATE_HOME"] = folder
        worst, done = teach_and_follow(Path(folder), DRIVES, seed)
    return worst, *json.loads(done.stdout)["cycle_ms"].values(), done.stderr.count("holding")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=20)
    seeds = range(parser.parse_args().seeds)
    worst, p50, p99, _, holds = np.array(Parallel(n_jobs=-1)(map(delayed(one_seed), seeds))).T
    print("| Worst of all seeds (m) | Median worst (m) | Holds | Cycle p50 (ms) | Worst p99 (ms) |")
    print("|---|---|---|---|---|")
    print(f"| {worst.max():.3f} | {np.median(worst):.3f} | {holds.sum():.0f} |", end="")
    print(f" {np.median(p50):.1f} | {p99.max():.1f} |")


if __name__ == "__main__":
    main()

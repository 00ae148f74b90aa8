"""Searches the settings of the paper's steering laws, so that they are compared at their best.

The seeds are not those of the comparison.
"""

import tempfile
from itertools import product

import numpy as np
from joblib import Parallel, delayed

from behaviours.trail import steering
from benchmarks.trail_following import MEANDER
from tests.scenarios import simulate

SEEDS = (500, 501)
LOOKAHEADS = {0.5: (0.2, 0.3, 0.45), 2: (0.6, 0.8, 1.1)}
GAINS = list(product((0.7, 1.0, 1.4), (0.0, 0.5), (0.0, 0.15, 0.3)))


def rms(law, speed, lookahead, gains):
    steering.PID_GAINS = gains
    tree = {
        "follow_trail": {"trail": MEANDER, "speed": speed, "steering": law, "lookahead": lookahead}
    }
    with tempfile.TemporaryDirectory() as folder:
        runs = [simulate(folder, tree, seed) for seed in SEEDS]
    return np.mean([r.figure("rms_deviation") if r.outcome.succeeded else np.inf for r in runs])


def main():
    cases = [("pure_pursuit", v, reach, GAINS[0]) for v in LOOKAHEADS for reach in LOOKAHEADS[v]]
    cases += [("pid", 2, reach, gains) for reach in LOOKAHEADS[2] for gains in GAINS]
    scores = Parallel(n_jobs=-1)(delayed(rms)(*case) for case in cases)
    best = min(
        (score, case[3]) for score, case in zip(scores, cases, strict=True) if case[0] == "pid"
    )[1]
    more = [
        (law, v, reach, best)
        for law in ("pid", "mean")
        for v in LOOKAHEADS
        for reach in LOOKAHEADS[v]
    ]
    scores += Parallel(n_jobs=-1)(delayed(rms)(*case) for case in more)
    for case, score in sorted(
        zip(cases + more, scores, strict=True), key=lambda r: (r[0][:2], r[1])
    ):
        print(*case, f"{score:.4f}")


if __name__ == "__main__":
    main()

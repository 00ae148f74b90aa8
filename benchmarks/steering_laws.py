"""The default steering law beside the paper's three, on the same plant, seeds and speed plan.

The default is not tuned for the case. The others are, by a search on seeds of their own: once
among the settings that work the motors no harder than the default does, and once among all.
"""

import argparse
import tempfile
from itertools import product

import numpy as np
from joblib import Parallel, delayed

from behaviours.trail import steering
from executive.simulated.score import deviations
from tests.scenarios import BLIND, SKID, arcs, follow, simulate

SLALOM = arcs((3, 0), *[(2, 110), (3, -170), (2, 60), (2, 0)] * 2, spacing=0.1)
RESPONSE_TIMES = (0.15, 0.45)  # s: the bundled robot's, and a heavy mower's
LOOKAHEADS = {0.5: (0.12, 0.17, 0.25, 0.35, 0.5, 0.7), 2: (0.25, 0.35, 0.5, 0.7, 1.0, 1.4)}
# An integral term only made things worse: the executive already trims the base's veer.
GAINS = [(1.0, 0.0, 0.03), (1.0, 0.0, 0.1), (1.0, 0.0, 0.3), (1.3, 0.0, 0.1), (1.3, 0.0, 0.3)]
TUNING_SEEDS = (500, 501)
DEFAULT = ("predictive", None, GAINS[0])


def measure(response_time, speed, setting, seed):
    """Mean squares: of the estimate's deviation, the true one, and the turn's acceleration."""
    law, lookahead, steering.PID_GAINS = setting
    tree = follow(speed, steering=law, **({"lookahead": lookahead} if lookahead else {}))
    robot = BLIND | {"base": SKID | {"response_time": response_time}}
    with tempfile.TemporaryDirectory() as folder:
        run = simulate(folder, tree, seed, robot=robot, trail=SLALOM, time_limit=120)
    if not run.outcome.succeeded:
        return np.inf, np.inf, np.inf
    poses = [e["pose"] for e in run.log.estimates if "pose" in e and e["pose"].speed > 0.05]
    steered = deviations(np.array([(p.x, p.y) for p in poses]), [np.array(SLALOM)[:, :2]])
    effort = (
        np.diff([cycle.motion.turn_rate for cycle in run.log.cycles if cycle.motion.moves]) * 30
    )
    return np.mean(steered**2), run.figure("rms_deviation") ** 2, np.mean(effort**2)


def rms(case, settings, seeds):
    jobs = (delayed(measure)(*case, setting, seed) for setting in settings for seed in seeds)
    return np.sqrt(np.reshape(Parallel(n_jobs=-1)(jobs), (len(settings), -1, 3)).mean(axis=1))


def contenders(case):
    settings = [("pure_pursuit", reach, GAINS[0]) for reach in LOOKAHEADS[case[1]]]
    settings += product(("pid", "mean"), LOOKAHEADS[case[1]], GAINS)
    default, *scores = rms(case, [DEFAULT, *settings], TUNING_SEEDS)
    ranked = sorted(zip(settings, scores, strict=True), key=lambda pair: pair[1][0])
    calm = [setting for setting, score in ranked if score[2] <= default[2]]
    best = {setting[0]: setting for setting in reversed(calm)}
    return {
        "predictive": DEFAULT,
        **dict(sorted(best.items())),
        f"best at any effort: {ranked[0][0][0]}": ranked[0][0],
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=20)
    seeds = range(parser.parse_args().seeds)
    print(
        "| Response (s) | Speed (m/s) | Law | Steering RMS (mm) | True RMS (mm) | Effort (rad/s²) |"
    )
    print("|---|---|---|---|---|---|")
    for case in product(RESPONSE_TIMES, LOOKAHEADS):
        laws = contenders(case)
        figures = rms(case, list(laws.values()), seeds)
        for (name, (law, reach, (p, _, d))), (steered, true, effort) in zip(
            laws.items(), figures, strict=True
        ):
            name += f", L {reach}" * bool(reach) + f", P {p}, D {d}" * (law in ("pid", "mean"))
            cells = (*case, name, f"{steered * 1000:.1f}", f"{true * 1000:.1f}", f"{effort:.1f}")
            print("|", " | ".join(map(str, cells)), "|", flush=True)


if __name__ == "__main__":
    main()

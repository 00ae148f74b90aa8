"""Seeded stair climbs on MuJoCo, the paper's comparison, and the photographs."""

import argparse
import os
import tempfile
from contextlib import nullcontext
from itertools import product
from pathlib import Path

import numpy as np
from joblib import Parallel, delayed

from benchmarks.stairs_baseline import blended_steering
from tests.climbs import (
    Ascent,
    ascent_of,
    climb,
    drawn,
    on_mujoco,
    tracked_without,
    worst_following,
)
from tests.real_data.stair_photographs import angle_errors
from tests.scenarios import fault, run_file

TUNING_SEEDS = 10_000  # and on; none is used for a figure
HEADING_GAINS = (1.5, 3.0, 4.5)  # 1/s
CENTRING_GAINS = (0.02, 0.05, 0.15)  # rad/s
SPEEDS = (0.8, 1.1, 1.4, 1.7)  # m/s
ONE_SENSOR = {
    "laser alone": {"robot": tracked_without("camera", "gnss")},
    "camera alone": {
        "robot": tracked_without("gnss"),
        "faults": [fault("dropout", 0, device="laser")],
    },
}
COLUMNS = "Succeeded | Speed (m/s) | Heading RMS (°) | ln(dL/dR) RMS | Least clearance (m)"


def one_climb(seed, tree="climb_stairs", gains=None, **changes):
    """Its ascent and its least clearance, or why it failed."""
    case = drawn(seed) | changes
    with (
        tempfile.TemporaryDirectory() as folder,
        blended_steering(*gains) if gains else nullcontext(),
    ):
        run = climb(folder, tree, seed=seed, **case)
    ascent = ascent_of(run, case["stairs"])
    if not (run.outcome.succeeded and ascent):
        return f"seed {seed}: {run.outcome.reason}"
    return ascent, run.figure("least_clearance")


def row(name, seeds, **case):
    """Prints means, with the worst in brackets. Returns the means, and whether all succeeded."""
    results = Parallel(n_jobs=-1)(delayed(one_climb)(seed, **case) for seed in seeds)
    failures = [result for result in results if isinstance(result, str)]
    figures = np.array([(*r[0], r[1]) for r in results if r not in failures] or [[np.nan] * 5])
    mean, low, high = Ascent(*figures.mean(axis=0)[:4]), figures.min(axis=0), figures.max(axis=0)
    print(
        f"| {name} | {len(seeds) - len(failures)} of {len(seeds)} |"
        f" {mean.speed:.2f} ({low[0]:.2f}) |"
        f" {mean.heading_rms:.2f} ({high[1]:.2f}) | {mean.log_ratio_rms:.3f} ({high[2]:.3f}) |"
        f" {low[4]:.2f} |",
        *failures,
        flush=True,
    )
    return mean, not failures


def climbs(seeds):
    row("camera and laser", seeds)


def one_sensor(seeds):
    for name, case in ONE_SENSOR.items():
        row(name, seeds[: len(seeds) // 10], **case)


def comparison(seeds):
    """The baseline's gains are those with the least product of its two errors. Each controller's
    speed is the one that climbs fastest with no failure at it or below."""
    tuning = range(TUNING_SEEDS, TUNING_SEEDS + max(len(seeds) // 12, 2))

    def at(speed):
        return {"climb_stairs": {"speed": speed, "flights": 1}}

    def cost(gains):
        mean, is_safe = row(f"tuning {gains}", tuning[::2], tree=at(SPEEDS[1]), gains=gains)
        return not is_safe, mean.heading_rms * mean.log_ratio_rms

    means = {"best safe": [], "default": []}
    for gains in (min(product(HEADING_GAINS, CENTRING_GAINS), key=cost), None):
        name, safe = f"4 Hz, gains {gains}" if gains else "30 Hz", {}
        for speed in SPEEDS:
            mean, is_safe = row(f"tuning {name} at {speed}", tuning, tree=at(speed), gains=gains)
            if not is_safe:
                break
            safe[speed] = mean.speed
        best = max(safe, key=safe.get, default=SPEEDS[0])
        for case, speed in (("best safe", best), ("default", SPEEDS[1])):
            mean, _ = row(
                f"{name} at {speed}", seeds[: len(seeds) // 5], tree=at(speed), gains=gains
            )
            means[case].append(mean)
    for case, (baseline, own) in means.items():
        speed, heading, centring, _ = np.divide(own, baseline)
        print(f"At the {case} speed: speed x {speed:.2f}, heading RMS {heading - 1:+.0%},", end=" ")
        print(f"ln(dL/dR) RMS {centring - 1:+.0%}")


def photographs(_):
    data = Path(os.environ.get("TRUNDLE_DATA", "../shared/data"))
    for view in ("up_front", "up_oblique"):
        errors = np.abs(list(angle_errors(data, view).values()))
        within, median = (errors <= 2).sum(), np.median(errors)
        print(f"{view}: {within} of {len(errors)} within 2°; median {median:.2f}°")


def two_flights(seeds):
    for seed in seeds[: len(seeds) // 10]:
        sides = ("walls", "balustrade")[seed % 2]
        run = run_file("climb-stairs", seed, [f"sides={sides}"])
        height, clearance = run.truth()["z"][-1], run.figure("least_clearance")
        print(f"climb-stairs, seed {seed}, {sides}: {run.outcome.reason};", end=" ")
        print(f"{height:.2f} m up, {clearance:.2f} m clear", flush=True)


def following(seeds):
    for seed in seeds[: len(seeds) // 20]:
        with tempfile.TemporaryDirectory() as folder:
            run = run_file(on_mujoco("follow-leader", folder), seed)
        print(
            f"follow-leader, seed {seed}: {run.outcome.kind}, {worst_following(run):.3f} m",
            flush=True,
        )


def main():
    parts = {
        part.__name__: part
        for part in (climbs, one_sensor, comparison, two_flights, photographs, following)
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument(
        "--seeds", type=int, default=100, help="of the climbs; other parts use fewer"
    )
    parser.add_argument("--only", choices=parts)
    options = parser.parse_args()
    print(f"| Case | {COLUMNS} |\n|---|---|---|---|---|---|")
    for name, part in parts.items():
        if options.only in (None, name):
            part(range(options.first, options.first + options.seeds))


if __name__ == "__main__":
    main()

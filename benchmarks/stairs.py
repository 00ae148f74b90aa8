"""Seeded stair climbs on MuJoCo, the paper's comparison, and the photographs."""

from argparse import Namespace
from contextlib import nullcontext
from itertools import product
from typing import NamedTuple

import numpy as np

from benchmarks.data import DATA
from benchmarks.seeds import chosen_seeds, over_seeds, run_parts
from benchmarks.stairs_baseline import blended_steering
from benchmarks.tables import print_table, remark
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

TUNING_SEEDS = range(10_000, 10_008)  # None is used for a figure.
HEADING_GAINS = (1.5, 3.0, 4.5)  # 1/s
CENTRING_GAINS = (0.02, 0.05, 0.15)  # rad/s
SPEEDS = (0.8, 1.1, 1.4, 1.7)  # m/s
DEFAULT_SPEED = 1.1  # m/s
CASES = [
    ("camera and laser", range(100), {}),
    ("camera and laser", range(500, 560), {}),
    ("laser alone", range(10), {"robot": tracked_without("camera", "gnss")}),
    (
        "camera alone, the laser having failed",
        range(10),
        {"robot": tracked_without("gnss"), "faults": [fault("dropout", 0, device="laser")]},
    ),
]
MEASURES = "Speed (m/s)", "Heading RMS (°)", "ln(dL/dR) RMS"
PAPERS_GAIN = "the paper, on a real robot", "2×", "-8 %", "-31 %"  # noqa: RUF001


class Climbs(NamedTuple):
    """The figures are of those that succeeded."""

    tried: int
    succeeded: int
    mean: Ascent
    least: Ascent
    most: Ascent
    clearance: float

    @property
    def are_safe(self):
        return self.succeeded == self.tried


def one_climb(folder, seed, tree="climb_stairs", gains=None, **changes):
    """Its ascent and then its least clearance, or None if it failed."""
    case = drawn(seed) | changes
    with blended_steering(*gains) if gains else nullcontext():
        run = climb(folder, tree, seed=seed, **case)
    ascent = ascent_of(run, case["stairs"])
    if not (run.outcome.succeeded and ascent):
        remark(f"seed {seed}: {run.outcome.reason}")
        return None
    return *ascent, run.figure("least_clearance")


def climbed(options, seeds, **case):
    results = over_seeds(one_climb, options, seeds=seeds, **case)
    good = [result for result in results if result]
    figures = np.array(good or [[np.nan] * (len(Ascent._fields) + 1)])
    ascents = (Ascent(*over(figures[:, :-1], axis=0)) for over in (np.mean, np.min, np.max))
    return Climbs(len(results), len(good), *ascents, figures[:, -1].min())


def span(seeds):
    return f"{seeds[0]} to {seeds[-1]}"


def climbs_row(options, name, seeds, case):
    _, succeeded, mean, least, most, clearance = climbed(options, seeds, **case)
    return (
        name,
        span(chosen_seeds(options, seeds)),
        succeeded,
        f"{mean.speed:.2f} ({least.speed:.2f})",
        f"{mean.heading_rms:.2f} ({most.heading_rms:.2f})",
        f"{mean.log_ratio_rms:.3f} ({most.log_ratio_rms:.3f})",
        f"{clearance:.2f}",
    )


def climbs(options):
    head = "Case", "Seeds", "Succeeded", *MEASURES, "Least clearance (m)"
    print_table(head, (climbs_row(options, *case) for case in CASES))


def steered(options, seeds, speed, gains):
    """With gains, it is the baseline that steers."""
    tree = {"climb_stairs": {"speed": speed, "flights": 1}}
    runs = climbed(options, seeds, tree=tree, gains=gains)
    remark(f"Gains {gains} at {speed} m/s: {runs.succeeded} of {runs.tried}, {runs.mean}")
    return runs


def best_gains(options):
    """Those with the least product of the baseline's two errors."""

    def cost(gains):
        runs = steered(options, TUNING_SEEDS[::2], DEFAULT_SPEED, gains)
        return not runs.are_safe, runs.mean.heading_rms * runs.mean.log_ratio_rms

    return min(product(HEADING_GAINS, CENTRING_GAINS), key=cost)


def best_safe_speed(options, gains):
    """The one that climbs fastest with no failure at it or below."""
    safe = {}
    for speed in SPEEDS:
        runs = steered(options, TUNING_SEEDS, speed, gains)
        if not runs.are_safe:
            break
        safe[speed] = runs.mean.speed
    return max(safe, key=safe.get, default=SPEEDS[0])


def gain_row(name, baseline, own):
    speed, *errors, _ = np.divide(own, baseline)
    return name, f"{speed:.2f}×", *(f"{100 * (error - 1):+.0f} %" for error in errors)  # noqa: RUF001


def comparison(options):
    tuning = Namespace(**vars(options) | {"first": None})  # It keeps its own seeds.
    gains, rows, means = best_gains(tuning), [], []
    for name, speed, steering in (
        ("4 Hz, at its best safe speed", best_safe_speed(tuning, gains), gains),
        ("30 Hz, at its best safe speed", best_safe_speed(tuning, None), None),
        ("4 Hz", DEFAULT_SPEED, gains),
        ("30 Hz", DEFAULT_SPEED, None),
    ):
        tried, succeeded, mean, *_ = steered(options, range(20), speed, steering)
        cells = f"{mean.speed:.2f}", f"{mean.heading_rms:.2f}", f"{mean.log_ratio_rms:.3f}"
        rows.append((name, speed, f"{succeeded} of {tried}", *cells))
        means.append(mean)
    print_table(("Controller", "Tracks (m/s)", "Succeeded", *MEASURES), rows)
    print_table(
        ("30 Hz against 4 Hz", "Speed", "Heading RMS", "ln(dL/dR) RMS"),
        [
            PAPERS_GAIN,
            gain_row("each at its best safe speed", *means[:2]),
            gain_row("both at the default speed", *means[2:]),
        ],
    )


def photograph_row(name, view):
    errors = np.abs(list(angle_errors(DATA, view).values()))
    within = f"{(errors <= 2).sum()} of {len(errors)} within 2°"
    return name, f"{within}; median {np.median(errors):.2f}°"


def photographs(_):
    views = {"frontal": "up_front", "oblique": "up_oblique"}
    print_table(("Photographs", "Result"), (photograph_row(*view) for view in views.items()))


def two_flights(_, seed):
    run = run_file("climb-stairs", seed, [f"sides={('walls', 'balustrade')[seed % 2]}"])
    remark(f"climb-stairs, seed {seed}: {run.outcome.reason}; {run.truth()['z'][-1]:.2f} m up")
    return run.outcome.succeeded


def following(folder, seed):
    run = run_file(on_mujoco("follow-leader", folder), seed)
    assert run.outcome.succeeded, run.outcome
    return worst_following(run)


def mission_rows(options):
    tops = over_seeds(two_flights, options, seeds=range(10))
    yield "`climb-stairs`, with either kind of side", f"{sum(tops)} of {len(tops)} succeeded"
    worst = over_seeds(following, options, seeds=range(5))
    yield "`follow-leader`, on flat ground", f"{min(worst):.3f} to {max(worst):.3f} m"


def missions(options):
    print_table(("Bundled mission", "Result"), mission_rows(options))


if __name__ == "__main__":
    run_parts(__doc__, climbs, comparison, missions, photographs)

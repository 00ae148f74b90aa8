"""Reversing the tug's trailer, against the simulator's truth."""

import math

import numpy as np

from benchmarks.seeds import chosen_seeds, over_seeds, run_parts
from benchmarks.tables import print_table, remark
from tests.towing import (
    BUNDLED,
    backing,
    end_error,
    sideways,
    tow,
    trailer_errors,
    trailer_path,
    troubled_run,
)

RECTANGLE = np.loadtxt(BUNDLED / "trails" / "rounded-rectangle.csv", delimiter=",", skiprows=1)
STATIONS = np.arange(0.5, 30.2, 0.25)
TROUBLED_SEEDS = range(50)


def two_laps(folder, seed):
    trail = np.concatenate([RECTANGLE, RECTANGLE[1:]]).tolist()
    run = tow(folder, backing(speed=0.3), trail, seed=seed)
    assert run.outcome.succeeded, run.outcome
    path, errors = trailer_path(run), trailer_errors(run, trail)
    driven = np.cumsum(np.hypot(*np.diff(path, axis=0, prepend=path[:1]).T))
    laps = [sideways(path[lap], RECTANGLE, STATIONS) for lap in (driven < 30.5, driven > 30.7)]
    return math.sqrt(np.mean(errors**2)), errors.max(), end_error(run, trail), laps


def rectangle(options):
    runs = over_seeds(two_laps, options)
    rms, worst, end, laps = (100 * np.array(metres) for metres in zip(*runs, strict=True))
    firsts = laps[:, 0]
    usual = np.percentile(np.abs(firsts - firsts.mean(axis=0)), 95)
    rows = [
        ("RMS distance from the trail", f"{rms.max():.1f}", ""),
        ("Worst distance", f"{worst.max():.1f}", ""),
        ("Distance from the end", f"{end.max():.1f}", ""),
        (
            "One vehicle's second lap against its first, at the worst place",
            f"±{np.ptp(laps, axis=1).max() / 2:.1f}",
            "±2",
        ),
        (
            f"All {len(runs)} vehicles against one another",
            f"±{np.ptp(firsts, axis=0).max() / 2:.1f} at the worst place;"
            f" ±{usual:.1f} for 95 % of places and seeds",
            "",
        ),
    ]
    head = "The trailer's axle", "Worst seed (cm)", "The beacon paper, on a real tug (cm)"
    print_table(head, rows)


def trouble(options):
    runs = over_seeds(troubled_run, options, seeds=TROUBLED_SEEDS)
    outcomes, hitch, end, pulls = zip(*runs, strict=True)
    for seed, outcome in zip(chosen_seeds(options, TROUBLED_SEEDS), outcomes, strict=True):
        if outcome != "success":
            remark(f"seed {seed}: {outcome}")
    cells = (
        f"{outcomes.count('success')} of {len(runs)}",
        np.count_nonzero(pulls),
        f"{math.degrees(max(hitch)):.0f}",
        f"{100 * max(end):.1f}",
    )
    head = (
        "Succeeded",
        "Pulled forward",
        "Worst hitch (°), of 70",
        "Worst distance from the end (cm)",
    )
    print_table(head, [cells])


if __name__ == "__main__":
    run_parts(__doc__, rectangle, trouble)

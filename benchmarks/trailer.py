"""Reversing the tug's trailer, against the simulator's truth."""

import math
from collections import Counter

import numpy as np

from benchmarks.seeds import options_of, over_seeds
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


def two_laps(folder, seed):
    trail = np.concatenate([RECTANGLE, RECTANGLE[1:]]).tolist()
    run = tow(folder, backing(speed=0.3), trail, seed=seed)
    path, errors = trailer_path(run), trailer_errors(run, trail)
    driven = np.cumsum(np.hypot(*np.diff(path, axis=0, prepend=path[:1]).T))
    laps = [sideways(path[lap], RECTANGLE, STATIONS) for lap in (driven < 30.5, driven > 30.7)]
    figures = math.sqrt(np.mean(errors**2)), errors.max(), end_error(run, trail)
    return run.outcome.succeeded, *figures, laps


def rectangle(options):
    succeeded, rms, worst, end, laps = map(
        np.array, zip(*over_seeds(two_laps, options), strict=True)
    )
    print(f"Two laps: {succeeded.sum()} of {len(rms)} succeeded. In cm, for the worst seed:")
    print(f"RMS {rms.max() * 100:.1f}, worst {worst.max() * 100:.1f}, end {end.max() * 100:.1f}")
    print(f"Lap against lap, one vehicle: ±{np.ptp(laps, axis=1).max() * 50:.2f} cm")
    spread = np.abs(laps[:, 0] - laps[:, 0].mean(axis=0)) * 100
    print(f"Across vehicles and surveys: ±{np.percentile(spread, 95):.2f} cm for 95 %,", end=" ")
    print(f"±{np.ptp(laps[:, 0], axis=0).max() * 50:.2f} cm for all")


def trouble(options):
    outcomes, hitch, end, pulls = zip(*over_seeds(troubled_run, options, times=10), strict=True)
    print(f"In trouble: {dict(Counter(outcomes))}; {np.count_nonzero(pulls)} pulled forward")
    print(f"Worst hitch {math.degrees(max(hitch)):.0f}° of 70°, worst end {max(end) * 100:.1f} cm")
    print(
        "Failed:", [options.first + n for n, outcome in enumerate(outcomes) if outcome != "success"]
    )


def main():
    parts = {"rectangle": rectangle, "trouble": trouble}
    options = options_of(__doc__, parts)
    for part in options.only:
        parts[part](options)


if __name__ == "__main__":
    main()

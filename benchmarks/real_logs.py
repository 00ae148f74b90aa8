"""The estimators on public recordings, which are read from $TRUNDLE_DATA."""

import tempfile
from pathlib import Path

import numpy as np

from benchmarks.data import DATA
from benchmarks.tables import print_table
from tests.real_data import logs

TRIAL_NAMES = {
    "02": "slow rotation",
    "11": "slow translation",
    "16": "fast translation",
    "27": "vibration",
    "30": "a magnet",
}


def attitude_rows(folder):
    for trial in logs.TRIALS:
        (tilt, total), (their_tilt, their_total) = logs.broad_errors(DATA, trial, folder)
        figures = tilt, their_tilt, tilt / their_tilt, total, their_total
        yield f"{trial}, {TRIAL_NAMES[trial]}", *(f"{figure:.2f}" for figure in figures)


def position_rows(folder):
    for with_imu, name in (True, "with the IMU"), (False, "wheels alone"):
        misses = logs.husky_outages(DATA, folder, with_imu)
        yield f"Husky, {name}", "RMS in 30 s outages", f"{logs.rms(misses):.2f} m"
    ours, raw = logs.comma_errors(DATA, folder)
    yield "comma2k19", f"RMS; raw fixes {logs.rms(raw):.2f} m", f"{logs.rms(ours):.2f} m"
    worst = max(logs.comma_errors(DATA, folder, outage=(t, t + 15))[0].max() for t in (15, 25, 35))
    yield "comma2k19", "worst with a 15 s outage", f"{worst:.2f} m"
    yield "Victoria Park", "moved by the 140 m jump", f"{logs.victoria_park(DATA, folder)[2]:.2f} m"


def wall_row(building):
    errors, along, overall = logs.wall_errors(DATA, building)
    median, high = np.percentile(errors, [50, 95])
    return building, f"{median:.2f}", f"{high:.2f}", f"{along:.0%}", f"{overall:.0%}"


def main():
    with tempfile.TemporaryDirectory() as folder:
        head = "Trial", "Inclination", "vqf's", "Ratio", "Total", "vqf's"
        print_table(head, attitude_rows(Path(folder)))
        print_table(("Log", "Measure", "Result"), position_rows(Path(folder)))
    head = "Building", "Median (°)", "95th percentile (°)", "Answered there", "Answered in all"
    print_table(head, map(wall_row, logs.BUILDINGS))


if __name__ == "__main__":
    main()

"""The attitude estimator on an IMU's log."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from drivers.files.problems import Place, bad_input
from drivers.readings import Imu
from estimation.attitude.estimator import LONGEST_GAP, AttitudeEstimator
from estimation.attitude.filter import GRAVITY
from estimation.attitude.magnetometer import Magnetometer
from estimation.attitude.plumb_line import DOUBT_TIME
from estimation.logs.series import GAP_PERIODS, Column, Series, check_period, read_series

GYRO, FORCE, FIELD = ("gx", "gy", "gz"), ("ax", "ay", "az"), ("mx", "my", "mz")
FASTEST_TURN = 70.0  # rad/s; twice the range of the usual gyros
HARDEST_FORCE = 100 * GRAVITY
LONGEST_PERIOD = 0.5  # s
RELEVEL_EVERY = 25.0  # s; any more often, and the sensors cannot both be right
REPORT_EVERY = 2000  # rows
Progress = Callable[[float], None]


class Attitudes(NamedTuple):
    """Rows of t, qw, qx, qy, qz."""

    rows: Column
    notes: list[str]


def read_imu(path: Path, needs: tuple[str, ...] = GYRO + FORCE) -> Series:
    imu = read_series(path, [("t", *needs)], [c for c in FORCE + FIELD if c not in needs])
    check_period(imu, LONGEST_PERIOD)
    too_fast = np.abs(imu.rows(*GYRO)).max(axis=1) > FASTEST_TURN
    if too_fast.mean() > 0.002:
        place = Place(imu.name, int(imu.lines[too_fast][0]))
        raise bad_input(
            place, "no gyro turns so fast in rad/s", "For deg/s, name the columns gx_dps"
        )
    imu = imu.without(too_fast, "the turn rate is beyond any gyro's range")
    if imu.has(*FORCE):
        forces = np.linalg.norm(imu.rows(*FORCE), axis=1)
        usual = float(np.nanmedian(forces))
        if not 0.6 * GRAVITY < usual < 3 * GRAVITY:
            cause = f"the acceleration is usually {usual:.2f}, and gravity alone is {GRAVITY} m/s²"
            raise bad_input(
                Place(imu.name, 1), cause, "Leave gravity in. For g, name the columns ax_g"
            )
        imu = imu.without(forces > HARDEST_FORCE, "the acceleration is beyond any sensor's range")
    return imu.with_gaps_noted(longest_gap(imu))


def longest_gap(imu: Series) -> float:
    return max(LONGEST_GAP, GAP_PERIODS * imu.period)


def estimate_attitude(imu: Series, progress: Progress = lambda share: None) -> Attitudes:
    """Each row rests on the samples up to its own."""
    notes, times, has_field = list(imu.notes), imu["t"].tolist(), imu.has(*FIELD)
    if not has_field:
        lacking = [column for column in FIELD if not imu.has(column)]
        notes.append(f"{imu.name}: there is no {', '.join(lacking)}, so the yaw is from the start")
    samples = imu.rows(*GYRO, *FORCE, *(FIELD if has_field else ()))
    rows, estimator = np.empty((len(times), 5)), None
    magnetometer = Magnetometer(times[0])
    for index, t in enumerate(times):
        gx, gy, gz, ax, ay, az, *field = samples[index].tolist()
        sample = Imu(t, (gx, gy, gz), (ax, ay, az))
        if estimator is None:
            estimator = AttitudeEstimator(sample, longest_gap(imu))
        else:
            estimator.advance([sample])
            count = len(estimator.plumb_line.mended_at)
            estimator.correct(None)
            if len(estimator.plumb_line.mended_at) > count and t - times[0] < DOUBT_TIME:
                magnetometer = Magnetometer(t)  # It learnt the Earth's field at the wrong tilt.
        if field and math.isfinite(sum(field)):
            mx, my, mz = field
            magnetometer.update(estimator.filter, t, (mx, my, mz), math.hypot(gx, gy, gz))
        rows[index] = t, *estimator.filter.attitude
        if index % REPORT_EVERY == 0:
            progress(index / len(times))
    notes += _relevelling(imu, estimator.plumb_line.mended_at if estimator else [])
    if magnetometer.disturbed_time > 1:
        notes.append(f"the magnetic field was disturbed for {magnetometer.disturbed_time:.0f} s")
    return Attitudes(rows, notes)


def _relevelling(imu: Series, times: list[float]) -> list[str]:
    gaps = int((np.diff(imu["t"]) > longest_gap(imu)).sum())
    if len(times) > 3 * gaps + max(4, (imu["t"][-1] - imu["t"][0]) / RELEVEL_EVERY):
        cause = f"the gyros disagree with gravity {len(times)} times, from {times[0]:.0f} s"
        mend = "For deg/s, name the columns gx_dps. Give both sensors the same axes"
        raise bad_input(Place(imu.name), cause, mend)
    more = f", and {len(times) - 1} more times" * (len(times) > 1)
    return [f"at {t:.1f} s the tilt was far out, and was levelled afresh{more}" for t in times[:1]]

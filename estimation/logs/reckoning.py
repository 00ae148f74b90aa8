"""Logs of the wheels and an IMU, as steps of dead reckoning."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from drivers.files.problems import Place, bad_input
from drivers.units import DEGREE
from estimation.logs.attitude import FORCE, GYRO, longest_gap
from estimation.logs.series import (
    GAP_PERIODS,
    Column,
    Series,
    check_period,
    read_series,
    running_median,
)
from estimation.position import motion
from estimation.position.motion import WHEELS, TurnSource

LONGEST_PERIOD = 2.5  # s
LONGEST_BRIDGE = 3.0  # s; after a longer gap in the odometry, the heading is found afresh
SHORTEST_GAP = 0.3  # s
UNSEEN_TURN_RATE = 10 * DEGREE  # rad/s in a gap
WHEEL_TURN_ERROR = 0.15  # of a turn that the gyros missed
STILL_SPEED = 0.005  # m/s
STILL_TURN_RATE = 0.3 * DEGREE  # rad/s, by the wheels
SHAKEN = 2 * DEGREE  # rad/s; a gyro this far from its last mean is not at rest
FASTEST = 150.0  # m/s
FASTEST_TURN = 30.0  # rad/s
FASTEST_USUAL_TURN = 5.0  # rad/s
SPEED_SPIKE, TURN_SPIKE = 8.0, 3.0  # m/s, rad/s


class Reckoning(NamedTuple):
    """Each row is the step that ends at its time. A `guessed` one bridges a gap."""

    t: Column
    travel: Column
    turn: Column
    turn_variance: Column
    moving: NDArray[np.bool_]
    guessed: NDArray[np.bool_]
    source: TurnSource
    notes: tuple[str, ...]


def read_odometry(path: Path) -> Series:
    odometry = read_series(path, [("t", "v", "omega")])
    check_period(odometry, LONGEST_PERIOD)
    _check_turn_rate(odometry.name, odometry["omega"], "omega_dps")
    is_wild = (np.abs(odometry["v"]) > FASTEST) | (np.abs(odometry["omega"]) > FASTEST_TURN)
    odometry = odometry.without(is_wild, "v or omega is beyond any vehicle's, in m/s and rad/s")
    odometry = odometry.without(
        _spikes(odometry["v"], SPEED_SPIKE) | _spikes(odometry["omega"], TURN_SPIKE),
        "v or omega is far from the rows either side",
    )
    return odometry.with_gaps_noted(_longest_gap(odometry))


def reckoning_of(odometry: Series, imu: Series | None) -> Reckoning:
    t, notes = odometry["t"], odometry.notes
    dt = np.diff(t, prepend=t[0])
    travel, turn = (_means(odometry[column]) * dt for column in ("v", "omega"))
    guessed = dt > _longest_gap(odometry)
    variance = np.where(guessed, (UNSEEN_TURN_RATE * dt) ** 2, 0.0)
    moving = (_means(np.abs(odometry["v"])) > STILL_SPEED) | guessed
    moving |= _means(np.abs(odometry["omega"])) > STILL_TURN_RATE
    if imu is None:
        return Reckoning(t, travel, turn, variance, moving, guessed, WHEELS, notes)

    wheels_rate = np.interp(imu["t"], t, odometry["omega"])
    rate, periods = imu.rows(*GYRO) @ _up(imu, wheels_rate), np.diff(imu["t"], prepend=imu["t"][0])
    _check_turn_rate(imu.name, rate, "gx_dps, gy_dps and gz_dps")
    by_gyro = np.diff(np.interp(t, imu["t"], np.cumsum(_means(rate) * periods)), prepend=0.0)
    seen = np.interp(t, imu["t"], np.cumsum(periods * (periods <= longest_gap(imu))))
    is_seen = (np.diff(seen, prepend=seen[0]) > 0.999 * dt) & (dt > 0)
    notes += imu.notes
    if is_seen.mean() < 0.5:
        notes += (f"{imu.name}: it covers under half of the odometry's time, so it is not used",)
        return Reckoning(t, travel, turn, variance, moving, guessed, WHEELS, notes)
    if min(rate.std(), wheels_rate.std()) > DEGREE and np.corrcoef(rate, wheels_rate)[0, 1] < -0.7:
        notes += (f"{odometry.name}: omega turns against the IMU. It should be anticlockwise",)
    # Where the gyros are silent the wheels stand in, with the bias that the filter will take off.
    bias = float(np.median((by_gyro - turn)[is_seen] / dt[is_seen]))
    variance += WHEEL_TURN_ERROR**2 * np.abs(turn) + WHEELS.travel_noise**2 * np.abs(travel)
    turn = np.where(is_seen, by_gyro, turn + bias * dt)
    moving |= np.abs(turn - bias * dt) > SHAKEN * dt
    return Reckoning(t, travel, turn, variance * ~is_seen, moving, guessed, motion.GYRO, notes)


def _check_turn_rate(name: str, rates: Column, columns: str) -> None:
    if (often := np.percentile(np.abs(rates), 97)) > FASTEST_USUAL_TURN:
        cause = f"it often turns at {often:.0f} rad/s, which no vehicle does"
        raise bad_input(Place(name, 1), cause, f"For deg/s, write {columns} in the header")


def _spikes(values: Column, height: float) -> NDArray[np.bool_]:
    return np.abs(values - running_median(values)) > height


def _longest_gap(odometry: Series) -> float:
    return min(max(SHORTEST_GAP, GAP_PERIODS * odometry.period), LONGEST_BRIDGE)


def _means(values: Column) -> Column:
    """Of each value and the one before."""
    return np.concatenate([values[:1], (values[1:] + values[:-1]) / 2])


def _up(imu: Series, wheels_rate: Column) -> Column:
    """In the IMU's frame, however it is mounted: by gravity, or else by the wheels' turns."""
    if imu.has(*FORCE):
        up = np.nanmean(imu.rows(*FORCE), axis=0)
    elif wheels_rate.std() > DEGREE:
        up = (wheels_rate - wheels_rate.mean()) @ imu.rows(*GYRO)
    else:
        up = np.zeros(3)
    return np.asarray(up / np.linalg.norm(up) if up.any() else [0.0, 0.0, 1.0], float)

"""The public recordings in the forms that `trundle estimate` takes, and how each is scored."""

import math

import numpy as np

from estimation.geometry.frames import Origin
from estimation.laser.lines import extract_lines
from estimation.laser.walls import SHORTEST_WALL, walls_of
from estimation.logs.attitude import GYRO, estimate_attitude, read_imu
from estimation.logs.carmen import read_carmen
from estimation.logs.gnss import read_fixes
from estimation.logs.position import estimate_position
from estimation.logs.reckoning import read_odometry

TRIALS = {
    "02": "broad_02_undisturbed_slow_rotation_B",
    "11": "broad_11_undisturbed_slow_translation_B",
    "16": "broad_16_undisturbed_fast_translation_B",
    "27": "broad_27_disturbed_phone_vibration_B",
    "30": "broad_30_disturbed_stationary_magnet_C",
}
BUILDINGS = ("intel", "freiburg-079", "infinite-corridor")
OUTAGE = 30.0  # s


def write_csv(path, **columns):
    rows = np.column_stack(list(columns.values()))
    np.savetxt(path, rows, fmt="%.13g", delimiter=",", header=",".join(columns), comments="")
    return path


def table(data, run, name):
    return np.genfromtxt(
        data / "gps_odometry_imu" / run / f"{name}.csv.gz", delimiter=",", names=True
    )


def rms(values):
    return math.sqrt(np.mean(np.square(values)))


def broad_errors(data, trial, folder):
    """Inclination and total error in degrees: ours, and then vqf's with its defaults."""
    from vqf import VQF

    log = np.load(data / "imu_attitude" / f"{TRIALS[trial]}.npz")
    sensors = [np.ascontiguousarray(log[f"imu_{name}"], float) for name in ("gyr", "acc", "mag")]
    period = 1 / log["sampling_rate"].item()
    columns = {s + a: sensors[i][:, j] for i, s in enumerate("gam") for j, a in enumerate("xyz")}
    path = write_csv(folder / "imu.csv", t=np.arange(len(sensors[0])) * period, **columns)
    scored = log["movement"].ravel().astype(bool) & np.isfinite(log["opt_quat"]).all(axis=1)
    tw, tx, ty, tz = log["opt_quat"][scored].astype(float).T

    def errors(quaternions):
        w, x, y, z = quaternions[scored].T
        real, about_up = w * tw + x * tx + y * ty + z * tz, z * tw - w * tz - x * ty + y * tx
        parts = np.hypot(real, about_up), np.abs(real)
        return [math.degrees(rms(2 * np.arccos(np.minimum(part, 1)))) for part in parts]

    ours = estimate_attitude(read_imu(path)).rows[:, 1:]
    return errors(ours), errors(VQF(period).updateBatch(*sensors)["quat9D"])


def track_of(folder, fixes, odometry, imu=None, origin=None):
    series, _ = read_fixes(write_csv(folder / "gnss.csv", **fixes), origin)
    wheels = read_odometry(write_csv(folder / "odometry.csv", **odometry))
    return estimate_position(series, wheels, read_imu(imu, GYRO) if imu else None)


def misses(track, t, x, y):
    rows = track.rows
    return np.hypot(
        np.interp(t, rows[:, 0], rows[:, 1]) - x, np.interp(t, rows[:, 0], rows[:, 2]) - y
    )


def columns_of(rows, *names):
    return {name: rows[name] for name in names}


def outage_misses(folder, gps, odometry, imu, starts, columns=("t", "lat", "lon"), length=OUTAGE):
    """Against the fixes that were withheld."""
    origin = Origin(gps["lat"][0], gps["lon"][0])
    withheld = np.any(
        [(gps["t"] >= start) & (gps["t"] < start + length) for start in starts], axis=0
    )
    track = track_of(folder, columns_of(gps[~withheld], *columns), odometry, imu, origin)
    return misses(track, gps["t"], *origin.to_local(gps["lat"], gps["lon"]))[withheld]


def husky_outages(data, folder, with_imu=True, columns=("t", "lat", "lon")):
    """30 s out in every 60, from each of six offsets, so that every stretch is withheld."""
    gps, wheels = table(data, "husky", "gps"), table(data, "husky", "odometry")
    imu = data / "gps_odometry_imu/husky/imu.csv.gz" if with_imu else None
    odometry = columns_of(wheels, "t", "v", "omega")
    runs = [
        outage_misses(folder, gps, odometry, imu, np.arange(first, 365, 60), columns)
        for first in range(30, 90, 10)
    ]
    return np.concatenate(runs)


def comma_errors(data, folder, turns="imu", outage=(0, 0)):
    """The estimate's and the raw fixes', against the reference. `turns` says what gives them."""
    gps, wheels, imu, truth = (
        table(data, "comma2k19", n) for n in ("gps", "wheels", "imu", "reference")
    )
    origin, left, right = (
        Origin(gps["lat"][0], gps["lon"][0]),
        wheels["rear_left"],
        wheels["rear_right"],
    )
    omega = (
        -np.interp(wheels["t"], imu["t"], imu["gz"])
        if turns == "raw gyro"
        else (right - left) / 1.6
    )
    kept = (gps["t"] < outage[0]) | (gps["t"] >= outage[1])
    track = track_of(
        folder,
        columns_of(gps[kept], "t", "lat", "lon"),
        {"t": wheels["t"], "v": (left + right) / 2, "omega": omega},
        data / "gps_odometry_imu/comma2k19/imu.csv.gz" if turns == "imu" else None,
        origin,
    )
    x, y = (
        np.interp(gps["t"], truth["t"], axis)
        for axis in origin.to_local(truth["lat"], truth["lon"])
    )
    raw_x, raw_y = origin.to_local(gps["lat"], gps["lon"])
    return misses(track, gps["t"], x, y), np.hypot(raw_x - x, raw_y - y)


def victoria_park(data, folder):
    """The track, the fixes, and how far the wild fix moves the track from where it is without."""
    gps, wheels = table(data, "victoria_park", "gps"), table(data, "victoria_park", "odometry")
    curvature = np.tan(wheels["steering"]) / 2.83
    v = wheels["speed"] / (1 - curvature * 0.76)
    odometry = {"t": wheels["t"], "v": v, "omega": v * curvature}
    steps = np.hypot(np.diff(gps["x"]), np.diff(gps["y"]))
    wild = np.minimum(steps[:-1], steps[1:]).argmax() + 1
    assert steps[wild] > 100
    whole, clean = (
        track_of(folder, columns_of(rows, "t", "x", "y"), odometry)
        for rows in (gps, np.delete(gps, wild))
    )
    return whole, gps, np.hypot(*(whole.rows - clean.rows)[:, 1:3].T).max()


def wall_errors(data, building):
    """In degrees, along straight stretches; and the share of scans answered, there and in all.

    A straight stretch is 5 m or more over which the logged poses keep within 0.4 m of a line.
    Its walls' direction is taken as the median of its answers.
    """
    scans, _ = read_carmen(data / "laser_scans" / f"{building}-corrected.log.gz")
    found = [walls_of(extract_lines(logged.scan, SHORTEST_WALL)) for logged in scans]
    poses = np.array([logged.pose for logged in scans])
    on_site = poses[:, 2] + [walls.direction if walls else math.nan for walls in found]
    errors, stretches = [], list(_straight_stretches(poses[:, 0] + 1j * poses[:, 1]))
    for stretch in stretches:
        turns = np.exp(4j * on_site[stretch][np.isfinite(on_site[stretch])])
        if len(turns) >= 3:
            apart = np.angle(turns / turns.mean()) / 4
            errors += np.degrees(np.abs(apart - np.median(apart))).tolist()
    along = np.concatenate([on_site[stretch] for stretch in stretches])
    return np.array(errors), np.isfinite(along).mean(), np.isfinite(on_site).mean()


def _straight_stretches(places):
    first = 0
    while first < len(places) - 1:
        last = first + 1
        while last + 1 < len(places):
            chord, offsets = (
                places[last + 1] - places[first],
                places[first : last + 2] - places[first],
            )
            if np.abs((offsets * chord.conjugate()).imag).max() > 0.4 * abs(chord) or (
                abs(chord) < np.abs(offsets).max() - 0.4
            ):
                break
            last += 1
        is_long = abs(places[last] - places[first]) >= 5
        if is_long:
            yield slice(first, last + 1)
        first = last + 1 if is_long else first + 1

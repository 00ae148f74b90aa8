"""The public logs of bearings as `trundle estimate beacons` takes them, and how each is scored."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from estimation.logs.beacons import estimate_beacons
from executive.cli.beacon_inputs import read_inputs
from tests.real_data.logs import misses, rms, write_csv

HERE = Path(__file__).parent
MRCLAM_BASELINES = {(6, 1): 0.23, (6, 3): 0.15, (6, 5): 0.13, (7, 3): 0.20}  # m RMS
ROH_PLACES = [(1.5, 1.5), (1.5, 4.5), (3.0, 3.0), (4.5, 1.5), (4.5, 4.5)]
ROH_PERIOD = 0.1  # s between rows; the recordings do not say


class Recording(NamedTuple):
    """`truth` has rows of t, x, y and heading."""

    bearings: Path
    beacons: Path
    odometry: Path | None
    truth: np.ndarray

    def track(self, settings=None, with_start=True):
        start = ",".join(f"{value:.4f}" for value in self.truth[0, 1:]) if with_start else None
        settings = settings and HERE / settings
        return estimate_beacons(read_inputs(*self[:3], start, settings))

    def error(self, track):
        """RMS, in metres, from the track's first row."""
        t, x, y, _ = self.truth[self.truth[:, 0] >= track.rows[0, 0]].T
        return rms(misses(track, t, x, y))


def mrclam(data, folder, dataset, robot):
    """Sightings of the other robots are left in."""
    source = data / "beacon_bearings" / f"mrclam{dataset}"
    wheels, seen, truth = (
        np.loadtxt(source / f"Robot{robot}_{name}.dat.gz")
        for name in ("Odometry", "Measurement", "Groundtruth")
    )
    barcodes = dict(np.loadtxt(source / "Barcodes.dat"))
    subjects, x, y = np.loadtxt(source / "Landmark_Groundtruth.dat").T[:3]
    return Recording(
        write_csv(folder / "bearings.csv", t=seen[:, 0], bearing=seen[:, 3], id=seen[:, 1]),
        write_csv(folder / "map.csv", x=x, y=y, id=[barcodes[subject] for subject in subjects]),
        write_csv(folder / "odometry.csv", t=wheels[:, 0], v=wheels[:, 1], omega=wheels[:, 2]),
        truth[(truth[:, 0] >= wheels[0, 0]) & (truth[:, 0] <= wheels[-1, 0])],
    )


def woods(data, folder, with_ids=False):
    log = np.load(data / "beacon_bearings" / "woods" / "lost_in_the_woods.npz")
    t, (x, y) = log["t"].ravel(), log["l"].T
    steps, tubes = np.nonzero(log["r"])
    by_bearing = np.lexsort([log["b"][steps, tubes], steps])  # so that their order tells nothing
    steps, tubes = steps[by_bearing], tubes[by_bearing]
    ids = {"id": tubes} if with_ids else {}
    truth = np.column_stack([t, *(log[f"{name}_true"].ravel() for name in ("x", "y", "th"))])
    return Recording(
        write_csv(folder / "bearings.csv", t=t[steps], bearing=log["b"][steps, tubes], **ids),
        write_csv(folder / "map.csv", x=x, y=y, id=np.arange(len(x))),
        write_csv(folder / "odometry.csv", t=t, v=log["v"].ravel(), omega=log["om"].ravel()),
        truth[log["true_valid"].ravel() > 0],
    )


def roh(data, folder, place, with_ids=True):
    source = data / "beacon_bearings" / "roh"
    degrees = np.loadtxt(source / "x{}_y{}.csv".format(*place), delimiter=",")
    x, y = np.loadtxt(source / "landmark.csv", delimiter=",").T
    rows, columns = np.indices(degrees.shape).reshape(2, -1)
    ids = {"id": columns} if with_ids else {}
    return Recording(
        write_csv(folder / "bearings.csv", t=rows * ROH_PERIOD, bearing_deg=degrees.ravel(), **ids),
        write_csv(folder / "map.csv", x=x, y=y, id=np.arange(len(x))),
        None,
        np.array([[rows[-1] * ROH_PERIOD, *place, np.pi / 2]]),
    )

"""The mower on its lanes, and in a real garden, against the simulator's truth."""

import math
import os
from functools import partial
from pathlib import Path

import numpy as np
import shapely

from benchmarks.seeds import options_of, over_seeds
from estimation.geometry.lawn_files import parse_lawn
from tests.behaviours.mowing.lawns import GARDENS
from tests.lawns import BLIND_MOWER, LONG, lawn_mission, mowing, watch_lanes, write_points
from tests.scenarios import BLIND, fault

DATA = Path(os.environ.get("TRUNDLE_DATA", "../shared/data")).resolve()
RECORDED, DRAWN = (DATA / "route_files" / "mower" / name for name in GARDENS)
BEACON_SPACING = 12.0  # m round the garden's edge
SPINS = [fault("slip", at, 3, amount=0.6) for at in range(10, 60, 8)]
SLUGGISH = BLIND_MOWER | {"base": BLIND_MOWER["base"] | {"response_time": 0.5}}
PAPERS = {"steering": "virtual_wheel"}
LANE_CASES = {
    "0.3 m/s": (0.3, 200, {}, [], BLIND_MOWER),
    "1.5 m/s": (1.5, 60, {}, [], BLIND_MOWER),
    "0.8 m/s, wheels losing 60 % for 3 s in every 8": (0.8, 60, {}, SPINS, BLIND_MOWER),
    "1.5 m/s, `virtual_wheel`": (1.5, 60, PAPERS, [], BLIND_MOWER),
    "1.5 m/s, a response time of 0.5 s": (1.5, 60, {}, [], SLUGGISH),
    "the same, `virtual_wheel`": (1.5, 60, PAPERS, [], SLUGGISH),
}


def on_lanes(folder, seed, speed, seconds, settings, faults, robot):
    tree = mowing(speed=speed, headlands=0, angle=0, **settings)
    result, watch = watch_lanes(
        lawn_mission(folder, tree, LONG, robot, time_limit=seconds, faults=faults), seed
    )
    errors, figures = np.array(watch.errors), result.robots["mower"]
    stopped = len(watch.notices) > 1 or result.outcome.code != "time_limit"
    rms, length = math.sqrt(np.mean(errors**2)), sum(watch.speeds) / 30
    return errors.max(), rms, figures["worst_estimate_error"], length, stopped


def lanes(options):
    print("| Case | Worst (cm) | Median worst (cm) | Worst RMS (cm) | Worst position error (cm) |")
    for name, case in LANE_CASES.items():
        worst, rms, position, length, stopped = np.transpose(over_seeds(on_lanes, options, *case))
        figures = worst.max(), np.median(worst), rms.max(), position.max()
        print(f"| {name} | " + " | ".join(f"{value * 100:.1f}" for value in figures), end=" | ")
        print(
            f"({length.mean():.0f} m of lanes a run, {stopped.sum():.0f} interrupted)", flush=True
        )


def in_the_garden(folder, seed, file, by_beacons):
    lawn = parse_lawn(file.read_bytes(), file.name)
    edge = lawn.drivable.buffer(6).buffer(-3).exterior
    along = np.linspace(0, edge.length, max(round(edge.length / BEACON_SPACING), 8), endpoint=False)
    write_points(folder / "beacons.csv", shapely.get_coordinates(edge.interpolate(along)).round(2))
    tree = mowing(area=str(file), speed=1.5, cut_width=0.7 if by_beacons else 0.5)
    mission = (
        {"robot": BLIND_MOWER, "site": {"beacons": "beacons.csv"}}
        if by_beacons
        else {"robot": BLIND}
    )
    result, watch = watch_lanes(lawn_mission(folder, tree, time_limit=30_000, **mission), seed)
    (figures,) = result.robots.values()
    keys = "reachable_cut", "lawn_cut", "cut_outside", "body_outside", "distance"
    row = result.outcome.succeeded, *(figures[key] for key in keys), result.duration
    print(seed, row, result.outcome.reason, watch.notices[1:-1][:5], flush=True)
    return row


def garden(options, file=RECORDED, by_beacons=True):
    succeeded, reachable, whole, outside, body, distance, seconds = np.transpose(
        over_seeds(in_the_garden, options, file, by_beacons)
    )
    print(
        f"{succeeded.sum():.0f} of {len(whole)} succeeded. At worst, {reachable.min():.2%} of the"
        f" reachable lawn and {whole.min():.2%} of it all; {outside.max():.4f} m² cut outside and"
        f" {body.max():.4f} m² of the body; {distance.mean():.0f} m in"
        f" {seconds.mean() / 60:.0f} min"
    )


def main():
    parts = {
        "lanes": lanes,
        "garden": garden,
        "garden-rtk": partial(garden, by_beacons=False),
        "drawn-garden": partial(garden, file=DRAWN),
    }
    options = options_of(__doc__, parts)
    for part in options.only:
        parts[part](options)


if __name__ == "__main__":
    main()

"""The mower on its lanes, and in a real garden, against the simulator's truth."""

import math

import numpy as np
import shapely

from benchmarks.data import DATA
from benchmarks.seeds import USUAL_SEEDS, over_seeds, run_parts
from benchmarks.tables import print_table, remark
from tests.behaviours.mowing.lawns import GARDENS, parse_lawn
from tests.lawns import BLIND_MOWER, LONG, lawn_mission, mowing, watch_lanes, write_points
from tests.scenarios import BLIND, fault

GARDEN_FILES = dict(zip(("recorded", "drawn"), GARDENS, strict=True))
BEACON_SPACING = 12.0  # m round the garden's edge
SPINS = [fault("slip", at, 3, amount=0.6) for at in range(10, 60, 8)]
SLUGGISH = BLIND_MOWER | {"base": BLIND_MOWER["base"] | {"response_time": 0.5}}
PAPERS = {"steering": "virtual_wheel"}
LANE_CASES = {
    "0.3 m/s": (0.3, 200, {}, [], BLIND_MOWER),
    "1.5 m/s": (1.5, 60, {}, [], BLIND_MOWER),
    "0.8 m/s, the driven wheels losing 60 % for 3 s in every 8": (0.8, 60, {}, SPINS, BLIND_MOWER),
    "1.5 m/s, `virtual_wheel`": (1.5, 60, PAPERS, [], BLIND_MOWER),
    "1.5 m/s, with a response time of 0.5 s": (1.5, 60, {}, [], SLUGGISH),
    "the same, `virtual_wheel`": (1.5, 60, PAPERS, [], SLUGGISH),
}
# The garden, whether it is the mower among beacons, and the seeds.
GARDEN_CASES = [
    ("recorded", True, USUAL_SEEDS),
    ("recorded", False, range(1)),
    ("drawn", True, range(1)),
]


def on_lanes(folder, seed, speed, seconds, settings, faults, robot):
    tree = mowing(speed=speed, headlands=0, angle=0, **settings)
    result, watch = watch_lanes(
        lawn_mission(folder, tree, LONG, robot, time_limit=seconds, faults=faults), seed
    )
    errors, figures = np.array(watch.errors), result.robots["mower"]
    stopped = len(watch.notices) > 1 or result.outcome.code != "time_limit"
    return errors.max(), math.sqrt(np.mean(errors**2)), figures["worst_estimate_error"], stopped


def lane_row(options, name):
    worst, rms, position, stopped = np.transpose(over_seeds(on_lanes, options, *LANE_CASES[name]))
    if stopped.all():
        return name, f"strays {100 * worst.max():.0f} cm and stops, on every seed", "", "", ""
    if stopped.any():
        name += f" (interrupted on {stopped.sum():.0f} of {len(stopped)} seeds)"
    figures = worst.max(), np.median(worst), rms.max(), position.max()
    return name, *(f"{100 * metres:.1f}" for metres in figures)


def lanes(options):
    head = "Case", "Worst (cm)", "Median worst (cm)", "Worst RMS (cm)", "Worst position error (cm)"
    print_table(head, (lane_row(options, name) for name in LANE_CASES))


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
    remark(f"{file.name}, seed {seed}: {result.outcome.reason}", *watch.notices[1:-1][:5])
    return result.outcome.succeeded, *(figures[key] for key in keys), result.duration


def garden_row(options, garden, by_beacons, seeds):
    file = DATA / "route_files" / "mower" / GARDEN_FILES[garden]
    succeeded, reachable, whole, cutter, body, distance, seconds = np.transpose(
        over_seeds(in_the_garden, options, file, by_beacons, seeds=seeds)
    )
    failures = np.count_nonzero(succeeded == 0)
    return (
        garden,
        "`mower`" if by_beacons else "skid-steered, on RTK, cutting 0.5 m",
        f"{len(succeeded)}, of which {failures} failed" if failures else len(succeeded),
        f"{100 * reachable.min():.2f} %",
        f"{100 * whole.min():.1f} %",
        f"{round(max(*cutter, *body), 4):g}",
        f"{distance.mean():.0f} m in {seconds.mean() / 60:.0f} min",
    )


def gardens(options):
    head = "Garden", "Robot", "Seeds", "Of the reachable lawn, at worst", "Of the whole lawn"
    rows = (garden_row(options, *case) for case in GARDEN_CASES)
    print_table((*head, "Cutter or body outside (m²)", "Driven"), rows)


if __name__ == "__main__":
    run_parts(__doc__, lanes, gardens)

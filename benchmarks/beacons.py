"""The beacon localiser: in simulated missions, in random layouts, and on public recordings."""

import argparse
import math
import tempfile
import time
from pathlib import Path
from unittest.mock import patch

import numpy as np

from benchmarks.real_logs import DATA
from estimation.beacons.ticker import BeaconPoseTicker
from tests.estimation.beacons.yard import Yard, ring
from tests.missions.beacon_fields import FIELD, among, errors_of, scattered
from tests.real_data import beacon_logs as logs
from tests.scenarios import arcs, fault, follow, line

HAIRPIN = arcs((8, 0), (4.7, 180), (6, 0))
# The speed, the trail, and the faults. Each strikes once the robot is under way.
MISSIONS = {
    "0.3 m/s": (0.3, arcs((4, 0), (4.7, 180)), []),
    "1.8 m/s": (1.8, HAIRPIN, []),
    "25 % slip for 4 s at 1 m/s": (1.0, line(10), [fault("slip", 7, 4)]),
    "60 % slip for 4 s at 1.8 m/s": (1.8, HAIRPIN, [fault("slip", 7, 4, amount=0.6)]),
    "held fast at 1.5 m/s, wheels spinning": (1.5, line(14), [fault("stuck", 7, 5)]),
    "pushed 30 cm sideways": (1.0, line(10), [fault("push", 7)]),
    "bearings 0.5 s late": (1.5, HAIRPIN, [fault("delay", 7, 4, device="beacons", by=0.5)]),
    "no bearings for 8 s": (1.0, line(10), [fault("dropout", 7, 8, device="beacons")]),
}
# Beacons on the map, those of them that are hidden, and shiny things that are not on it.
LAYOUTS = [
    (4, 0, 0),
    (5, 0, 0),
    (8, 0, 0),
    (8, 2, 2),
    (30, 0, 0),
    (100, 0, 0),
    (5, 2, 1),
    (4, 1, 1),
]


def table(*titles):
    print(f"\n| {' | '.join(titles)} |\n{'|---' * len(titles)}|")


def row(*cells):
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def missions(folder, seeds):
    table("Case", "RMS (mm)", "Worst (mm)", "Heading RMS (mrad)", "Longest untrusted (s)")
    for case, (speed, trail, faults) in MISSIONS.items():
        runs = (
            among(folder, FIELD, follow(speed), seed=s, trail=trail, faults=faults) for s in seeds
        )
        errors = [each.between(each.found_at) for each in map(errors_of, runs)]
        place, heading = (
            np.concatenate([getattr(e, name)[e.trusted] for e in errors])
            for name in ("place", "heading")
        )
        untrusted = max(np.diff(each.t)[~each.trusted[1:]].sum() for each in errors)
        rms = (f"{1000 * logs.rms(values):.1f}" for values in (place, heading))
        row(case, next(rms), f"{1000 * place.max():.0f}", next(rms), f"{untrusted:.1f}")


def finding(seeds):
    table("Beacons", "Hidden", "Shiny things", "Found", "Wrongly", "Median (s)", "Longest (s)")
    for count, hidden, shiny in LAYOUTS:
        times, wrong, tries = [], 0, len(seeds) * (5 if count < 30 else 1)
        for seed in range(tries):
            random = np.random.default_rng(seed)
            yard = Yard(ring(count, random), random, heading=random.uniform(0, math.tau))
            yard.reflectors = np.append(yard.reflectors[hidden:], ring(shiny, random) @ [1, 1j])
            if yard.run(10 if count < 100 else 60, until_found=True):
                times.append(yard.t)
                wrong += yard.error > 0.03 + 5 * yard.localiser.tracker.now().sigma
        waits = [f"{wait:.1f}" for wait in np.percentile(times, [50, 100])] if times else ["", ""]
        row(count, hidden, shiny, f"{len(times)} of {tries}", wrong, *waits)


def cost(folder):
    table("Beacons", "Following: median (ms)", "99th percentile", "Searching: median", "99th")
    update, spent = BeaconPoseTicker.update, []

    def timed(*arguments):
        started = time.thread_time()
        update(*arguments)
        spent.append(1000 * (time.thread_time() - started))

    for count in (10, 100):
        with patch.object(BeaconPoseTicker, "update", timed):
            trusted = errors_of(
                among(folder, scattered(count, 0), follow(0.5), trail=line(12))
            ).trusted
        cycles = np.array(spent[-len(trusted) :])
        figures = np.ravel(
            [np.percentile(cycles[which], [50, 99]) for which in (trusted, ~trusted)]
        )
        row(count, *(f"{figure:.2f}" for figure in figures))


def recordings(folder):
    table("Log", "Its settings", "No start (found after)", "The paper's rule", "Default settings")
    for run in logs.MRCLAM_BASELINES:
        recording = logs.mrclam(DATA, folder, *run)
        row(
            "MRCLAM {}, robot {}".format(*run),
            *scores(recording, "mrclam.yaml"),
            "",
            score(recording),
        )
    recording, alone, mount = logs.woods(DATA, folder), folder / "alone.yaml", folder / "mount.yaml"
    alone.write_text((logs.HERE / "woods.yaml").read_text() + "accept: alone\n")
    mount.write_text("mount: {x: 0.219}\n")
    others = score(recording, alone), f"{score(recording, mount)} with the mount"
    row("Lost in the Woods, no ids", *scores(recording, "woods.yaml"), *others)
    table("Roh: stands at", "Error (m)", "Heading error (°)")
    for place in logs.ROH_PLACES:
        _, x, y, heading, _ = logs.roh(DATA, folder, place).track(with_start=False).rows[-1]
        row(place, f"{math.dist((x, y), place):.3f}", f"{math.degrees(heading) - 90:.1f}")


def score(recording, settings=None):
    return f"{recording.error(recording.track(settings)):.3f}"


def scores(recording, settings):
    found = recording.track(settings, with_start=False)
    wait = found.rows[0, 0] - recording.truth[0, 0]
    return score(recording, settings), f"{recording.error(found):.3f} ({wait:.0f} s)"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=20)
    chosen = range(parser.parse_args().seeds)
    with tempfile.TemporaryDirectory() as name:
        recordings(Path(name))
        cost(Path(name))
        missions(Path(name), chosen)
    finding(chosen)

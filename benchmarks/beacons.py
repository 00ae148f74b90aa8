"""The beacon localiser: in simulated missions, in random layouts, and on public recordings."""

import math
import tempfile
import time
from pathlib import Path
from unittest.mock import patch

import numpy as np

from benchmarks.beacons_baseline import MRCLAM, WOODS, tuned_errors
from benchmarks.data import DATA
from benchmarks.seeds import chosen_seeds, over_seeds, run_parts
from benchmarks.tables import print_table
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


def score(recording, settings=None):
    return f"{recording.error(recording.track(settings)):.3f}"


def scores(recording, settings):
    found = recording.track(settings, with_start=False)
    wait = found.rows[0, 0] - recording.truth[0, 0]
    return score(recording, settings), f"{recording.error(found):.3f} ({wait:.0f} s)"


def log_rows(folder):
    runs = list(logs.MRCLAM_BASELINES)
    plains = tuned_errors((logs.mrclam(DATA, folder, *run) for run in runs), *MRCLAM)
    for run, plain in zip(runs, plains, strict=True):
        name, recording = "MRCLAM {}, robot {}".format(*run), logs.mrclam(DATA, folder, *run)
        yield name, f"{plain:.3f}", *scores(recording, "mrclam.yaml"), score(recording)
    recording, alone, mount = logs.woods(DATA, folder), folder / "alone.yaml", folder / "mount.yaml"
    alone.write_text((logs.HERE / "woods.yaml").read_text() + "accept: alone\n")
    mount.write_text("mount: {x: 0.219}\n")
    ours = *scores(recording, "woods.yaml"), f"{score(recording, mount)}, given the mount"
    (plain,) = tuned_errors([recording], *WOODS)
    yield "Lost in the Woods", f"{plain:.3f}", *ours
    yield "the same, `accept: alone`", "", score(recording, alone), "", ""


def standing_row(folder):
    ends = [logs.roh(DATA, folder, at).track(with_start=False).rows[-1] for at in logs.ROH_PLACES]
    _, x, y, heading, _ = np.transpose(ends)
    misses = np.linalg.norm(np.column_stack([x, y]) - logs.ROH_PLACES, axis=1)
    return ", ".join(f"{miss:.3f}" for miss in misses), f"{abs(np.degrees(heading) - 90).max():.1f}"


def recordings(_):
    head = "A plain filter", "With settings", "With no start (found after)", "Default settings"
    with tempfile.TemporaryDirectory() as folder:
        print_table(("Log", *head), log_rows(Path(folder)))
        head = "Error at each place (m)", "Worst heading error (°)"
        print_table(head, [standing_row(Path(folder))])


def one_mission(folder, seed, speed, trail, faults):
    errors = errors_of(among(folder, FIELD, follow(speed), seed=seed, trail=trail, faults=faults))
    return errors.between(errors.found_at)


def mission_row(options, case):
    errors = over_seeds(one_mission, options, *MISSIONS[case])
    place = 1000 * np.concatenate([each.place[each.trusted] for each in errors])
    heading = 1000 * np.concatenate([each.heading[each.trusted] for each in errors])
    untrusted = max(np.diff(each.t)[~each.trusted[1:]].sum() for each in errors)
    cells = f"{logs.rms(place):.1f}", f"{place.max():.0f}", f"{logs.rms(heading):.1f}"
    return case, *cells, f"{untrusted:.1f}"


def missions(options):
    head = "Case", "RMS (mm)", "Worst (mm)", "Heading RMS (mrad)", "Longest untrusted (s)"
    print_table(head, (mission_row(options, case) for case in MISSIONS))


def finding_row(options, count, hidden, shiny):
    times, wrong, seeds = [], 0, chosen_seeds(options, range(100 if count < 30 else 20))
    for seed in seeds:
        random = np.random.default_rng(seed)
        yard = Yard(ring(count, random), random, heading=random.uniform(0, math.tau))
        yard.reflectors = np.append(yard.reflectors[hidden:], ring(shiny, random) @ [1, 1j])
        if yard.run(10 if count < 100 else 60, until_found=True):
            times.append(yard.t)
            wrong += yard.error > 0.03 + 5 * yard.localiser.tracker.now().sigma
    waits = [f"{wait:.1f}" for wait in np.percentile(times, [50, 100])] if times else ["", ""]
    return count, hidden, shiny, f"{len(times)} of {len(seeds)}", wrong, *waits


def finding(options):
    head = "Beacons", "Hidden", "Shiny things", "Found", "Of those, wrongly"
    rows = (finding_row(options, *layout) for layout in LAYOUTS)
    print_table((*head, "Median (s)", "Longest (s)"), rows)


def searching_cost(count):
    """The 99th percentile, in ms, of the ticker's time in a cycle while the pose is untrusted."""
    update, spent = BeaconPoseTicker.update, []

    def timed(*arguments):
        started = time.thread_time()
        update(*arguments)
        spent.append(1000 * (time.thread_time() - started))

    with tempfile.TemporaryDirectory() as folder, patch.object(BeaconPoseTicker, "update", timed):
        run = among(Path(folder), scattered(count, 0), follow(0.5), trail=line(12))
    trusted = errors_of(run).trusted
    return np.percentile(np.array(spent[-len(trusted) :])[~trusted], 99)


def cost(_):
    worse = max(map(searching_cost, (10, 100)))
    head = "Searching among", "A cycle's 99th percentile (ms of CPU)"
    print_table(head, [("10 or 100 beacons, whichever costs more", f"{worse:.1f}")])


if __name__ == "__main__":
    run_parts(__doc__, recordings, missions, finding, cost)

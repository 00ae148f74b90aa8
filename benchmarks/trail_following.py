"""Record 40 m, then follow the recording, and compare the two true paths.

The follower's noise and wheels are drawn from another seed than the recorder's.
"""

import numpy as np

from benchmarks.seeds import over_seeds, parser_of
from benchmarks.tables import print_table
from drivers.files.sources import bundled_folder
from executive.simulated.score import deviations
from tests.scenarios import fault, run_file, simulate

MEANDER = str(bundled_folder() / "trails" / "meander.csv")
FOLLOWER_SEEDS = 1000  # added to the recorder's


def record(folder, seed, faults=()):
    """Returns the recorder's true path."""
    leaves = [{"record_trail": {"to": "taught.csv"}}, {"follow_trail": MEANDER}]
    run = simulate(folder, {"parallel": leaves}, seed, faults=list(faults))
    assert run.outcome.succeeded, run.outcome
    return run.path()[::3]


def repeat(folder, seed, taught, faults=(), **settings):
    """Returns the worst and the RMS deviation, and the mean speed while moving."""
    tree = {"follow_trail": {"trail": "taught.csv", **settings}}
    run = simulate(folder, tree, seed + FOLLOWER_SEEDS, faults=list(faults), start={})
    assert run.outcome.succeeded, run.outcome
    speed = run.truth()["speed"]
    errors = deviations(run.path()[speed > 0.01], [taught])
    return errors.max(), np.sqrt(np.mean(errors**2)), speed[speed > 0.01].mean()


def convoy(seed):
    run = run_file("follow-leader", seed)
    assert run.outcome.succeeded, run.outcome
    speed = run.truth("follower")["speed"]
    figures = run.result.robots["follower"]
    return figures["worst_deviation"], figures["rms_deviation"], speed[speed > 0.01].mean()


def dropout(seed):
    """Ten seconds, at a place along the trail that moves on with the seed."""
    return [fault("dropout", 8 + 3 * (seed % 20), 10, device="gnss")]


def one_seed(folder, seed):
    taught = record(folder, seed)
    rows = {
        "0.5 m/s": repeat(folder, seed, taught),
        "0.5 m/s, 10 s dropout while following": repeat(folder, seed, taught, dropout(seed)),
        "2 m/s": repeat(folder, seed, taught, speed=2),
    }
    taught = record(folder, seed, dropout(seed))
    rows["0.5 m/s, 10 s dropout while recording"] = repeat(folder, seed, taught)
    rows["`follow-leader`, from the leader's true path"] = convoy(seed)
    return rows


def row(case, results):
    worst, rms, speed = np.transpose([rows[case] for rows in results])
    errors = worst.max(), np.median(worst), np.sqrt(np.mean(rms**2))
    return case, *(f"{error:.3f}" for error in errors), f"{speed.mean():.2f}"


def main():
    results = over_seeds(one_seed, parser_of(__doc__).parse_args())
    head = "Case", "Worst of all seeds (m)", "Median worst (m)", "RMS (m)", "Mean speed (m/s)"
    print_table(head, (row(case, results) for case in results[0]))


if __name__ == "__main__":
    main()

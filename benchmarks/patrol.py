"""The bundled patrol against the simulator's truth, with and without its map of the walls."""

import numpy as np

from benchmarks.seeds import over_seeds, parser_of
from benchmarks.tables import print_table
from tests.patrols import estimate_errors, without_walls
from tests.scenarios import run_file


def one_seed(folder, seed):
    missions = {"`patrol`": "patrol", "without the map": without_walls(folder)}
    runs = {case: run_file(mission, seed) for case, mission in missions.items()}
    return {case: (run.outcome.succeeded, estimate_errors(run)) for case, run in runs.items()}


def row(case, results):
    succeeded, runs = zip(*(result[case] for result in results), strict=True)
    error, near, inside = (np.concatenate(column) for column in zip(*runs, strict=True))
    worst = [run.error.max() for run in runs]
    by_walls = ("", "") if "map" in case else (f"{error[near].max():.3f}", f"{near.mean():.0%}")
    errors = f"{max(worst):.3f}", f"{np.median(worst):.3f}"
    return case, f"{sum(succeeded)} of {len(runs)}", *errors, *by_walls, f"{inside.mean():.1%}"


def main():
    results = over_seeds(one_seed, parser_of(__doc__).parse_args())
    head = "Case", "Succeeded", "Worst error (m)", "Median worst (m)", "Worst near walls (m)"
    head += "Time near walls", "Inside the 95 % ellipse"
    print_table(head, (row(case, results) for case in results[0]))


if __name__ == "__main__":
    main()

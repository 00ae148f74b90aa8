"""The default steering law beside five classic ones, in whole missions on the same seeds.

The default has one setting for every case. The others have those that `steering_tuning` found
for each case, on other seeds.
"""

import json

from joblib import Parallel, delayed

from benchmarks.seeds import chosen_seeds, parser_of
from benchmarks.steering_cases import CASES, TRAILS, figures, mission, pooled
from benchmarks.steering_tuning import TUNED, tune_all, tuned, tuned_on
from benchmarks.tables import print_table

SEEDS = range(3)
HEADINGS = (
    *("Law", "True RMS (mm)", "Floor (mm)", "Estimated RMS (mm)"),
    *("Effort (rad/s²)", "Mean speed (m/s)"),
)


def measure(case, law, setting, seed):
    with tuned(law, setting) as reach:
        cycles, _ = mission(case, seed, steering=law, **({"lookahead": reach} if reach else {}))
    return figures(cycles, TRAILS[case.trail])


def contenders(found):
    """Each with its label. A calm law that is also at its best at any effort is run once."""
    yield "**predictive**", "predictive", {}
    ((calm_law, calm_setting),) = found["calm"].items()
    for law, setting in found["any effort"].items():
        is_calm = (law, setting) == (calm_law, calm_setting)
        yield "calm: " * is_calm + _label(law, setting), law, setting
    if found["any effort"][calm_law] != calm_setting:
        yield "calm: " + _label(calm_law, calm_setting), calm_law, calm_setting


def _label(law, setting):
    return ", ".join([law, *(f"{name} {value:g}" for name, value in setting.items())])


def rows(seeds, jobs):
    found = json.loads(TUNED.read_text(encoding="utf-8"))
    for case in CASES:
        for label, law, setting in contenders(found[str(tuned_on(case))]):
            runs = (delayed(measure)(case, law, setting, seed) for seed in seeds)
            run = pooled(Parallel(n_jobs=jobs)(runs))
            errors = (f"{metres * 1000:.1f}" for metres in (run.true, run.floor, run.estimated))
            name = case if law == "predictive" else ""
            yield name, label, *errors, f"{run.effort:.1f}", f"{run.speed:.2f}"


def main():
    parser = parser_of(__doc__)
    parser.add_argument("--tune", action="store_true", help="search for the settings afresh")
    options = parser.parse_args()
    if options.tune:
        tune_all(options.jobs)
    seeds = chosen_seeds(options, SEEDS)
    print_table((f"Case (seeds: {len(seeds)})", *HEADINGS), rows(seeds, options.jobs))


if __name__ == "__main__":
    main()

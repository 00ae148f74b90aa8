"""Runs a case over many seeds, on all cores: the manual's seeds, unless options name others."""

import argparse
import tempfile
from pathlib import Path

from joblib import Parallel, delayed

USUAL_SEEDS = range(20)


def parser_of(description, parts=()):
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--first", type=int, help="the first seed of every case")
    parser.add_argument("--seeds", type=int, help="how many every case has")
    parser.add_argument("--jobs", type=int, default=-1)
    if parts:
        parser.add_argument("--only", choices=parts, nargs="+", default=list(parts))
    return parser


def run_parts(description, *parts):
    """Each part is a function of the options."""
    named = {part.__name__: part for part in parts}
    options = parser_of(description, named).parse_args()
    for name in options.only:
        named[name](options)


def chosen_seeds(options, seeds=USUAL_SEEDS):
    first = seeds.start if options.first is None else options.first
    return range(first, first + (options.seeds or len(seeds)) * seeds.step, seeds.step)


def over_seeds(case, options, *arguments, seeds=USUAL_SEEDS, **settings):
    """`case` is given a folder of its own, the seed, the arguments and the settings."""
    return Parallel(n_jobs=options.jobs)(
        delayed(_in_folder)(case, seed, arguments, settings)
        for seed in chosen_seeds(options, seeds)
    )


def _in_folder(case, seed, arguments, settings):
    with tempfile.TemporaryDirectory() as folder:
        return case(Path(folder), seed, *arguments, **settings)

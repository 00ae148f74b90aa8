"""The time and memory of `trundle check`, and its exploration against real executions."""

import argparse
import json
import os
import statistics
import subprocess
import tempfile
from collections import Counter
from pathlib import Path

from benchmarks.tables import print_table
from tests.executive.mission.exploring.random_trees import judge
from tests.executive.mission.large_missions import FLOODS, HEAD, SHAPES, TRAIL
from tests.scenarios import COMMAND

SIZES = (3, 6, 10, 16)  # leaves in a random tree, roughly
COUNTS = {
    "trees / nodes / real ticks": ("trees", "nodes", "ticks"),
    "faults in real runs, all foreseen: clashes / early uses / endless waits": (
        "clashes seen",
        "early uses seen",
        "stalls seen",
    ),
    "findings of those kinds, all replayed": (
        "Clash replayed",
        "TooSoon replayed",
        "Stall replayed",
    ),
    "their events: proved shortest / too many states to tell / not shortest": (
        "proved shortest",
        "too large to prove shortest",
        "not the shortest",
    ),
    "trees with dead branches, none of which ran": ("with dead branches",),
    "trees whose search was cut short": ("cut short",),
}


def checked(text, repeats):
    """The whole command's result, its median CPU time, and its peak memory in MB."""
    times = []
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "t.csv").write_text(TRAIL)
        Path(folder, "m.yaml").write_text(text)
        for _ in range(repeats):
            command = [*COMMAND, "check", "m.yaml", "--json"]
            with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE) as process:
                output = process.stdout.read()
                usage = os.wait4(process.pid, 0)[2]
            times.append(usage.ru_utime + usage.ru_stime)
    return json.loads(output), statistics.median(times), usage.ru_maxrss / 1024


def speed_row(name, tree, repeats):
    result, seconds, _ = checked(f"{HEAD}tree: {tree}", repeats)
    found = f"{len(result['errors'])}{', and cut short' * result['cut_short']}"
    return name, f"{seconds:.2f} s", found


def speed(options):
    shapes = {"one node": ("stop", ()), **SHAPES}
    rows = (speed_row(name, tree, options.repeats) for name, (tree, _) in shapes.items())
    print_table(("Tree", "CPU time", "Mistakes found"), rows)


def limit_row(name, repeats):
    result, seconds, memory = checked(FLOODS[name], repeats)
    assert result["errors"], name
    return name, f"{seconds:.2f} s", f"{memory:.0f} MB"


def limits(options):
    rows = (limit_row(name, options.repeats) for name in FLOODS)
    print_table(("File", "CPU time", "Memory"), rows)


def trees(options):
    """Stops with an AssertionError at the first fault that is missed, or that does not replay."""
    total = Counter()
    for seed in range(options.first, options.first + options.trees):
        total += judge(seed, SIZES[seed % len(SIZES)], shortest_within=5000)
    counts = (" / ".join(f"{total[name]:,}" for name in names) for names in COUNTS.values())
    print_table(("Random trees", "Count"), zip(COUNTS, counts, strict=True))


def main():
    parts = {part.__name__: part for part in (trees, speed, limits)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts, nargs="+", default=list(parts))
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--first", type=int, default=100_000)
    parser.add_argument("--trees", type=int, default=2000)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as cache:
        # As installed, with its bytecode compiled.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ.setdefault("PYTHONPYCACHEPREFIX", cache)
        checked(f"{HEAD}tree: stop", 1)
        for name in options.only:
            parts[name](options)


if __name__ == "__main__":
    main()

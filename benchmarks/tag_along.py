"""Tag-alongs against the truth: short ones over many seeds, one of 868 m, and some unmatched."""

import random

import numpy as np
import shapely

from benchmarks.seeds import over_seeds, parser_of
from benchmarks.tables import print_table
from estimation.geometry.trail import Trail
from tests.scenarios import arcs, fault
from tests.towing import BUNDLED
from tests.walks import ROBOT, ROVER, walk

CAMERA_HEIGHT = 1.2  # m, of the robot's
BLOCK = np.loadtxt(BUNDLED / "trails/round-the-block.csv", delimiter=",", skiprows=1)
FIELD = [point[:2] for point in arcs((5, 0), (5, 110), (3, 0), (7, -200), (4, 0), (2, 90), (4, 0))]
LONGEST_IN_THE_PAPER = 868.0  # m
STREET, ROW, ROW_LENGTH = 5.0, 11.0, 44.0  # m: a street's width, and a row's pitch and length


def town(length):
    """Up one street and down the next, so that no stretch is walked twice."""
    draw, points, boxes = random.Random(0), [], []
    for row in range(-1, round(length / (ROW_LENGTH + ROW)) + 2):
        for block in range(3):
            size = (ROW_LENGTH - STREET) / 3
            boxes.append(
                {
                    "x": STREET / 2 + size * (block + 0.5),
                    "y": ROW * (row + 0.5),
                    "length": size - draw.uniform(0.2, 3),
                    "width": ROW - STREET,
                    "height": draw.uniform(4, 9),
                }
            )
        if row >= 0:
            street = [
                (x, ROW * row + draw.uniform(-0.8, 0.8)) for x in np.linspace(0, ROW_LENGTH, 6)
            ]
            points += street[:: -1 if row % 2 else 1]
    trail = Trail.through(points)
    return trail.at(np.append(trail.stations[trail.stations < length], length)).xy.tolist(), boxes


def figures(run, trail, boxes=()):
    errors, matches, person = run.errors_from(trail), run.match_errors(), run.path("person")
    robot = run.path(ROBOT)
    solid = shapely.union_all([_outline(box) for box in boxes])
    lines = shapely.linestrings(np.stack([robot, person], axis=1)[::10])
    return {
        "succeeded": run.outcome.succeeded,
        "distance": run.figure("distance", ROBOT),
        "mean": run.figure("mean_deviation", ROBOT),
        "worst": run.figure("worst_deviation", ROBOT),
        "trail_mean": errors.mean(),
        "trail_worst": errors.max(),
        "hidden": shapely.intersects(lines, solid).mean(),
        "gap": run.gaps().min(),
        "matches": matches,
        "link": run.figure("link_rate", "person"),
    }


def _outline(box):
    middle, half = np.array([box["x"], box["y"]]), np.array([box["length"], box["width"]]) / 2
    return shapely.box(*(middle - half), *(middle + half))


def person_of(seed):
    return {"height": CAMERA_HEIGHT + (0.4, 0.65, 0.525)[seed % 3], "speed": (1.3, 1.0)[seed % 2]}


def courtyards(folder, seed):
    run = walk(folder, BLOCK.tolist(), seed=seed, person=person_of(seed), world="courtyards")
    return figures(run, BLOCK, [{"x": 4, "y": 6.5, "length": 12, "width": 8}])


def field(folder, seed):
    """The ground is a function of the place, so each seed walks somewhere else."""
    trail = (np.array(FIELD) + 50 * seed).tolist()
    return figures(walk(folder, trail, seed=seed, person=person_of(seed)), trail)


def long(folder, seed):
    trail, boxes = town(LONGEST_IN_THE_PAPER + 2)
    person = {"height": CAMERA_HEIGHT + 0.65, "speed": 1.1}
    run = walk(folder, trail, seed=seed, person=person, boxes=boxes, time_limit=3000)
    return figures(run, trail, boxes)


def unmatched(folder, seed):
    """The frames are joined, and from the first steps on nothing is recognised."""
    trail = [point[:2] for point in arcs(*[(20, 0), (8, 90), (15, 0), (8, -90)] * 3)]
    robot = ROVER | {"safety": {"max_degraded": 1000}}
    faults = [fault("dropout", 5, device="landmarks")]
    return figures(walk(folder, trail, seed=seed, robot=robot, faults=faults), trail)


def row(name, runs):
    def worst(key):
        return max(run[key] for run in runs)

    matches = np.concatenate([run["matches"] for run in runs])
    return [
        name,
        f"{sum(run['succeeded'] for run in runs)} of {len(runs)}",
        f"{worst('distance'):.0f} m",
        f"{worst('mean'):.3f}, {worst('worst'):.2f} m",
        f"{worst('trail_mean'):.3f}, {worst('trail_worst'):.2f} m",
        f"{np.mean([run['hidden'] for run in runs]):.0%}",
        f"{min(run['gap'] for run in runs):.2f} m",
        f"{len(matches)}: {np.median(matches):.3f}, {matches.max():.2f} m",
        f"{worst('link') / 1000:.1f} kB/s",
    ]


def main():
    seeds = {
        courtyards: range(100, 106),
        field: range(100, 106),
        long: range(1),
        unmatched: range(1),
    }
    walks = {case.__name__: case for case in seeds}
    options = parser_of(__doc__, walks).parse_args()
    head = "Walk", "Succeeded", "Driven", "From the person's path: mean, worst", "From their trail"
    head += "Out of sight", "Least gap", "Matches: median, worst error", "Link"
    cases = map(walks.get, options.only)
    print_table(
        head, (row(case.__name__, over_seeds(case, options, seeds=seeds[case])) for case in cases)
    )


if __name__ == "__main__":
    main()

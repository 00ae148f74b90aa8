"""Stereo odometry and landmarks, on KITTI (from $TRUNDLE_DATA) and on rendered pictures."""

import argparse
import time

import cv2
import numpy as np

from benchmarks.data import DATA
from benchmarks.stereo_baselines import DESCRIPTORS, PlainOdometry, paired
from benchmarks.tables import print_table
from estimation.logs.stereo import track
from estimation.vision.index import LandmarkIndex
from estimation.vision.odometry import StereoOdometry
from estimation.vision.resection import consensus, inverted
from estimation.vision.verification import BATCHES, WITHIN, verify
from tests.real_data.kitti import sequence
from tests.stereo_places import look_alikes, meetings, relative_pose, shot
from tests.stereo_views import landscape
from tests.stereo_walks import HELMET, ROBOT, error_of, walk, walked

KITTI = ("06", "01")
WALKS = {
    "helmet, field": (HELMET, "open-field", {}),
    "helmet, courtyards, glancing at 2 rad/s": (HELMET, "courtyards", {"glance": 2.0}),
    "robot, field, person 2 m ahead": (ROBOT, "open-field", {"person": True}),
    "robot, courtyards, person 2 m ahead": (ROBOT, "courtyards", {"person": True}),
}
MEETINGS = {
    "field": ("open-field", False),
    "courtyards": ("courtyards", False),
    "field, face to face": ("open-field", True),
}
FALSE = 0.5  # m


def timed(function, *arguments):
    start = time.process_time()
    return function(*arguments), 1000 * (time.process_time() - start)


def rms(values):
    return np.sqrt(np.mean(np.square(values), axis=0))


def drift(_):
    yield "Sequence", "As given", "Reversed", "Mirrored", "Every second frame", "Half size"
    for number in KITTI:
        given = sequence(DATA, number)
        kinds = given, given.part(np.s_[::-1]), given.mirrored(), given.part(np.s_[::2])
        kinds += (given.resized(0.5),)
        yield number, *(f"{s.drift(s.tracked().poses):.2%}" for s in kinds)
        plain = (
            track(PlainOdometry(s.camera, 1000), zip(s.left, s.right, strict=True)) for s in kinds
        )
        yield (
            f"{number}, plain",
            *(f"{s.drift(p.poses):.2%}" for s, p in zip(kinds, plain, strict=True)),
        )


def speed(options):
    yield "Frames", "Mean (ms)", "95th percentile", "Plain, 260 corners", "Plain, 1000"
    frames = walk(HELMET, "courtyards", 75, options.first, glance=2.0)
    cases = {"rendered": (HELMET.camera, [(left(), right()) for left, right, _ in frames])}
    street = sequence(DATA, "06")
    for name, s in ("06 at 640 x 480", street.resized(480 / 370, 640)), ("06", street):
        cases[name] = s.camera, list(zip(s.left, s.right, strict=True))
    for name, (camera, pairs) in cases.items():
        rivals = StereoOdometry(camera), PlainOdometry(camera, 260), PlainOdometry(camera, 1000)
        ours, few, many = np.array([[timed(r.update, *p)[1] for r in rivals] for p in pairs]).T
        figures = ours.mean(), np.percentile(ours, 95), few.mean(), many.mean()
        yield name, *(f"{figure:.1f}" for figure in figures)


def walks(options):
    yield "Walk", "Drift, median", "Worst", "Lost", "Right pictures", "Error / sigma, by axis"
    seeds = range(options.first, options.first + options.seeds)
    for name, (rig, world, trouble) in WALKS.items():
        runs = [
            walked(StereoOdometry(rig.camera), walk(rig, world, 100, s, **trouble)) for s in seeds
        ]
        drifts = [np.linalg.norm(run.end_error[:3]) / run.distance for run in runs]
        scores = rms(np.vstack([run.scores for run in runs]))
        yield (
            name,
            f"{np.median(drifts):.2%}",
            f"{max(drifts):.2%}",
            sum(run.lost for run in runs),
            f"{np.mean([run.rights for run in runs]):.0f}%",
            f"{scores.min():.1f} to {scores.max():.1f}",
        )


def met(options):
    return {
        name: list(meetings(world, 4 * options.seeds, options.first, facing=facing))
        for name, (world, facing) in MEETINGS.items()
    }


def locating(options):
    yield (
        "Pairs",
        "Located",
        "Median (cm)",
        "Worst",
        "Error / sigma",
        "Snapshot, view, verify (ms)",
    )
    cases = [(name, pairs, None) for name, pairs in met(options).items()]
    for number in KITTI:
        s = sequence(DATA, number)
        odometry, pairs = StereoOdometry(s.camera), list(s.followed(every=2))
        track(odometry, zip(s.left[:10], s.right[:10], strict=True))
        cases += [(number, pairs, odometry.squint), (f"{number}, squint unknown", pairs, None)]
    for name, pairs, squint in cases:
        misses, scores, times = [], [], []
        for leader, follower in pairs:
            snapshot, first = timed(lambda s, squint: s.view(squint).snapshot(), leader, squint)
            view, second = timed(follower.view)
            match, third = timed(verify, follower.camera, view, snapshot)
            times.append((first, second, third))
            if match:
                error = error_of(match.pose, relative_pose(leader, follower))
                misses.append(100 * np.linalg.norm(error[:3]))
                scores.append(error / np.sqrt(np.diag(match.covariance)))
        yield (
            name,
            f"{len(misses)} of {len(pairs)}",
            f"{np.median(misses):.1f}",
            f"{max(misses):.1f}",
            f"{rms(scores).min():.1f} to {rms(scores).max():.1f}",
            ", ".join(f"{each:.0f}" for each in np.mean(times, axis=0)),
        )


def false_matches(options):
    yield "Every snapshot against every view", "Pairs", "Accepted", f"Over {FALSE} m out"
    street, bend = ([sequence(DATA, n).shot(f) for f in range(0, 51, 2)] for n in KITTI)
    lanes = [
        look_alikes(rig, 10 * options.seeds, 2 * options.first + n)
        for n, rig in enumerate((HELMET, ROBOT))
    ]
    cases = {"06 from 01": (street, bend), "01 from 06": (bend, street), "courtyards": lanes}
    for name, (leaders, followers) in cases.items():
        snapshots, misses, tried = [(s, s.view().snapshot()) for s in leaders], [], 0
        for follower in followers:
            view, tried = follower.view(), tried + len(snapshots)
            for leader, snapshot in snapshots:
                if match := verify(follower.camera, view, snapshot):
                    error = error_of(match.pose, relative_pose(leader, follower))
                    misses.append(np.linalg.norm(error[:3]))
        yield name, tried, len(misses), sum(miss > FALSE for miss in misses)


def descriptors(options):
    """Each cell is the pairs located to 0.3 m by ten or more inliers, and the median inliers."""
    cases = met(options)
    for number in KITTI:
        s = sequence(DATA, number)
        cases[f"{number}, 5 frames on"] = [(s.shot(f), s.shot(f + 5)) for f in range(0, 46, 3)]
    yield "Descriptor", "Bytes", *cases, "ms"
    for name, (method, size) in DESCRIPTORS.items():
        cells, times = [], []
        for pairs in cases.values():
            counts = []
            for leader, follower in pairs:
                landmarks, spent = timed(method, leader, False)
                counts.append(_inliers(leader, follower, landmarks, method(follower, True)))
                times.append(spent)
            cells.append(f"{np.mean(np.array(counts) >= 10):.0%}, {np.median(counts):.0f}")
        yield name, size, *cells, f"{np.mean(times):.0f}"


def _inliers(leader, follower, landmarks, features):
    """None count unless the pose is right, to 0.3 m and a fifth of the way."""
    ours, theirs = paired(landmarks, features)
    if len(ours) < 6:
        return 0
    camera, truth = follower.camera, relative_pose(leader, follower)
    spots = camera.spots(leader.camera.points(landmarks.spots[ours]))
    found, agree = consensus(camera, spots, features.spots[theirs], np.eye(4), WITHIN, BATCHES)
    miss = np.linalg.norm(error_of(inverted(found), truth)[:3])
    return agree.sum() * (miss < 0.3 + 0.2 * np.linalg.norm(truth[:3, 3]))


def shortlist(options):
    """The first 40 m of a walk in a field are looked for, with no hint, as the walk grows."""
    yield "Snapshots", "First is within 2.5 m", "Look-up (ms)"
    dice, scene = np.random.default_rng(options.first), landscape()
    places = dice.uniform(0, 40, 30)
    views = [shot(scene, ROBOT, dice, x, 0.2, dice.uniform(-0.3, 0.3)).view() for x in places]
    index = LandmarkIndex(2000)
    for key in range(1000):
        index.add(key, shot(scene, HELMET, dice, 1.2 * key, 0, 0).view().snapshot())
        if key + 1 in (40, 1000):
            lists, times = zip(*(timed(index.shortlist, v, None, 1) for v in views), strict=True)
            near = sum(
                abs(1.2 * k - x) < 2.5 for keys, x in zip(lists, places, strict=True) for k in keys
            )
            yield key + 1, f"{near} of {len(views)}", f"{np.mean(times):.1f}"


# Each yields its table's head, and then the rows.
PARTS = {
    part.__name__: part
    for part in (drift, speed, walks, locating, false_matches, descriptors, shortlist)
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=100, help="lower ones were tuned on")
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--only", choices=PARTS, nargs="+", default=list(PARTS))
    options = parser.parse_args()
    cv2.setNumThreads(1)
    for name in options.only:
        table = PARTS[name](options)
        print_table(next(table), table)


if __name__ == "__main__":
    main()

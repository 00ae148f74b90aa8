"""Whether the cycle grows with the size of a mission."""

import cmath
import math
import time
from contextlib import closing

import numpy as np

from benchmarks.tables import print_table
from executive.mission.load import load_mission
from executive.mission.mission import Request
from executive.runtime.cycle import Executive
from executive.runtime.run import run_mission
from executive.simulated.plant import SimulatedPlant
from tests.lawns import lawn_mission, mowing, write_points
from tests.scenarios import Log, arcs, follow, write_mission

COMPARED_TIME = 60.0  # s
LAP = arcs((12 * math.pi, 360))
POSTS = [{"x": 8 * math.sin(a), "y": 6 - 8 * math.cos(a), "radius": 0.3} for a in range(12)]
TEN = 10


def trail_of(folder, times):
    bends = arcs(*[(10, 90), (10, -90)] * 5 * times)
    return write_mission(folder, follow(avoiding=True), trail=bends), f"{100 * times} m"


def lawn_of(folder, times):
    x, y = 4 * math.sqrt(times), 6 * math.sqrt(times)
    corners = [(-x, 0), (x, 0), (x, y), (-x, y)]
    site = site_with(folder, ring_of_beacons(8, 22))
    return lawn_mission(folder, mowing(), corners, "mower", site), f"{2 * x * y:.0f} m²"


def beacons_in_sight(folder, times):
    """The bearings grow tenfold too."""
    return among(folder, ring_of_beacons(8 * times, 16))


def beacons_on_the_map(folder, times):
    """The site grows, and the laser reaches no more of them than before."""
    yards = [place + 100 * yard for yard in range(times) for place in ring_of_beacons(8, 16)]
    return among(folder, yards)


def among(folder, beacons):
    site = site_with(folder, beacons) | {"start": {"x": 0, "y": 0, "heading": 0}}
    return write_mission(folder, ["wait_for_fix", follow()], "mower", LAP, site), str(len(beacons))


def ring_of_beacons(count, radius):
    random = np.random.default_rng(0)
    angles = (np.arange(count) + random.uniform(0, 0.6, count)) * math.tau / count
    return [6j + cmath.rect(radius * random.uniform(0.8, 1.2), angle) for angle in angles]


def site_with(folder, beacons):
    write_points(folder / "beacons.csv", [(place.real, place.imag) for place in beacons])
    return {"beacons": "beacons.csv"}


SIZED = {
    "Trail": trail_of,
    "Lawn": lawn_of,
    "Beacons on the map": beacons_on_the_map,
    "Beacons in sight": beacons_in_sight,
}


def medians(paths, duration):
    """The runs' readings are played to new executives by turns, so that both meet the same load."""
    missions, logs = [load_mission(Request(p, time_limit=duration)) for p in paths], [Log(), Log()]
    for mission, log in zip(missions, logs, strict=True):
        outcome = run_mission(mission, SimulatedPlant(mission, 0), [log]).outcome
        assert outcome.code == "time_limit", outcome
        assert log.cycles[-1].t > duration / 2 and any(c.command.moves for c in log.cycles)
    small, large = (Executive(mission, *mission.members) for mission in missions)
    times = []
    with closing(small), closing(large):
        for cycles in zip(*(log.cycles for log in logs), strict=True):
            for executive, cycle in zip((small, large), cycles, strict=True):
                began = time.thread_time()
                executive.cycle(cycle.t, cycle.readings)
                times.append(time.thread_time() - began)
    return np.median(np.reshape(times, (-1, 2)), axis=0) * 1000


def scale(folder, options):
    rows = []
    for name, write in SIZED.items():
        places = {times: folder / f"{name}-{times}" for times in (1, TEN)}
        for place in places.values():
            place.mkdir()
        paths, sizes = zip(*(write(place, times) for times, place in places.items()), strict=True)
        small, large = medians(paths, options.time_limit or COMPARED_TIME)
        rows.append(
            [
                name,
                " and ".join(sizes),
                f"{small:.2f}",
                f"{large:.2f}",
                f"{large / small - 1:+z.0%}",
            ]
        )
    print_table(["Of", "Sizes", "Median cycle (ms)", "At ten times (ms)", "Growth"], rows)

from types import SimpleNamespace

import numpy as np
import shapely

from behaviours.mowing.planning.strokes import State
from behaviours.mowing.sightings import Sightings
from drivers.devices import Mount
from estimation.estimates import Obstacles
from estimation.geometry.frames import to_body

FACING, AWAY = State(0, 0, 0), State(-4, 0, 3.1)


def look(sightings, seconds, here, things=lambda t: []):
    start = max(sightings.t, 0)
    for t in start + np.arange(1, seconds * 10) / 10:
        points = to_body(np.reshape(things(t), (-1, 2)), *here[:3])
        sightings.update(SimpleNamespace(obstacles=Obstacles(t, points, 0), state=here))
    return sightings.hits.round(1).tolist()


def lawn():
    return Sightings(shapely.box(-5, -5, 5, 5), Mount())


def test_what_stood_is_remembered_until_it_is_seen_gone():
    sightings = lawn()
    look(sightings, 2, FACING, lambda t: [(3, 1)])
    assert look(sightings, 600, AWAY) == [[3, 1]]
    assert [3, 1] in look(sightings, 0.5, FACING, lambda t: [(1.5, 0.5)])
    assert look(sightings, 1, FACING) == []


def test_a_passer_by_and_what_is_off_the_lawn_are_not():
    sightings = lawn()
    look(sightings, 4, State(2, 0, 0), lambda t: [(4, t / 2 - 1), (5.5, 0)])
    assert look(sightings, 1, AWAY) == []

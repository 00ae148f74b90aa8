from dataclasses import replace

import numpy as np
import pytest

from estimation.geometry.dropouts import smoothed_across_dropouts
from estimation.geometry.frames import Origin
from estimation.geometry.trail import Trail
from estimation.geometry.trail_edits import joined, resampled, reversed_trail, thinned, trimmed
from executive.simulated.score import deviations
from tests.scenarios import arcs

# Forwards to (4, 0), back to (3, 0), then forwards to (3, 2).
CUSPED = replace(
    Trail.through([(0, 0), (4, 0), (3, 0), (3, 2)]), direction=np.array([1, 1, -1, 1], np.int8)
)


def with_rank(points, rank):
    return replace(Trail.through(points), rank=np.array(rank, np.int8))


def test_trim_cuts_between_points():
    trail = trimmed(CUSPED, 1, 2.5)
    assert trail.xy.tolist() == [[1, 0], [4, 0], [3.5, 0]]
    assert trail.direction.tolist() == [1, 1, -1]
    with pytest.raises(ValueError, match="nothing would be left"):
        trimmed(CUSPED, 4, 3)


def test_reverse_keeps_cusps_in_their_places():
    trail = reversed_trail(CUSPED)
    assert trail.xy[trail.cusps].tolist() == [[3, 0], [4, 0]]
    assert trail.direction[1:].tolist() == [1, -1, 1]
    assert reversed_trail(CUSPED, backwards=True).direction[1:].tolist() == [-1, 1, -1]


def test_resampling_keeps_length_cusps_and_corners():
    trail = resampled(CUSPED, 0.3)
    assert trail.length == pytest.approx(7)
    assert 0.2 < np.diff(trail.stations).min() <= np.diff(trail.stations).max() <= 0.3
    assert trail.xy[trail.cusps] == pytest.approx(np.array([[4, 0], [3, 0]]))


def test_thinning_keeps_ends_and_cusps():
    trail = thinned(resampled(CUSPED, 0.01), 0.7)
    assert trail.xy[[0, *trail.cusps, -1]] == pytest.approx(CUSPED.xy)
    assert len(trail) < 13


def test_join_carries_the_second_trail_into_the_firsts_plane():
    first = Trail.through([(0, 0), (0, 100)], Origin(48, 11))
    second = Trail.through([(0, 0), (10, 0)], Origin(48.001, 11))
    assert joined(first, second).xy[-1] == pytest.approx([10, 111.19], abs=0.01)
    assert len(joined(first, reversed_trail(first))) == 3
    with pytest.raises(ValueError, match="only x and y"):
        joined(first, CUSPED)


def test_smoothing_spreads_a_correction_back_over_the_dropout():
    true = np.array(arcs((12, 90)))[:, :2]
    drifted = true.copy()
    drifted[15:40] += np.linspace(0, 0.4, 25)[:, None] * (-0.87, 0.5)
    trail = with_rank(drifted, [4] * 15 + [0] * 25 + [4] * (len(true) - 40))
    smooth = smoothed_across_dropouts(trail)
    assert deviations(drifted, [true]).max() > 0.35
    assert deviations(smooth.xy, [true]).max() < 0.05
    assert smooth.xy[trail.rank == 4].tolist() == true[trail.rank == 4].tolist()


def test_smoothing_removes_the_offset_of_a_float_stretch():
    points = [(x / 5, 0.5 * (10 <= x < 30)) for x in range(40)]
    smooth = smoothed_across_dropouts(with_rank(points, [4] * 10 + [3] * 20 + [4] * 10))
    assert np.abs(smooth.xy[:, 1]).max() < 1e-9


def test_smoothing_bridges_a_gap_with_a_curve_but_leaves_a_drawn_route_alone():
    true = np.array(arcs((12, 180)))[:, :2]
    gapped = np.delete(true, slice(20, 40), axis=0)
    smooth = smoothed_across_dropouts(with_rank(gapped, [4] * len(gapped)))
    assert deviations(true, [gapped]).max() > 0.5
    assert deviations(true, [smooth.xy]).max() < 0.05
    assert len(smoothed_across_dropouts(Trail.through(gapped))) == len(gapped)

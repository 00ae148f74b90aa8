import math

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from executive.pages.frame_view import obstacles_from_above


@pytest.mark.parametrize(("roll", "pitch"), [(0, 0), (0, -0.6), (0.2, 0.3)])
def test_laser_hits_are_drawn_where_they_are_from_above(roll, pitch):
    """The robot is at 10, 20 and faces north, with a hit 3 m ahead and 1 m to its left."""
    attitude = {"roll": roll, "pitch": pitch, "tilt": math.hypot(roll, pitch)}
    pose = {"x": 10, "y": 20, "heading": math.pi / 2}
    frame = {"obstacles": [9, 23], "estimates": {"attitude": attitude, "pose": pose}}
    body = Rotation.from_euler("ZYX", [math.pi / 2, pitch, roll])
    expected = np.add(body.apply([3, 1, 0.25])[:2], (10, 20))
    assert obstacles_from_above(frame, 0.25) == pytest.approx(expected, abs=0.006)
    assert obstacles_from_above(frame | {"obstacles": []}, 0.25) == []

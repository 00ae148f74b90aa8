import math

import cv2
import numpy as np
import pytest

from estimation.stairs.edges import dominant_angle, find_edges
from tests.real_data.stair_photographs import angle_errors


def test_the_dominant_edge_is_along_the_steps_in_frontal_photographs(data):
    errors = np.abs(list(angle_errors(data, "up_front").values()))
    assert len(errors) == 14 and np.mean(errors <= 2) >= 0.85


@pytest.mark.parametrize("turn", [-20, 8])
def test_the_angle_follows_a_photograph_that_is_turned(data, turn):
    """Most of them are nearly level, so a detector that always said so would pass the last test."""
    for name in ("005.jpg", "014.jpg", "025.jpg", "088.jpg"):
        image = cv2.imread(str(data / "stairs" / name))
        turned = cv2.warpAffine(image, cv2.getRotationMatrix2D((300, 400), turn, 1.3), (600, 800))
        change = dominant_angle(find_edges(turned)) - dominant_angle(find_edges(image))
        assert math.degrees(change) == pytest.approx(turn, abs=1.5)

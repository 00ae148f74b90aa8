from random import Random

import cv2
import numpy as np
import pytest

from drivers.camera.lens import Lens
from drivers.simulation.rendering.faces import Face, Faces, View, sides_of
from drivers.simulation.rendering.imager import OPTICAL_AXES, Imager
from drivers.simulation.rendering.scene import Light, Scene
from drivers.simulation.solids import spanning

LENS = Lens(width=160, height=120, fx=100)
SOLIDS = [
    spanning("landing", (-50, 50), (-50, 50), (-1, 0)),
    spanning("wall", (2, 2.5), (-0.4, 0.6), (0, 1.2)),
]
FACES = [Face(corners, 0.5, 0.5) for solid in SOLIDS for corners in sides_of(solid).values()]


def view(y=0.0):
    return View(np.array([0, y, 1.0]), OPTICAL_AXES, LENS.matrix, LENS.width, LENS.height)


def scene(grain):
    light = Light(np.array([0.6, 0, 0.8]), 0.6, np.zeros(3), 4.0, grain)
    return Scene(FACES, light, np.random.default_rng(0))


def test_each_pixel_has_the_nearest_face_even_of_a_floor_that_runs_behind_the_camera():
    nearness = Faces(FACES).nearest(view())[1]
    assert np.flatnonzero(np.isclose(nearness[55], 1 / 2))[[0, -1]].tolist() == [50, 99]
    assert nearness[119, 5] == pytest.approx(59.5 / 100) and nearness[0, 0] == 0


def test_a_box_casts_a_shadow():
    floor = scene(0.0).radiance(view())[116]
    assert floor[75] < 0.5 * floor[10]


def test_two_cameras_see_the_same_grain_at_its_disparity():
    left, right = (scene(0.2).radiance(view(y)) for y in (0.1, -0.1))
    scores = cv2.matchTemplate(right[60:90], left[60:90, 70:95], cv2.TM_CCOEFF_NORMED)
    assert scores.argmax() == 70 - 10 and scores.max() > 0.99


def test_no_two_pictures_are_alike_in_noise_or_exposure():
    imager, still = Imager(LENS, Random(0)), scene(0.1)
    pictures = [imager.picture(still, view().eye, np.eye(3), 0.5) for _ in range(8)]
    assert pictures[0][:20, :20].std() > 2
    assert np.ptp([picture.mean() for picture in pictures]) > 5

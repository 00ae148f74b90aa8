"""From the light that reaches a lens to a grey picture: blur, exposure, gamma and noise."""

import math
from random import Random

import cv2
import numpy as np
from numpy.typing import NDArray

from drivers.camera.lens import Lens
from drivers.simulation.noise import Wander, either_way
from drivers.simulation.rendering.faces import View
from drivers.simulation.rendering.scene import Scene
from drivers.simulation.solids import Array

FOCAL_ERROR = (0.003, 0.01)  # what calibration leaves
CENTRE_ERROR = 0.003  # of the width, at most
BLUR = 0.7  # pixels
MID_GREY = 0.22  # of full light; the exposure brings the picture's mean towards this
EXPOSURE_LAG = 0.6  # s
EXPOSURE_HUNTING = 0.15  # of the exposure
HUNTING_TIME = 1.0  # s
PIXEL_NOISE = 2.5  # grey levels
# From a body's forward, left and up to a camera's right, down and ahead.
OPTICAL_AXES = np.array([[0, 0, 1.0], [-1, 0, 0], [0, -1, 0]])


class Imager:
    def __init__(self, lens: Lens, random: Random) -> None:
        self._lens, self._matrix = lens, lens.matrix
        self._matrix[[0, 1], [0, 1]] *= 1 + either_way(random, *FOCAL_ERROR)
        self._matrix[:2, 2] += [random.uniform(-1, 1) * CENTRE_ERROR * lens.width for _ in "uv"]
        self._noise = np.random.default_rng(random.getrandbits(64))
        self._hunting = Wander(random, HUNTING_TIME)
        self._brightness: float | None = None
        self._bending = self._bent_pixels() if any(lens.distortion) else None

    def picture(self, scene: Scene, eye: Array, axes: Array, dt: float) -> NDArray[np.uint8]:
        """`axes` are the camera's forward, left and up. `dt` is the time since the last picture."""
        lens = self._lens
        view = View(eye, axes @ OPTICAL_AXES, self._matrix, lens.width, lens.height)
        light = cv2.GaussianBlur(scene.radiance(view), (0, 0), BLUR)
        if self._bending is not None:
            u, v = self._bending
            light = cv2.remap(light, u, v, cv2.INTER_LINEAR, None, cv2.BORDER_REPLICATE)
        mean = float(light.mean())
        before = mean if self._brightness is None else self._brightness
        self._brightness = mean + (before - mean) * math.exp(-dt / EXPOSURE_LAG)
        hunted = math.exp(EXPOSURE_HUNTING * self._hunting.advance(dt))
        grey = 255 * np.sqrt(light * np.float32(hunted * MID_GREY / max(self._brightness, 1e-3)))
        grey += PIXEL_NOISE * self._noise.standard_normal(grey.shape, dtype=np.float32)
        return np.asarray(np.clip(grey + 0.5, 0, 255), dtype=np.uint8)

    def _bent_pixels(self) -> NDArray[np.float32]:
        """Where in the pinhole's picture each pixel of the real one looks."""
        lens, matrix = self._lens, self._matrix
        pixels = np.mgrid[: lens.width, : lens.height].T.reshape(-1, 1, 2).astype(np.float32)
        ideal = cv2.undistortPoints(pixels, matrix, np.array(lens.distortion), P=matrix)
        return np.array(ideal.T.reshape(2, lens.height, lens.width), dtype=np.float32, order="C")

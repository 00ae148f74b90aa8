"""How much light comes from each point of a scene: its grain, its shading and its shadows.

All of it is a function of the place in the world, so that any two cameras see the same scene.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import cv2
import numpy as np

from drivers.simulation.rendering.faces import Face, Faces, Image, View
from drivers.simulation.solids import Array, rotation

GRAIN_SIZE = 512  # texels
GRAIN_OCTAVES = (8, 24, 64, 160, 400)  # cells across
# Two slanted layers at unrelated scales: no face is edge-on to both, and together they never recur.
GRAIN_LAYERS = (
    rotation(0.6, 0.7, 0.5)[:2] / 0.011,  # texels a metre
    rotation(2.1, -0.9, 0.8)[:2] / 0.0293,
)
SHADOW_MAP = 1024  # texels
SUN_DISTANCE = 40.0  # times the radius that it lights; its rays are as good as parallel
SHADOW_SLACK = 3.0  # texels, lest a face shade itself
SKY = 0.9
FARTHEST = 200.0  # m


class Light(NamedTuple):
    """`sun` points at the sun, which gives `share` of the light. Shadows fall within `radius` of
    `centre`. `grain` is the contrast of surfaces, as a share of their brightness."""

    sun: Array
    share: float
    centre: Array
    radius: float
    grain: float


class Scene:
    def __init__(self, faces: Sequence[Face], light: Light, random: np.random.Generator) -> None:
        self._faces = Faces(faces)
        normals, corners = self._faces.normals, self._faces.corners
        # The last row of each table is the sky's, which face -1 picks.
        self._ambient = _table((1 - light.share) * (0.75 + 0.25 * normals[:, 2]), 1.0)
        self._sunlight = _table(light.share * np.maximum(normals @ light.sun, 0), 0.0)
        rise = corners[:, 3] - corners[:, 0]
        change = np.array([face.far_albedo - face.albedo for face in faces])
        gradient = rise * (change / np.square(rise).sum(axis=1))[:, None]
        at_origin = [face.albedo for face in faces] - (gradient * corners[:, 0]).sum(axis=1)
        self._albedo = np.vstack([np.column_stack([gradient, at_origin]), [0, 0, 0, SKY]])
        self._grain = _grain(random) * np.float32(light.grain / math.sqrt(len(GRAIN_LAYERS)))
        self._sun = _view_from_sun(light)
        nearness = self._faces.nearest(self._sun)[1]
        slack = SHADOW_SLACK * 2 * light.radius / SHADOW_MAP
        self._lit_to = (1 / np.maximum(nearness, 1e-6) + slack).astype(np.float32)

    def radiance(self, view: View) -> Image:
        """From 0 to about 1."""
        numbers, nearness = self._faces.nearest(view)
        depth, rays = 1 / np.maximum(nearness, np.float32(1 / FARTHEST)), view.rays

        def along(direction: Array, origin: Array | float = 0.0) -> Image:
            start = float(direction @ (view.eye - origin))
            return np.asarray(view.across(direction @ rays) * depth + start, dtype=np.float32)

        albedo = np.take(self._albedo[:, 3].astype(np.float32), numbers)
        for axis in np.flatnonzero(np.abs(self._albedo[:, :3]).max(axis=0) > 1e-9).tolist():
            gradient = np.take(self._albedo[:, axis].astype(np.float32), numbers)
            albedo += gradient * along(np.eye(3)[axis])
        grain = sum(
            cv2.remap(self._grain, along(u), along(v), cv2.INTER_LINEAR, None, cv2.BORDER_WRAP)
            for u, v in GRAIN_LAYERS
        )
        sun = self._sun
        u, v, from_sun = (along(row, sun.eye) for row in sun.matrix @ sun.axes.T)
        from_sun = np.maximum(from_sun, 1e-3)  # The sky reaches beyond it.
        lit_to = cv2.remap(
            self._lit_to, u / from_sun, v / from_sun, cv2.INTER_NEAREST, borderValue=(math.inf,)
        )
        light = np.take(self._ambient, numbers)
        light += np.take(self._sunlight, numbers) * (from_sun < lit_to)
        radiance: Image = np.maximum(albedo * light * (1 + grain * (numbers >= 0)), 0)
        return radiance


def _table(values: Array, sky: float) -> Image:
    return np.append(values, sky).astype(np.float32)


def _grain(random: np.random.Generator) -> Image:
    """Noise of unit deviation at several scales, which tiles."""
    total = np.zeros((GRAIN_SIZE, GRAIN_SIZE), dtype=np.float32)
    for cells in GRAIN_OCTAVES:
        coarse = random.standard_normal((cells, cells), dtype=np.float32)
        scale = np.diag([GRAIN_SIZE / cells] * 2) @ np.eye(2, 3)
        total += cv2.warpAffine(coarse, scale, total.shape, borderMode=cv2.BORDER_WRAP)
    return total / np.float32(total.std())


def _view_from_sun(light: Light) -> View:
    ahead = -light.sun
    right = np.cross(ahead, (0, 0, 1.0))
    right /= np.linalg.norm(right)
    focal, middle = SHADOW_MAP / 2 * SUN_DISTANCE, SHADOW_MAP / 2
    return View(
        light.centre + light.sun * SUN_DISTANCE * light.radius,
        np.column_stack([right, np.cross(ahead, right), ahead]),
        np.array([[focal, 0, middle], [0, focal, middle], [0, 0, 1]]),
        SHADOW_MAP,
        SHADOW_MAP,
    )

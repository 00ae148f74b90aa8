"""Flat, convex faces, and which of them is nearest at each pixel of a pinhole camera."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from drivers.simulation.solids import Array, Solid

Image = NDArray[np.float32]
EDGE_ON = 1e-9  # stands in for zero in a divisor


class Face(NamedTuple):
    """Four corners, anticlockwise as seen from the lit side. It reflects `albedo` of the light
    along the side from corner 0 to 1, and `far_albedo` along the opposite one."""

    corners: Array
    albedo: float
    far_albedo: float


class View(NamedTuple):
    """The columns of `axes` point right, down and ahead. `matrix` is OpenCV's."""

    eye: Array
    axes: Array
    matrix: Array
    width: int
    height: int

    @property
    def rays(self) -> Array:
        """From a pixel (u, v, 1) to the world's direction, scaled to be 1 m deep."""
        return self.axes @ np.linalg.inv(self.matrix)

    def across(self, form: Array) -> Image:
        """a u + b v + c at every pixel."""
        a, b, c = form.tolist()
        rows = np.arange(self.height, dtype=np.float32)[:, None]
        values: Image = np.arange(self.width, dtype=np.float32) * a + (rows * b + c)
        return values


def sides_of(solid: Solid) -> dict[str, Array]:
    """Each side's corners by the way that it faces, such as `-x`. Upright ones start below."""
    sides = {}
    for name, first, second in (("x", 1, 2), ("y", 0, 2), ("z", 1, 0)):
        along, up = (solid.axes[:, n] * solid.half[n] for n in (first, second))
        axis = "xyz".index(name)
        for sign in (1, -1):
            out = solid.axes[:, axis] * solid.half[axis] * sign
            right = along * sign * (1 if name == "x" else -1)
            offsets = np.array([-right - up, right - up, right + up, up - right])
            sides[f"{'+' if sign > 0 else '-'}{name}"] = solid.centre + out + offsets
    return sides


class Faces:
    def __init__(self, faces: Sequence[Face]) -> None:
        self.corners = corners = np.array([face.corners for face in faces])
        normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 3] - corners[:, 0])
        self.normals = normals / np.linalg.norm(normals, axis=1, keepdims=True)

    def nearest(self, view: View) -> tuple[NDArray[np.int32], Image]:
        """Each pixel's face, or -1; and the inverse of its depth, or 0."""
        offsets = np.einsum("ij,ij->i", self.corners[:, 0] - view.eye, self.normals)
        local = (self.corners - view.eye) @ view.axes @ view.matrix.T
        facing = np.flatnonzero((offsets < -EDGE_ON) & (local[..., 2] > 0).any(axis=1))
        planes = self.normals[facing] @ view.rays / offsets[facing, None]
        firsts, lasts = _spans(local[facing], view)
        numbers = np.full((view.height, view.width), -1, dtype=np.int32)
        nearness = np.zeros(numbers.shape, dtype=np.float32)
        columns = np.arange(view.width, dtype=np.float32)
        rows = np.arange(view.height, dtype=np.float32)[:, None]
        covers = firsts <= lasts
        boxes = np.column_stack(
            [
                covers.argmax(axis=1),
                view.height - covers[:, ::-1].argmax(axis=1),
                np.where(covers, firsts, view.width).min(axis=1),
                np.where(covers, lasts, 0).max(axis=1) + 1,
            ]
        ).astype(int)
        for n in np.flatnonzero(covers.any(axis=1)).tolist():
            (top, bottom, left, right), (a, b, c) = boxes[n].tolist(), planes[n].tolist()
            window, u = np.s_[top:bottom, left:right], columns[left:right]
            own = u * a + (rows[top:bottom] * b + c)
            wins = (u >= firsts[n, top:bottom, None]) & (u <= lasts[n, top:bottom, None])
            wins &= own > nearness[window]
            np.copyto(nearness[window], own, where=wins)
            np.copyto(numbers[window], facing[n], where=wins, casting="unsafe")
        return numbers, nearness


def _spans(corners: Array, view: View) -> tuple[Image, Image]:
    """For each face and row, the first and last column that it covers.

    A pixel's ray meets a face if it is inside the plane through the eye and each side. That holds
    for a face that reaches behind the camera too, so nothing needs clipping.
    """
    a, b, c = np.cross(np.roll(corners, -1, axis=1), corners).transpose(2, 1, 0)[..., None]
    a = np.where(np.abs(a) < EDGE_ON, EDGE_ON, a)
    crossings = (-b / a).astype(np.float32) * np.arange(view.height, dtype=np.float32)
    crossings -= (c / a).astype(np.float32)
    firsts = np.maximum(np.where(a > 0, crossings, 0).max(axis=0), 0)
    lasts = np.minimum(np.where(a < 0, crossings, view.width).min(axis=0), view.width - 1)
    return np.ceil(firsts), np.floor(lasts)

"""A camera's calibration, as OpenCV's `calibrateCamera` gives it."""

from typing import Annotated, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, model_validator

from drivers.units import Number, Section

Pixels = Annotated[int, Field(ge=64, le=8192)]
FocalLength = Annotated[Number, Field(ge=20, le=1e5)]  # pixels
DISTORTION_COUNTS = (0, 4, 5, 8)


class Lens(Section):
    """In pixels. By default they are square, and the axis goes through the picture's middle."""

    width: Pixels
    height: Pixels
    fx: FocalLength
    fy: FocalLength | None = None
    cx: Number | None = None
    cy: Number | None = None
    distortion: tuple[Number, ...] = ()

    @model_validator(mode="after")
    def _is_a_calibration(self) -> Self:
        if len(self.distortion) not in DISTORTION_COUNTS:
            raise ValueError("distortion is OpenCV's list of 4, 5 or 8 numbers: k1, k2, p1, p2, k3")
        if not (0 <= (self.cx or 0) <= self.width and 0 <= (self.cy or 0) <= self.height):
            raise ValueError("cx and cy must lie within the picture")
        return self

    @property
    def matrix(self) -> NDArray[np.float64]:
        cx = (self.width - 1) / 2 if self.cx is None else self.cx
        cy = (self.height - 1) / 2 if self.cy is None else self.cy
        return np.array([[self.fx, 0, cx], [0, self.fy or self.fx, cy], [0, 0, 1]])

"""From a camera's picture to the reading that enters the cycle. It runs off the cycle."""

from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

from drivers.camera.lens import Lens
from drivers.camera.vision import Picture
from drivers.readings import StepEdges
from estimation.stairs.edges import find_edges, lengths_of

MOST_EDGES = 40  # the longest; keeps the cycle's work and the recording small


def undistorted(image: NDArray[Any], lens: Lens) -> NDArray[Any]:
    if not any(lens.distortion):
        return image
    return cv2.undistort(image, lens.matrix, np.array(lens.distortion))


def step_edges(lens: Lens, picture: Picture) -> StepEdges:
    edges = find_edges(undistorted(picture.image, lens))
    edges = edges[np.sort(np.argsort(-lengths_of(edges))[:MOST_EDGES])]
    return StepEdges(picture.t, tuple((a, b, c, d) for a, b, c, d in edges.round(1).tolist()))

"""The camera's estimator on a picture from a file."""

from pathlib import Path
from typing import Any, NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray

from drivers.devices import Device
from drivers.files.problems import Place, bad_input
from drivers.files.sources import Sources
from estimation.stairs.by_camera import sight_from_flight, sight_from_floor
from estimation.stairs.edge_view import confidence_of, view_of
from estimation.stairs.edges import Edges, dominant_angle, find_edges, lengths_of
from estimation.stairs.sighting import Sighting
from estimation.stairs.vision import undistorted


class Photograph(NamedTuple):
    """`image` is undistorted, if its lens is known."""

    path: Path
    image: NDArray[Any]
    edges: Edges
    sighting: Sighting | None

    def summary(self) -> dict[str, Any]:
        """What is unknown is None: without a calibration, all that is not in pixels."""
        seen = self.sighting
        sides = (seen.left, seen.right) if seen else (None, None)
        figures = {
            "angle": dominant_angle(self.edges),
            "confidence": confidence_of(lengths_of(self.edges), self.image.shape[1]),
            "heading": seen and seen.heading,
            "ratio": sides[0] / sides[1] if sides[0] and sides[1] else None,
            "distance": seen and seen.foot,
            "rise": seen and seen.rise,
            "run": seen and seen.run,
        }
        return {
            "image": str(self.path),
            **{key: round(v, 5) if isinstance(v, float) else None for key, v in figures.items()},
            "edges": self.edges.round(1).tolist(),
        }


def examine(path: Path, camera: Device | None = None) -> Photograph:
    """With a `camera`, its robot is taken to stand on the floor, or to lie along the flight."""
    image = _read(path)
    if camera is None or camera.lens is None:
        return Photograph(path, image, find_edges(image), None)
    lens, (height, width) = camera.lens, image.shape[:2]
    if (width, height) != (lens.width, lens.height):
        cause = f"it is {width} by {height} pixels, and the lens says {lens.width} by {lens.height}"
        raise bad_input(Place(str(path)), cause, "Leave out --robot for another camera's picture")
    image = undistorted(image, lens)
    edges = find_edges(image)
    view, above = view_of(edges, lens, camera.mount, 0.0, 0.0), camera.mount.z
    sighting = view and (
        sight_from_floor(view, above) or sight_from_flight(view, above, 0.0, None, 0.0)
    )
    return Photograph(path, image, edges, sighting)


def _read(path: Path) -> NDArray[Any]:
    place = Place(str(path))
    data = np.frombuffer(Sources().read(path, place), dtype=np.uint8)
    cv2.utils.logging.setLogLevel(cv2.utils.logging.LOG_LEVEL_SILENT)
    try:
        image = cv2.imdecode(data, cv2.IMREAD_COLOR)
    except cv2.error:
        image = None
    if image is None:
        raise bad_input(place, "this is not a picture, or it is damaged", "Give a JPEG or a PNG")
    return image

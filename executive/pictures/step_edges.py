"""A photograph with the step edges that were found in it."""

import math
from pathlib import Path

import cv2
import numpy as np

from drivers.files.atomic import write_bytes
from estimation.stairs.photographs import Photograph

EDGE_COLOUR = (0, 230, 0)  # blue, green, red
LINE_SHARE = 1 / 500  # of the picture's long side


def draw_step_edges(path: Path, photograph: Photograph) -> None:
    image, figures = photograph.image.copy(), photograph.summary()
    weight = max(round(max(image.shape) * LINE_SHARE), 1)
    ends = np.rint(photograph.edges).astype(np.int32).reshape(-1, 2, 2)
    cv2.polylines(image, list(ends), False, EDGE_COLOUR, weight, cv2.LINE_AA)
    angles = ((name, figures[name]) for name in ("angle", "heading") if figures[name] is not None)
    words = [f"{len(ends)} edges", *(f"{name} {math.degrees(a):z.1f} deg" for name, a in angles)]
    caption, font, scale = ", ".join(words), cv2.FONT_HERSHEY_SIMPLEX, 0.35 * weight
    (width, height), below = cv2.getTextSize(caption, font, scale, 1)
    cv2.rectangle(image, (0, 0), (width + 2 * below, height + 2 * below), (0, 0, 0), cv2.FILLED)
    cv2.putText(
        image, caption, (below, height + below), font, scale, (255, 255, 255), 1, cv2.LINE_AA
    )
    write_bytes(path, cv2.imencode(".png", image)[1].tobytes())

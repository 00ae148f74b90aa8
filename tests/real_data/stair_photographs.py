"""The edge detector against the polygons that came with the photographs of stairs."""

import json

import numpy as np

from estimation.stairs.photographs import examine


def labelled_angle(label):
    """The mean direction, by length, of the two longest sides of each riser and tread."""
    sides = []
    for polygon in label["risers"] + label["treads"]:
        corners = np.array(polygon) @ (1, -1j)
        sides += sorted(np.roll(corners, 1) - corners, key=abs)[-2:]
    return np.angle(sum(side**2 / abs(side) for side in sides)) / 2


def angle_errors(data, view):
    """In degrees, for each photograph of that view that has step polygons."""
    labels = json.loads((data / "stairs/labels.json").read_text())
    return {
        name: np.degrees(examine(data / "stairs" / name).summary()["angle"] - labelled_angle(label))
        for name, label in labels.items()
        if label["view_model_labelled"] == view and (label["risers"] or label["treads"])
    }

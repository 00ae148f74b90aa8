"""The edges of steps in a picture: faint segments, linked, then kept if long and parallel.

A low threshold finds edges in shadow, and a great deal else. The filters remove the rest.
"""

from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

from drivers.units import DEGREE
from estimation.stairs.ridges import followed, gradients_of, straight_pieces

Edges = NDArray[np.float64]  # rows of x1, y1, x2, y2, with x1 < x2

WORKING_SIZE = 400  # pixels on the long side; all lengths below are at this size or less
SMALLEST = 16
MOST_PIECES = 200
LINK_OFFSET = 1.3  # of a piece's ends from the line that it is to join
LINK_GAP = 0.06  # of the picture's width
LEAST_FILL = 0.7  # of a linked edge's length; with less, it is chance that lined its pieces up
SHORTEST_EDGE = 0.1  # of the picture's width
PARALLEL = 1.5 * DEGREE
END_ERROR = 1.0  # pixels, by which a short edge's direction may be out as well
MOST_VOTERS = 24
# Lines across a flight fan out no faster than this over the picture's height, even from the side.
WIDEST_FAN = 1.6  # in slope


def find_edges(image: NDArray[Any]) -> Edges:
    """In the picture's own pixels, from the bottom up."""
    grey = cv2.cvtColor(image, cv2.COLOR_BGR2GRAY) if image.ndim == 3 else image
    height, width = grey.shape
    shrink = min(WORKING_SIZE / max(height, width), 1.0)
    size = max(round(width * shrink), 1), max(round(height * shrink), 1)
    if min(size) < SMALLEST:
        return np.empty((0, 4))
    small = cv2.resize(grey, size, interpolation=cv2.INTER_AREA)
    down, across = gradients_of(small)
    edges = _linked(straight_pieces(down, across), LINK_GAP * size[0])
    edges = _parallel(edges[lengths_of(edges) >= SHORTEST_EDGE * size[0]], size[1])
    edges = _distinct(followed(edges, down, across))
    edges = edges[np.argsort(-edges[:, 1] - edges[:, 3])]
    return np.asarray((edges + 0.5) * np.tile([width / size[0], height / size[1]], 2) - 0.5)


def lengths_of(edges: Edges) -> NDArray[np.float64]:
    return np.hypot(edges[:, 2] - edges[:, 0], edges[:, 3] - edges[:, 1])


def dominant_angle(edges: Edges) -> float | None:
    """The median by length, anticlockwise from the picture's rows."""
    if not len(edges):
        return None
    angles = np.arctan2(edges[:, 1] - edges[:, 3], edges[:, 2] - edges[:, 0])
    return float(np.quantile(angles, 0.5, weights=lengths_of(edges), method="inverted_cdf"))


def _linked(pieces: Edges, widest_gap: float) -> Edges:
    """Each piece in turn takes in those that carry its line on, and is fitted afresh."""
    prominence = lengths_of(pieces) * np.abs(pieces[:, 4]) ** 0.5
    pieces = pieces[np.argsort(-prominence)[:MOST_PIECES]]
    pieces, polarity = pieces[:, :4], pieces[:, 4] > 0
    xs, ys, lengths = pieces[:, ::2], pieces[:, 1::2], lengths_of(pieces)
    free, edges = np.ones(len(pieces), dtype=bool), []
    for first in range(len(pieces)):
        if not free[first]:
            continue
        members, free[first] = [first], False
        x1, y1, x2, y2 = pieces[first].tolist()
        while True:
            slope = (y2 - y1) / (x2 - x1)
            joins = free & (xs[:, 0] < x2 + widest_gap) & (xs[:, 1] > x1 - widest_gap)
            joins &= np.abs(ys - y1 - slope * (xs - x1)).max(axis=1) < LINK_OFFSET
            joins &= polarity == polarity[first]
            if not joins.any():
                break
            members += np.flatnonzero(joins).tolist()
            free &= ~joins
            x1, y1, x2, y2 = _through(xs[members], ys[members], lengths[members])
        if lengths[members].sum() >= LEAST_FILL * (x2 - x1):
            edges.append((x1, y1, x2, y2))
    return np.array(edges).reshape(-1, 4)


def _through(
    xs: NDArray[np.float64], ys: NDArray[np.float64], lengths: NDArray[np.float64]
) -> tuple[float, float, float, float]:
    """The line of least squares through whole segments, each given by its ends."""
    weights = lengths / lengths.sum()
    x, y = float(weights @ xs.mean(axis=1)), float(weights @ ys.mean(axis=1))
    dx, dy = xs.mean(axis=1) - x, ys.mean(axis=1) - y
    run, rise = np.diff(xs).ravel(), np.diff(ys).ravel()
    slope = float(weights @ (dx * dy + run * rise / 12) / (weights @ (dx * dx + run * run / 12)))
    left, right = float(xs.min()), float(xs.max())
    return left, y + slope * (left - x), right, y + slope * (right - x)


def _distinct(edges: Edges) -> Edges:
    """Two pieces of one edge, once followed, are the same edge twice."""
    edges = edges[np.argsort(-lengths_of(edges))]
    x1, y1, x2, y2 = edges.T[:, :, None]
    x, y = (x1 + x2).T / 2, (y1 + y2).T / 2
    covers = (x1 < x) & (x < x2) & (np.abs(y1 + (y2 - y1) / (x2 - x1) * (x - x1) - y) < LINK_OFFSET)
    kept: Edges = edges[~np.triu(covers, 1).any(axis=0)]
    return kept


def _parallel(edges: Edges, height: int) -> Edges:
    """Those that meet at one vanishing point, so that slope varies evenly with height.

    Long edges have far the most say in where it is, as the shadows of posts are many but short.
    """
    if len(edges) < 2:
        return edges
    lengths = lengths_of(edges)
    slopes = (edges[:, 3] - edges[:, 1]) / (edges[:, 2] - edges[:, 0])
    middle = float(np.average(edges[:, ::2].mean(axis=1), weights=lengths))
    heights = edges[:, 1] + slopes * (middle - edges[:, 0])
    voters = np.argsort(-lengths)[:MOST_VOTERS]
    one, other = (voters[index] for index in np.triu_indices(len(voters)))
    apart = heights[other] - heights[one]
    fans = (slopes[other] - slopes[one]) / np.where(apart == 0, 1.0, apart)
    fans = np.clip(fans, -WIDEST_FAN / height, WIDEST_FAN / height)
    expected = slopes[one, None] + fans[:, None] * (heights - heights[one, None])
    misses = np.abs(np.arctan(expected) - np.arctan(slopes)) / (PARALLEL + END_ERROR / lengths)
    best = (np.maximum(1 - misses**2, 0) @ lengths**2).argmax()
    kept: Edges = edges[misses[best] < 1]
    return kept

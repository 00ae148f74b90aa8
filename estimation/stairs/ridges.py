"""Straight pieces of edge that run more across a picture than up it, however faint."""

from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

SMOOTHING = (2.0, 0.6)  # pixels along a row and down a column; steps are wide and thin
FAINTEST = 1.0  # grey levels a pixel; about three times a cheap camera's noise, once smoothed
SHORTEST_PIECE = 10  # pixels
STRAIGHTNESS = 0.45  # pixels RMS
STRIP = 20  # pixels; a ridge that is not straight is cut into lengths of this
# An edge is taken to end where it has faded to this share of its mean, as smoothing spreads it.
FADED = 0.4
CROSSING = 0.5  # a gradient along the line of this share is of something that crosses it
LONGEST_LAPSE = 6  # pixels of no edge that it is followed across


def gradients_of(grey: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """Down the picture, and across it."""
    smooth = cv2.GaussianBlur(grey.astype(np.float32), (0, 0), SMOOTHING[0], None, SMOOTHING[1])
    down = cv2.Sobel(smooth, cv2.CV_32F, 0, 1, ksize=1, scale=0.5)
    return down, cv2.Sobel(smooth, cv2.CV_32F, 1, 0, ksize=1, scale=0.5)


def straight_pieces(gradient: NDArray[Any], sideways: NDArray[Any]) -> NDArray[np.float64]:
    """Rows of x1, y1, x2, y2 and contrast, which is positive if it is brighter below."""
    floor = np.maximum(np.abs(sideways), FAINTEST)[1:-1]
    return np.vstack([_pieces(gradient * sign, floor) * (1, 1, 1, 1, sign) for sign in (1, -1)])


def followed(
    edges: NDArray[np.float64], gradient: NDArray[Any], sideways: NDArray[Any]
) -> NDArray[np.float64]:
    """Each edge carried on both ways, for as long as the gradient on its line adds up.

    Summed along a known line, an edge shows that is too faint to make a ridge.
    """
    if not len(edges):
        return edges
    x1, y1, x2, y2 = edges.T[:, :, None]
    xs, slope = np.arange(gradient.shape[1], dtype=float), (y2 - y1) / (x2 - x1)
    maps = np.array(np.broadcast_arrays(xs, y1 + slope * (xs - x1)), dtype=np.float32)
    along = cv2.remap(_sharpened(gradient), maps[0], maps[1], cv2.INTER_LINEAR).astype(float)
    own = (xs >= x1) & (xs <= x2)
    contrast = (along * own).sum(axis=1, keepdims=True) / own.sum(axis=1, keepdims=True)
    # A nosing's ends stand against the side and not the next riser, so their contrast may reverse.
    is_plain = np.abs(along) > FAINTEST
    evidence = np.maximum(np.clip(along * contrast / (contrast**2 + 1e-9), 0, 1), is_plain)
    is_crossed = np.abs(
        cv2.remap(sideways, maps[0], maps[1], cv2.INTER_LINEAR)
    ) > CROSSING * np.maximum(np.abs(along), FAINTEST)
    evidence = np.where(is_crossed, 0.0, evidence) - FADED
    right = _farthest(np.where(xs > x2, evidence, 0.0))
    left = xs[-1] - _farthest(np.where(xs < x1, evidence, 0.0)[:, ::-1])
    left, right = np.minimum(left, x1), np.maximum(right, x2)
    return np.hstack([left, y1 + slope * (left - x1), right, y1 + slope * (right - x1)])


def _sharpened(gradient: NDArray[Any]) -> NDArray[Any]:
    """Less its mean two rows above and below, so that smooth shading is no edge."""
    return cv2.filter2D(gradient, -1, np.array([[-0.5], [0], [1], [0], [-0.5]]))


def _farthest(evidence: NDArray[np.float64]) -> NDArray[np.float64]:
    """In each row, where the sum is greatest before it first lapses."""
    sums = evidence.cumsum(axis=1)
    lapsed = np.maximum.accumulate(sums, axis=1) - sums > FADED * LONGEST_LAPSE
    sums[np.logical_or.accumulate(lapsed, axis=1)] = -np.inf
    return np.asarray(sums.argmax(axis=1, keepdims=True), dtype=float)


def _pieces(gradient: NDArray[Any], floor: NDArray[Any]) -> NDArray[np.float64]:
    above, middle, below = gradient[:-2], gradient[1:-1], gradient[2:]
    crests = (middle > floor) & (middle > above) & (middle >= below)
    crests &= _sharpened(gradient)[1:-1] > FAINTEST
    rows, columns = np.nonzero(crests)
    if not len(rows):
        return np.empty((0, 5))
    ridges = cv2.connectedComponents(crests.view(np.uint8))[1][rows, columns].astype(int)
    is_long = np.bincount(ridges)[ridges] >= SHORTEST_PIECE
    rows, columns, ridges = rows[is_long], columns[is_long], ridges[is_long]
    before, peak, after = (part[rows, columns].astype(float) for part in (above, middle, below))
    ys = rows + 1 + (before - after) / (2 * (before - 2 * peak + after))
    points = np.array([columns, ys, peak])
    whole, is_straight = _fitted(points, ridges)
    strips = ridges * gradient.shape[1] + columns // STRIP
    return np.vstack([whole, _fitted(points[:, ~is_straight], strips[~is_straight])[0]])


def _fitted(
    points: NDArray[np.float64], labels: NDArray[Any]
) -> tuple[NDArray[np.float64], NDArray[np.bool_]]:
    """A line for each label whose points are straight, and which points those are."""
    _, group, counts = np.unique(labels, return_inverse=True, return_counts=True)

    def mean(values: NDArray[Any]) -> NDArray[Any]:
        return np.bincount(group, values, len(counts)) / counts

    xs, ys, peaks = points
    x, y, contrast = mean(xs), mean(ys), mean(peaks)
    dx, dy = xs - x[group], ys - y[group]
    slope = mean(dx * dy) / np.maximum(mean(dx * dx), 1e-9)
    is_straight = mean((dy - slope[group] * dx) ** 2) < STRAIGHTNESS**2
    is_strong = peaks > FADED * contrast[group]
    left, right = x.copy(), x.copy()
    np.minimum.at(left, group[is_strong], xs[is_strong])
    np.maximum.at(right, group[is_strong], xs[is_strong])
    pieces = np.column_stack(
        [left, y + slope * (left - x), right, y + slope * (right - x), contrast]
    )
    return pieces[is_straight & (right - left >= SHORTEST_PIECE - 1)], is_straight[group]

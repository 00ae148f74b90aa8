"""A flight's distance, rise and run, from the floor before it, by one camera of known height.

Seen from the side, the nosings are evenly spaced along a line. The place where that row crosses
the camera's own height gives the scale.
"""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from estimation.stairs.edge_view import Column, EdgeView

RISES = np.arange(0.09, 0.36, 0.006)  # m
RUNS = np.arange(0.12, 0.48, 0.012)  # m
DISTANCES = (0.2, 4.0)  # m to the foot
NOSINGS = 7  # that are looked for; farther ones run together
# Each line as (runs beyond the foot, rises above it): the foot, the back of tread 1, the nosings.
LINES = np.array([(0, 0), (1, 1), *((n, n + 1) for n in range(NOSINGS))], dtype=float)
GRID = np.reshape(np.meshgrid((0, 1), RISES, RUNS, indexing="ij"), (3, -1))
FIRST_NOSING = 2
MOST_ANCHORS = 3
TOLERANCE = 0.011  # rad; a pixel or so, and a step's unevenness
TABLE_STEP = TOLERANCE / 8
TABLE_SIZE = int(np.pi / TABLE_STEP) + 2
NEIGHBOURS = np.arange(-8, 9)  # the entries within that tolerance
ABSENCE = 0.3  # m of edge that a line costs if it should be plain to see, and is not
PLAIN_NOSINGS = 3
LEAST_NOSINGS = 4  # and three of the lowest four; a railing and the horizon can pass for less
SHORTEST_STEP, LONGEST_STEP = 0.4, 1.25  # of the lowest lines
REFINEMENTS = 3


class Profile(NamedTuple):
    """`nosings` are the numbers of the edges that are nosings, at these `distances`. There are at
    least so many `steps`."""

    foot: float
    rise: float
    run: float
    nosings: NDArray[np.intp]
    distances: Column
    steps: int


def profile_of(view: EdgeView, height: float) -> Generator[None, None, Profile | None]:
    """It yields before each anchor and before refining, as all that is too much for a cycle."""
    low = np.flatnonzero(view.elevation < -TOLERANCE)
    anchors = low[np.argsort(-view.length[low])[:MOST_ANCHORS]].tolist()
    guesses: list[tuple[float, Column, Column]] = []
    for anchor in anchors:
        yield
        guesses.append(_best_from(anchor, view, height))
    if not guesses:
        return None
    yield
    _, shape, spans = max(guesses, key=lambda guess: guess[0])
    for _ in range(REFINEMENTS):
        x, z = _places(shape, height)
        misses = view.elevation - np.arctan2(z, x)[:, None]
        fits = np.maximum(1 - (misses / TOLERANCE) ** 2, 0) * spans
        edges, ranges = fits.argmax(axis=1), np.hypot(x, z)
        lengths = np.where(fits.max(axis=1) > 0, spans[edges] * ranges, 0.0)
        seen = lengths > SHORTEST_STEP * lengths[: FIRST_NOSING + 1].max()
        seen[1] &= z[1] < 0
        # Lines that are all at one distance, as a railing's are, would make ever wider steps.
        widths = -np.diff(view.ends[edges]).ravel() * ranges
        fullest = np.where(view.is_cut[edges].any(axis=1), np.inf, widths)
        seen &= widths < LONGEST_STEP * np.where(seen, fullest, 0)[: FIRST_NOSING + 1].max()
        nosings = np.flatnonzero(seen[FIRST_NOSING:])
        if len(set(edges[FIRST_NOSING + nosings])) < LEAST_NOSINGS or nosings[2] >= LEAST_NOSINGS:
            return None
        slopes = np.column_stack([-z, x * LINES[:, 1], -z * LINES[:, 0]]) / ranges[:, None] ** 2
        errors = misses[np.arange(len(LINES)), edges]
        shape = shape + np.linalg.lstsq(slopes[seen], errors[seen])[0]
    foot, rise, run = shape.tolist()
    if not (RISES[0] <= rise <= RISES[-1] and RUNS[0] <= run <= RUNS[-1] and foot > 0):
        return None
    seen[:FIRST_NOSING] = False
    return Profile(foot, rise, run, edges[seen], ranges[seen], int(LINES[seen, 1].max()))


def _best_from(anchor: int, view: EdgeView, height: float) -> tuple[float, Column, Column]:
    """The score and the foot, rise and run, if this edge is the foot or the first nosing; and how
    much of each edge lies over it. The horizon does not, and would else outvote a flight."""
    left, right = np.where(view.is_cut[anchor], (np.inf, -np.inf), view.ends[anchor])
    low, high = min(right, right / 2), max(left, left / 2)
    spans = -np.diff(np.clip(view.ends, low, high)).ravel()
    rises_up, rise, run = GRID
    foot = (rises_up * rise - height) / np.tan(view.elevation[anchor])
    shapes = np.array([foot, rise, run])[:, (foot > DISTANCES[0]) & (foot < DISTANCES[1])]
    if not shapes.size:
        return -np.inf, np.array([DISTANCES[1], RISES[0], RUNS[0]]), np.zeros_like(spans)
    scores = _scores(shapes, view.elevation, spans, height)
    return float(scores.max()), shapes[:, scores.argmax()], spans


def _places(shape: Column, height: float) -> tuple[Column, Column]:
    """Of each line, ahead of the camera and above it."""
    foot, rise, run = shape.tolist()
    return foot + run * LINES[:, 0], rise * LINES[:, 1] - height


def _scores(shapes: NDArray[np.float64], elevation: Column, spans: Column, height: float) -> Column:
    """How much edge each column's shape explains, less the lines that it predicts in vain."""
    # Single precision is a thousand times finer than the table, and twice as quick.
    (foot, rise, run), (runs, rises) = (
        shapes.astype(np.float32),
        LINES.T[..., None].astype(np.float32),
    )
    x, z = foot + runs * run, rises * rise - float(height)
    predicted = np.arctan(z / x)
    found = _explained(elevation, spans).take(_entry(predicted))
    # No edge counts for two lines.
    found[1] *= (z[1] < 0) & (np.abs(predicted[1] - predicted[FIRST_NOSING]) > TOLERANCE)
    nosings = predicted[FIRST_NOSING:]
    found[FIRST_NOSING + 1 :] *= nosings[1:] - nosings[:-1] > 2 * TOLERANCE
    plain = np.s_[FIRST_NOSING : FIRST_NOSING + PLAIN_NOSINGS]
    scores: Column = found.sum(axis=0) - ((found[plain] == 0) * ABSENCE / x[plain]).sum(axis=0)
    return scores


def _explained(elevation: Column, spans: Column) -> Column:
    """A table of how much edge a line at each angle would explain."""
    table = np.zeros(TABLE_SIZE)
    entries = np.clip(_entry(elevation)[:, None] + NEIGHBOURS, 0, TABLE_SIZE - 1)
    misses = (entries * TABLE_STEP - np.pi / 2 - elevation[:, None]) / TOLERANCE
    np.maximum.at(table, entries.ravel(), (np.maximum(1 - misses**2, 0) * spans[:, None]).ravel())
    return table


def _entry(angles: NDArray[np.floating]) -> NDArray[np.intp]:
    return (angles * (1 / TABLE_STEP) + (np.pi / 2 / TABLE_STEP + 0.5)).astype(np.intp)

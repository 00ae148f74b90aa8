"""A row of posts as a line. Most beams pass between them, so no window would grow along it."""

import math

import numpy as np
from numpy.typing import NDArray

from drivers.units import DEGREE
from estimation.laser.lines import Line, line_of

DIRECTIONS = np.exp(1j * np.arange(-45, 45, 1.5) * DEGREE)
REACH = 3.0  # m; farther off, too few beams meet a post
BAND = 0.03  # m; a row lies within two neighbouring bands
LEAST_HITS = 15
LEAST_POSTS = 5
POST_PITCH = 0.1  # m; hits in one such length are taken as one post
WIDEST_GAP = 0.45  # m; a few posts may be missed


def row_among(points: NDArray[np.complex128]) -> Line | None:
    """The fullest row within 45° of the x axis."""
    points = points[np.abs(points) < REACH]
    if len(points) < LEAST_HITS:
        return None
    bands = math.ceil(2 * REACH / BAND) + 1
    turned = points * DIRECTIONS.conj()[:, None]
    cells = ((turned.imag + REACH) / BAND).astype(int) + bands * np.arange(len(DIRECTIONS))[:, None]
    counts = np.bincount(cells.ravel(), minlength=bands * len(DIRECTIONS))
    best = int((counts[:-1] + counts[1:]).argmax())
    members = np.flatnonzero(np.isin(cells[best // bands], (best, best + 1)))
    along = turned[best // bands].real
    members = members[np.argsort(along[members])]
    runs = np.split(members, np.flatnonzero(np.diff(along[members]) > WIDEST_GAP) + 1)
    row = max(runs, key=len)
    if len(row) < LEAST_HITS or len(np.unique(along[row] // POST_PITCH)) < LEAST_POSTS:
        return None
    return line_of(points[row])

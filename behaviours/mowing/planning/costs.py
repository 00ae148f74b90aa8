"""What manoeuvres cost, in metres of driving forwards."""

import numpy as np

from behaviours.mowing.planning.moves import PIVOT
from behaviours.mowing.planning.strokes import Floats, Indices

UNDECIDED = 2  # as the direction before the first move

REVERSE_COST = 2.0  # a metre; reversing is slow and blind
STOP_COST = 1.5  # for a cusp or a pivot
AWKWARD_COST = 6.0  # for a goal that must be backed into
PIVOT_COST = 0.5  # a radian
STEERING_COST = 0.12  # from straight to full lock, so that paths do not weave
DOUBLING_COST = 0.7  # driven beside a wall, to double the spare room
TIGHTEST, OPEN = 0.001, 0.12  # m of spare room, between which the room matters


def cramped_cost(spare: Floats) -> Floats:
    """Roughly the driving that it takes to get clear of a wall, or as close to one."""
    return np.asarray(DOUBLING_COST * np.log2(OPEN / np.minimum(np.maximum(spare, TIGHTEST), OPEN)))


def stop_cost(before: Indices, after: Indices | int) -> Floats:
    return np.asarray(STOP_COST * ((before != after) & (before != PIVOT) & (before != UNDECIDED)))

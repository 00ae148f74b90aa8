"""The grass that is lost by skipping stretches of a plan. Other passes cut much of theirs."""

from collections.abc import Sequence

import numpy as np

from behaviours.mowing.itinerary import Itinerary
from behaviours.mowing.planning.strokes import Flags, runs_of

FINEST_CELL, MOST_CELLS = 0.02, 1000  # m; along a side
SPECK = 0.01  # m²


def lost_patches(
    plan: Itinerary, stretches: Sequence[tuple[int, int]], cut_width: float
) -> list[tuple[float, float, float]]:
    """The x, y and area of each."""
    skipped = np.zeros(plan.last + 1, bool)
    for first, last in stretches:
        skipped[first + 1 : last] = True
    if not (skipped & plan.cutting).any():
        return []
    import cv2

    xy = np.column_stack([plan.x, plan.y])
    low, high = xy[skipped].min(axis=0) - cut_width, xy[skipped].max(axis=0) + cut_width
    cell = max(FINEST_CELL, float((high - low).max()) / MOST_CELLS)
    grass = np.zeros(np.ceil((high - low)[::-1] / cell).astype(int), np.uint8)
    is_near = ((xy > low) & (xy < high)).all(axis=1) & plan.cutting

    def paint(chosen: Flags, value: int) -> None:
        pixels = (np.rint((xy[a:b] - low) / cell).astype(np.int32) for a, b in runs_of(chosen))
        cv2.polylines(grass, list(pixels), False, value, max(round(cut_width / cell), 1))

    paint(is_near & skipped, 1)
    paint(is_near & ~skipped, 0)
    _, _, sizes, centres = cv2.connectedComponentsWithStats(grass)
    patches = zip(
        (centres[1:] * cell + low).tolist(),
        (sizes[1:, cv2.CC_STAT_AREA] * cell**2).tolist(),
        strict=True,
    )
    return [(x, y, area) for (x, y), area in patches if area >= SPECK]

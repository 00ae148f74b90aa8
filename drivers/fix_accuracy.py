"""How good a fix is, by its kind, its geometry and what its receiver says."""

from drivers.readings import FixQuality

FEWEST_SATELLITES = 4  # Fewer give no fix, whatever the receiver claims.
# One sigma on each axis, in metres, at an HDOP of 1.
USUAL_ACCURACY = {
    FixQuality.PLAIN: 2.5,
    FixQuality.DIFFERENTIAL: 1.0,
    FixQuality.FLOAT: 0.25,
    FixQuality.RTK: 0.02,
}
BEST_HDOP = 0.8  # Beyond this, more satellites do not help with the errors that they share.


def accuracy_of(quality: FixQuality, hdop: float | None) -> float:
    """By the satellites' geometry. Their count says little."""
    return USUAL_ACCURACY[quality] * max(hdop or 1.0, BEST_HDOP)


def believable(quality: FixQuality, reported: float) -> float:
    """Receivers report their noise, and leave out the slow errors that they cannot see."""
    return max(reported, USUAL_ACCURACY[quality] * BEST_HDOP)

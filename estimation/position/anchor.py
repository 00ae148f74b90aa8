"""Ties the site's frame to the Earth, when nothing in the mission does."""

from dataclasses import replace

from drivers.readings import FixQuality, GnssFix
from estimation.estimates import Odometry
from estimation.geometry.frames import Origin
from estimation.ticker import Setup

UNMOVED = 0.02  # m


class Anchor:
    """Until the robot moves, each better kind of fix places the frame afresh."""

    def __init__(self, setup: Setup) -> None:
        self._setup, self._quality = setup, FixQuality.NONE
        self.chosen: Origin | None = None

    def origin_for(self, fix: GnssFix, antenna: complex, up: float, odometry: Odometry) -> Origin:
        """`antenna` is its offset on the site, and `up` its height."""
        place = self._setup.first_fix_at
        is_better = odometry.distance < UNMOVED and not self._quality.at_least(fix.quality)
        if place is not None and (is_better or self.chosen is None):
            here, wanted = Origin(fix.lat, fix.lon), place + antenna
            origin = Origin(*here.to_geodetic(-wanted.real, -wanted.imag))
            self.chosen, self._quality = replace(origin, alt=fix.alt - up), fix.quality
        return self.chosen or self._setup.origin

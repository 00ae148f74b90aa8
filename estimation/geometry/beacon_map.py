"""The reflectors that a site is known to have, and their file."""

from dataclasses import dataclass, field

import numpy as np

from estimation.geometry.coordinates import read_points_table
from estimation.geometry.frames import Origin, Points


@dataclass(frozen=True, eq=False)
class BeaconMap:
    """Without an `origin`, the points are in the site's own frame."""

    xy: Points = field(default_factory=lambda: np.empty((0, 2)))
    origin: Origin | None = None

    def __len__(self) -> int:
        return len(self.xy)

    def placed_on(self, origin: Origin) -> "BeaconMap":
        return BeaconMap((self.origin or origin).carry(self.xy, origin), origin)


def parse_beacons(data: bytes, name: str) -> BeaconMap:
    _, xyz, origin = read_points_table(data, name)
    return BeaconMap(xyz[:, :2], origin)

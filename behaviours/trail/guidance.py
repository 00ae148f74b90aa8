"""What a tracker wants to do now, and the way that it means to go."""

from dataclasses import dataclass, field

from behaviours.votes import Drive, Pivot
from estimation.geometry.frames import Points
from estimation.ticker import Key


@dataclass(frozen=True, slots=True, eq=False)
class Guidance:
    """`route` runs from abreast of the robot to its next stop, or as far as can be seen.

    It is in the frame in which the robot is at `frame` (x, y, heading). `must_reach` says that
    its end cannot be passed at a distance. `speed_limit` is the plan's, before slowing for errors.
    A leaf that heads for a point keeps to no line, so its `cross_track_error` is NaN.
    An `exact` route allows no detour: its leaf sees to obstacles itself.
    """

    t: float
    motion: Drive | Pivot
    arrived: bool
    driven: float
    remaining: float
    cross_track_error: float
    route: Points
    frame: tuple[float, float, float]
    direction: int
    speed_limit: float
    must_reach: bool
    exact: bool = field(default=False, repr=False)


GUIDANCE = Key("guidance", Guidance)

"""Coming to rest."""

from behaviours.leaf import Leaf, Reads, Status
from behaviours.votes import SpeedCap
from estimation.estimates import MOTION, ODOMETRY


class Stop(Leaf):
    """Brake, whatever other leaves ask for, and succeed once the wheels are still.

    stop
    """

    odometry = Reads(ODOMETRY)
    motion = Reads(MOTION)

    def step(self) -> Status:
        if self.odometry.still and not self.motion.moving:
            return Status.SUCCESS
        self.vote(SpeedCap(0.0))
        return Status.RUNNING

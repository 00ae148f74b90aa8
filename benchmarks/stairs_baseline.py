"""What the stair paper compared itself with: steering from each picture alone, at 4 Hz.

Only the steering is changed. It has the same approach, edges, speeds, soft landing and safety
layer, and even the attitude with which to level each picture.
"""

import math
from contextlib import contextmanager
from unittest.mock import patch

from behaviours.stairs.heading_control import TIGHTEST_ARC
from behaviours.stairs.stair_leaf import SLOWEST_STEERING, SteeredLeaf
from behaviours.votes import Drive
from estimation.stairs.tracker import FlightTracker


@contextmanager
def blended_steering(heading_gain, centring_gain):
    """The turn rate is a blend of the last picture's heading and ln(dL/dR), held until the next."""
    latest, take = {"heading": 0.0, "log_ratio": 0.0}, FlightTracker.take

    def take_and_keep(tracker, source, sighting, then):
        is_believed = take(tracker, source, sighting, then)
        if source == "camera" and is_believed:
            latest["heading"] = sighting.heading
            if (sighting.left or 0) > 0 and (sighting.right or 0) > 0:
                latest["log_ratio"] = math.log(sighting.left / sighting.right)
        return is_believed

    def steer(leaf, speed, reference=None):
        turn_rate = centring_gain * latest["log_ratio"] - heading_gain * latest["heading"]
        if not leaf.stairs.camera_confidence:
            turn_rate = 0.0  # Straight on is the best that it can do with no edges in sight.
        curvature = turn_rate / max(leaf.motion.speed, SLOWEST_STEERING)
        leaf.vote(Drive(speed, min(max(curvature, -TIGHTEST_ARC), TIGHTEST_ARC)))

    with (
        patch.object(FlightTracker, "take", take_and_keep),
        patch.object(SteeredLeaf, "steer", steer),
    ):
        yield

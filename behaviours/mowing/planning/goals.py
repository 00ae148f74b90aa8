"""Poses to be driven to, and how they can be approached."""

import math
from typing import NamedTuple

import numpy as np

from behaviours.mowing.planning.clearance import Room
from behaviours.mowing.planning.strokes import Flags, Floats, Indices
from behaviours.mowing.planning.vehicle import Poses, Vehicle

APPROACHES = np.array([-1, -0.4, 0, 0.4, 1])  # shares of full lock
APPROACH = np.array([0.4, 0.8, 1.2])  # turning radii back, at which the body must fit


class Goals(NamedTuple):
    """Each is a pose, and an arc to drive on from it; `joint`, unless NaN, must hold after that."""

    poses: Poses
    penalty: Floats
    curvature: Floats
    length: Floats
    joint: Floats
    direction: Indices

    @classmethod
    def ahead(cls, poses: Poses, penalty: Floats, length: Floats | float = 0.0) -> "Goals":
        zeros = np.zeros(len(penalty))
        return cls(poses, penalty, zeros, zeros + length, zeros + np.nan, np.ones(len(zeros), int))

    def at(self, chosen: Indices) -> "Goals":
        return Goals._make(column[..., chosen] for column in self)


def run_ins(vehicle: Vehicle, poses: Poses, arcs: Floats, distances: Floats) -> Poses:
    """Where the vehicle was, by pose, arc and distance back, if it came on that arc.

    With negative distances, it came in reverse.
    """
    x, y, heading, _ = poses[..., None, None]
    turn = arcs[:, None] * distances
    chord = distances * np.sinc(turn / math.tau) * np.exp(1j * (heading - turn / 2))
    joint = arcs[:, None] * sum(vehicle.base.joint_arms) * vehicle.is_articulated * 0.9
    return np.array(np.broadcast_arrays(x - chord.real, y - chord.imag, heading - turn, joint))


def can_be_driven_to(room: Room, poses: Poses, direction: int = 1) -> Flags:
    """Whether some arc leads to each pose in this direction, with no cusp close before it."""
    vehicle = room.vehicle
    back = run_ins(
        vehicle, poses, APPROACHES * vehicle.curvature, APPROACH * vehicle.radius * direction
    )
    return np.asarray((room.spare(back, enough=0) > 0).all(axis=-1).any(axis=-1))

"""A tracked robot and its surroundings as a MuJoCo model.

A track is a rigid outline whose surface moves, so its motor is as strong as its grip. It is
made of capsules and spheres, because the corners of boxes catch on a nosing as no belt would.
"""

import cmath
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import mujoco
import numpy as np

from drivers.simulation.scenario import Slope
from drivers.simulation.solids import Array, Solid, rotation

BELT = 0.04  # m; the radius of its wheels, and half its width
# On the flat the weight is on road wheels. On the belt's very ends it would pivot about its nose.
ROAD_WHEELS = (-0.25, 0.03)  # m from the centre of mass
PROUD = 0.0005  # m by which a wheel stands out from the belt, and a road wheel from the others
INSET = 0.01  # m; a run of belt ends inside its wheels
HULL_FLOOR, HULL_ROOF = 0.03, 0.17  # m above the ground
RUBBER = (0.015, 1.0)  # a contact's time constant in s, and its damping ratio
# Friction is made this much stiffer than the normal force, or a halted robot would creep downhill.
FRICTION_STIFFNESS = 30.0
SCENERY_GROUP, ROBOT_GROUP = 0, 1


class Chassis(NamedTuple):
    """True dimensions, in the body frame."""

    front: float
    rear: float
    half_width: float
    mass: float
    centre_of_mass: tuple[float, float]
    arm_tip: tuple[float, float]


class Belt(NamedTuple):
    """A piece of a track. `surface` is its geom's surface velocity for 1 m/s forwards."""

    geom: int
    side: int
    surface: Array
    axes: Array


def assemble(
    chassis: Chassis, solids: Sequence[Solid], slope: Slope
) -> tuple[mujoco.MjModel, list[Belt]]:
    """Geom 0 is the ground, and the solids follow in order. Side 0 is the left."""
    spec = mujoco.MjSpec()
    spec.option.cone, spec.option.impratio = mujoco.mjtCone.mjCONE_ELLIPTIC, FRICTION_STIFFNESS
    spec.option.integrator = mujoco.mjtIntegrator.mjINT_IMPLICITFAST
    spec.default.geom.solref = RUBBER
    ground = _quaternion(rotation(slope.towards, -slope.angle))
    spec.worldbody.add_geom(type=mujoco.mjtGeom.mjGEOM_PLANE, size=(0, 0, 1), quat=ground)
    for solid in solids:
        spec.worldbody.add_geom(
            type=mujoco.mjtGeom.mjGEOM_BOX,
            pos=solid.centre,
            size=solid.half,
            quat=_quaternion(solid.axes),
        )
    body = _add_hull(spec, chassis)
    belts: list[Belt] = []
    for side, sign in enumerate((1, -1)):
        for x, z, half_length, axes in _track_pieces(chassis):
            # A capsule lies along its own z. Its surface slides, and a wheel's turns.
            surface = np.array([0, 0, -1.0, 0, 0, 0] if half_length else [0, 0, 0, 0, 1 / BELT, 0])
            body.add_geom(
                type=mujoco.mjtGeom.mjGEOM_CAPSULE if half_length else mujoco.mjtGeom.mjGEOM_SPHERE,
                pos=(x, sign * (chassis.half_width - BELT), z),
                size=(BELT if half_length else BELT + PROUD, half_length, 0),
                quat=_quaternion(axes),
                surfacevel=surface,
                priority=1,
                group=ROBOT_GROUP,
            )
            belts.append(Belt(len(solids) + 2 + len(belts), side, surface, axes))
    return spec.compile(), belts


def _add_hull(spec: mujoco.MjSpec, chassis: Chassis) -> mujoco.MjsBody:
    length, width = chassis.front + chassis.rear, 2 * chassis.half_width
    squares = np.square([length, width, HULL_ROOF])
    body = spec.worldbody.add_body(
        mass=chassis.mass,
        ipos=(chassis.centre_of_mass[0], 0, chassis.centre_of_mass[1]),
        inertia=chassis.mass * (squares.sum() - squares) / 12,
        explicitinertial=True,
    )
    body.add_freejoint()
    body.add_geom(
        type=mujoco.mjtGeom.mjGEOM_BOX,
        pos=((chassis.front - chassis.rear) / 2, 0, (HULL_FLOOR + HULL_ROOF) / 2),
        size=(length / 2 - BELT, width / 2 - 2 * BELT, (HULL_ROOF - HULL_FLOOR) / 2),
        group=ROBOT_GROUP,
    )
    return body


def _track_pieces(chassis: Chassis) -> Iterator[tuple[float, float, float, Array]]:
    """The x, z, half length and axes of each wheel, and of each run of belt between two."""
    rear, front = complex(BELT - chassis.rear, BELT), complex(chassis.front - BELT, BELT)
    tip = complex(chassis.arm_tip[0] - BELT, chassis.arm_tip[1])
    for wheel in (rear, front, tip):
        yield wheel.real, wheel.imag, 0.0, np.eye(3)
    for ahead in ROAD_WHEELS:
        x = min(max(chassis.centre_of_mass[0] + ahead, rear.real), front.real)
        yield x, BELT - PROUD, 0.0, np.eye(3)
    for start, end in ((rear, front), (front, tip)):
        middle, axes = (start + end) / 2, rotation(pitch=math.pi / 2 - cmath.phase(end - start))
        yield middle.real, middle.imag, abs(end - start) / 2 - INSET, axes


def _quaternion(axes: Array) -> Array:
    quaternion = np.empty(4)
    mujoco.mju_mat2Quat(quaternion, axes.ravel())
    return quaternion

"""A tracked base whose motion comes from its contacts. Its actuators are those of any vehicle."""

import math
from collections.abc import Sequence
from random import Random

import mujoco
import numpy as np

from drivers.climbing import Climbing
from drivers.robot import Base
from drivers.simulation.noise import Wander, either_way
from drivers.simulation.physics.body import FreeBody
from drivers.simulation.physics.model import SCENERY_GROUP, Chassis, assemble
from drivers.simulation.scenario import Fault, Slope
from drivers.simulation.sensors.imu import GRAVITY
from drivers.simulation.solids import Array, Solid, rotation
from drivers.simulation.survey import DIMENSION_ERROR
from drivers.simulation.vehicle import Vehicle, push_velocity
from drivers.units import DEGREE, Placement

LONGEST_STEP = 0.003  # s; a fifth of a contact's time constant
SETTLING_TIME = 1.0  # s before the start, for the robot to come to rest where it is put
DROP = 0.002  # m
SKY = 1000.0  # m; above anything that is built
RUBBER_GRIP = (0.7, 1.0)  # coefficient of friction, drawn for each seed
GRIP_WANDER = 0.08  # of that, for each track
GRIP_CHANGE_TIME = 0.3  # s; about a step
# Cleats hook over a nosing, but only while they are nearly parallel to it.
CLEAT_GRIP = 0.5
CLEAT_SKEW = 12 * DEGREE
SIDE_NAMES = {"wall": "a wall", "balustrade": "the balustrade"}
SCENERY_ONLY = np.array([group == SCENERY_GROUP for group in range(6)], dtype=np.uint8)


class PhysicalVehicle(Vehicle):
    """Each has a MuJoCo world of its own. Robots that meet end the run, so none push another."""

    body: FreeBody

    def __init__(
        self,
        base: Base,
        climbing: Climbing,
        start: Placement,
        slope: Slope,
        solids: Sequence[Solid],
        faults: Sequence[Fault],
        random: Random,
    ) -> None:
        super().__init__(base, start, slope, faults, random)

        def true(figure: float) -> float:
            return figure * (1 + either_way(random, DIMENSION_ERROR, DIMENSION_ERROR))

        flat, centre, arms = self.body, climbing.centre_of_mass, climbing.arms
        size = flat.front, flat.rear, flat.half_width
        tip = flat.front + true(arms.reach), true(arms.height)
        chassis = Chassis(*size, true(climbing.mass), (true(centre.x), true(centre.z)), tip)
        self.body = FreeBody(slope, start.x, start.y, start.heading, *size, arm_tip=tip)
        self._model, belts = assemble(chassis, solids, slope)
        self._data, self._solids = mujoco.MjData(self._model), solids
        self._belts = slice(belts[0].geom, belts[-1].geom + 1)
        self._sides = np.array([belt.side for belt in belts])
        self._surfaces = np.array([belt.surface for belt in belts])
        self._belt_axes = np.array([belt.axes for belt in belts])
        self._grip = random.uniform(*RUBBER_GRIP)
        self._grip_changes = [Wander(random, GRIP_CHANGE_TIME) for _ in "lr"]
        self._step_under: Solid | None = None
        self._put_down(start)

    def advance(self, t: float, dt: float) -> None:
        faults = self._actuate(t, dt)
        self._move_belts(faults, t + dt / 2)
        self._set_grip(dt)
        data, body = self._data, self.body
        attitude, velocity, axes = data.qpos[3:].copy(), data.qvel[:3].copy(), body.axes
        self._run_for(dt)
        turn = np.empty(3)
        mujoco.mju_subQuat(turn, data.qpos[3:], attitude)
        gained, midway = data.qvel[:3] - velocity, (axes + body.axes) / 2
        forward, left, _ = (gained @ midway).tolist()
        body.inertial_sums[:3] += turn
        body.inertial_sums[3:] += gained @ midway + GRAVITY * dt * midway[2]
        body.forward_impulse += forward
        body.left_impulse += left
        body.turned += float(midway[2] @ turn)

    def cast(self, origin: Array, directions: Array, reach: float) -> Array:
        """The distance to the ground or a solid along each direction; infinity beyond `reach`."""
        count = len(directions)
        geoms, ranges = np.empty(count, dtype=np.int32), np.empty(count)
        rays = (origin, directions.ravel(), SCENERY_ONLY, True, -1, geoms, ranges, None, count)
        # Its own cut-off goes by a geom's centre, and would lose the ground far from the origin.
        mujoco.mj_multiRay(self._model, self._data, *rays, mujoco.mjMAXVAL)
        return np.where((ranges < 0) | (ranges > reach), np.inf, ranges)

    def _put_down(self, start: Placement) -> None:
        """On whatever is under it, be that a flight."""
        body, data = self.body, self._data
        mujoco.mj_forward(self._model, data)
        along = np.linspace(-body.rear, body.front, 25)
        heights = np.array([self._floor_at(start, ahead) for ahead in along.tolist()])
        grade = float(np.polyfit(along, heights, 1)[0])
        data.qpos[:3] = start.x, start.y, (heights - grade * along).max() + DROP
        mujoco.mju_mat2Quat(data.qpos[3:], rotation(start.heading, -math.atan(grade)).ravel())
        self._model.geom_surfacevel[self._belts] = 0.0
        self._model.geom_friction[self._belts, 0] = self._grip + CLEAT_GRIP
        self._run_for(SETTLING_TIME)

    def _floor_at(self, start: Placement, ahead: float) -> float:
        x, y = start.x + ahead * math.cos(start.heading), start.y + ahead * math.sin(start.heading)
        return SKY - float(self.cast(np.array([x, y, SKY]), np.array([[0, 0, -1.0]]), math.inf)[0])

    def _move_belts(self, faults: list[Fault], t: float) -> None:
        left, right = self._ground_speeds(faults)
        # Rigid belts do not shear as rubber does in a turn, so that loss is put in here.
        middle, swing = (left + right) / 2, (right - left) / 2 * (1 - self._turning_slip)
        surfaces = self._surfaces * np.array([middle - swing, middle + swing])[self._sides, None]
        for fault in faults:
            if fault.fault == "push":
                shove = np.array([*push_velocity(fault, t), 0.0]) @ self.body.axes
                surfaces[:, :3] -= shove @ self._belt_axes
        self._model.geom_surfacevel[self._belts] = surfaces

    def _set_grip(self, dt: float) -> None:
        cleats = 0.0
        if step := self._step_under:
            across = float(self.body.axes[:, 0] @ step.axes[:, 1])
            cleats = CLEAT_GRIP * math.exp(-((across / math.sin(CLEAT_SKEW)) ** 2))
        grips = [self._grip * (1 + GRIP_WANDER * side.advance(dt)) for side in self._grip_changes]
        self._model.geom_friction[self._belts, 0] = np.array(grips)[self._sides] + cleats

    def _run_for(self, duration: float) -> None:
        model, data, body = self._model, self._data, self.body
        steps = math.ceil(duration / LONGEST_STEP)
        model.opt.timestep = duration / steps
        for _ in range(steps):
            mujoco.mj_step(model, data)
            if self._solids and data.ncon:
                self._note_contacts(set(data.contact.geom.ravel().tolist()))
        axes = np.empty(9)
        mujoco.mju_quat2Mat(axes, data.qpos[3:])
        body.axes = axes.reshape(3, 3)
        body.x, body.y, body.height = data.qpos[:3].tolist()
        body.heading = math.atan2(axes[3], axes[0])
        body.speed = float(data.qvel[:3] @ body.axes[:, 0])

    def _note_contacts(self, geoms: set[int]) -> None:
        met = [self._solids[geom - 1] for geom in sorted(geoms) if 0 < geom <= len(self._solids)]
        self._step_under = next((solid for solid in met if solid.part == "step"), None)
        for solid in met:
            self.body.touched = self.body.touched or SIDE_NAMES.get(solid.part, "")

"""The sensors whose truth is not a matter of the plan alone. Their noise is the usual."""

import numpy as np

from drivers.simulation.physics.body import FreeBody
from drivers.simulation.physics.vehicle import PhysicalVehicle
from drivers.simulation.sensors.imu import SimulatedImu
from drivers.simulation.sensors.laser import BEARINGS, REACH, SimulatedLaser
from drivers.simulation.sensors.sensor import Fitting
from drivers.simulation.solids import Array


class PhysicalImu(SimulatedImu):
    body: FreeBody

    def _sums(self) -> tuple[float, ...]:
        return tuple(self.body.inertial_sums.tolist())

    def _felt(self, means: list[float]) -> list[float]:
        return means


class RayCastLaser(SimulatedLaser):
    """Its plane tilts with the body, so it can meet the floor, or pass over a step."""

    body: FreeBody

    def __init__(self, fitting: Fitting, vehicle: PhysicalVehicle) -> None:
        super().__init__(fitting)
        angles = BEARINGS + fitting.device.mount.yaw
        self._beams = np.column_stack([np.cos(angles), np.sin(angles), np.zeros(len(angles))])
        self._vehicle = vehicle

    def _true_ranges(self) -> Array:
        mount, body = self.fitting.device.mount, self.body
        x, y, z = body.to_world(mount.x, mount.y, mount.z)
        beams = self._beams @ body.axes.T
        # Posts, boxes, other walls and teammates are upright and as tall as need be.
        bearings, level = np.arctan2(beams[:, 1], beams[:, 0]), np.hypot(beams[:, 0], beams[:, 1])
        upright = self.fitting.scenery.cast(body, x, y, bearings, REACH) / level
        upright[upright > REACH] = np.inf
        return np.asarray(
            np.minimum(upright, self._vehicle.cast(np.array([x, y, z]), beams, REACH))
        )

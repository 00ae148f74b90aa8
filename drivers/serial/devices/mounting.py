"""From a sensor's own axes to the body's."""

import math

import numpy as np
from numpy.typing import NDArray

from drivers.devices import Device
from drivers.readings import Scan, Vector

STANDARD_GRAVITY = 9.80665  # m/s²


def on_body(vector: Vector, device: Device, scale: float = 1.0) -> Vector:
    """Upside down is rolled over about the sensor's x axis, which then points along `mount.yaw`."""
    x, y, z = (part * scale for part in vector)
    y, z = (-y, -z) if device.upside_down else (y, z)
    cos, sin = math.cos(device.mount.yaw), math.sin(device.mount.yaw)
    return x * cos - y * sin, x * sin + y * cos, z


def scan_of(t: float, view: float, ranges: NDArray[np.float32], device: Device) -> Scan:
    """From ranges that run anticlockwise over `view`, evenly about the scanner's front."""
    ranges = ranges[::-1].copy() if device.upside_down else ranges
    return Scan(t, -view / 2, view / (len(ranges) - 1), ranges)


def imu_words(gyro: Vector, force: Vector) -> str:
    forces = ", ".join(f"{part:z.1f}" for part in force)
    return f"turning {math.degrees(gyro[2]):z.2f} °/s, force {forces} m/s²"


def scan_words(scan: Scan) -> str:
    hits = np.isfinite(scan.ranges)
    if not hits.any():
        return "no hits"
    beam = int(np.where(hits, scan.ranges, math.inf).argmin())
    bearing = math.degrees(scan.first_angle + beam * scan.step)
    side = f"{abs(bearing):.0f}° to the {'left' if bearing > 0 else 'right'}"
    return f"{hits.sum()} hits, the nearest {scan.ranges[beam]:.2f} m off, {side}"

"""A robot on a steady arc among reflectors, as steps and sights. Far quicker than a mission."""

import cmath
import math

import numpy as np

from drivers.devices import Mount
from estimation.beacons.localiser import BeaconLocaliser, Start
from estimation.beacons.reckoning import Sight, Step
from estimation.beacons.settings import rotating_laser
from estimation.beacons.ticker import BUDGET

CYCLE, TURNS_A_SECOND, REACH = 1 / 30, 6, 40.0
NOISE, MISSED, FALSE, SURVEY_ERROR, WHEEL_ERROR = 0.001, 0.1, 0.05, 0.005, 0.02
NO_START = Start()


def ring(count, random):
    """Beacons 5 to 25 m from the origin, in any direction."""
    places = random.uniform(5, 25, count) * np.exp(1j * random.uniform(0, math.tau, count))
    return np.column_stack([places.real, places.imag])


class Yard:
    """`reflectors` may be changed, to hide a beacon or add something shiny."""

    def __init__(self, beacons, random, start=NO_START, place=0j, heading=0.0, **settings):
        self.random, self.place, self.heading, self.t = random, place, heading, 0.0
        beacons = np.array(beacons, float)
        self.reflectors = (beacons + random.normal(0, SURVEY_ERROR, beacons.shape)) @ [1, 1j]
        settings = rotating_laser(Mount()).model_copy(update=settings)
        self.localiser = BeaconLocaliser(0.0, beacons, settings, start, BUDGET)
        self.worst_when_found = 0.0
        self._in_flight = []

    @property
    def error(self):
        return abs(self.localiser.tracker.now().posture.place - self.place)

    def run(self, seconds, speed=0.0, turn_rate=0.0, late=0.02, until_found=False):
        for _ in range(round(seconds / CYCLE)):
            self._in_flight += self._sights(speed, turn_rate)
            self.place, self.heading = self._after(CYCLE, speed, turn_rate)
            self.t += CYCLE
            arrived = [sight for sight in self._in_flight if sight.t + late <= self.t]
            del self._in_flight[: len(arrived)]
            step = Step(self.t, CYCLE, speed * CYCLE * (1 + WHEEL_ERROR), turn_rate * CYCLE, 0j)
            self.localiser.update(step, arrived)
            if self.localiser.is_found:
                self.worst_when_found = max(self.worst_when_found, self.error)
                if until_found:
                    break
        return self.localiser.is_found

    def _after(self, dt, speed, turn_rate):
        place = self.place + cmath.rect(speed * dt, self.heading + turn_rate * dt / 2)
        return place, self.heading + turn_rate * dt

    def _sights(self, speed, turn_rate):
        random, sights = self.random, []
        turns = (np.angle(self.reflectors - self.place) - self.heading) / math.tau
        waits = (turns - TURNS_A_SECOND * self.t) % 1 / TURNS_A_SECOND
        passed = (waits < CYCLE) & (np.abs(self.reflectors - self.place) < REACH)
        for wait, reflector in zip(waits[passed], self.reflectors[passed], strict=True):
            place, heading = self._after(wait, speed, turn_rate)
            if random.random() > MISSED:
                bearing = random.normal(cmath.phase(reflector - place) - heading, NOISE)
                sights.append(Sight(self.t + wait, bearing))
            if random.random() < FALSE:
                sights.append(Sight(self.t + random.uniform(0, CYCLE), random.uniform(0, math.tau)))
        return sorted(sights)

"""Seeded randomness."""

import math
from random import Random


def stream(seed: int, *names: str) -> Random:
    """A generator for one part alone, so that adding a robot or a sensor changes no other."""
    return Random("/".join((str(seed), *names)))


def either_way(random: Random, low: float, high: float) -> float:
    """An error of at least `low`, so that no seed draws a perfect part."""
    return random.choice((-1, 1)) * random.uniform(low, high)


class Wander:
    """A Gauss-Markov process of unit deviation: noise that is correlated in time."""

    def __init__(self, random: Random, correlation_time: float) -> None:
        self._random = random
        self._correlation_time = correlation_time
        self.value = random.gauss()

    def advance(self, dt: float) -> float:
        kept = math.exp(-dt / self._correlation_time)
        self.value = kept * self.value + math.sqrt(1 - kept * kept) * self._random.gauss()
        return self.value

"""Percentiles of the cycle's cost, in constant memory."""

import math
from collections import Counter

BIN_RATIO = 1.02
SHORTEST = 1e-6  # s


class CycleTimes:
    def __init__(self) -> None:
        self._bins: Counter[int] = Counter()
        self._longest = 0.0

    def add(self, seconds: float) -> None:
        self._bins[math.ceil(math.log(max(seconds, SHORTEST), BIN_RATIO))] += 1
        self._longest = max(self._longest, seconds)

    def in_milliseconds(self) -> dict[str, float]:
        figures = {
            "p50": self._percentile(0.5),
            "p99": self._percentile(0.99),
            "max": self._longest,
        }
        return {name: round(seconds * 1000, 3) for name, seconds in figures.items()}

    def _percentile(self, share: float) -> float:
        left = share * self._bins.total()
        for index in sorted(self._bins):
            left -= self._bins[index]
            if left <= 0:
                return min(BIN_RATIO**index, self._longest)
        return 0.0

"""A Kalman filter's covariance for two states. In plain numbers it is far quicker than in NumPy."""

from dataclasses import dataclass


@dataclass(slots=True)
class TwoStateFilter:
    """The owner keeps the states, and adds their random walks to the variances."""

    first_variance: float
    second_variance: float
    covariance: float = 0.0

    def correct(self, by_first: float, by_second: float, noise: float) -> tuple[float, float]:
        """Takes a measurement's slopes and variance. Returns the gain of each state."""
        for_first = self.first_variance * by_first + self.covariance * by_second
        for_second = self.covariance * by_first + self.second_variance * by_second
        spread = for_first * by_first + for_second * by_second + noise
        self.first_variance -= for_first * for_first / spread
        self.second_variance -= for_second * for_second / spread
        self.covariance -= for_first * for_second / spread
        return for_first / spread, for_second / spread

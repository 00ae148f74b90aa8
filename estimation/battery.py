"""The battery's charge."""

from collections import deque
from statistics import median

from drivers.readings import Battery, Readings
from estimation.estimates import BATTERY
from estimation.ticker import Estimates, Setup, Ticker

SAMPLES = 3  # The voltage sags for a moment whenever the motors start.


class BatteryTicker(Ticker):
    provides = BATTERY
    sensors = ("battery",)

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self._levels: deque[float] = deque(maxlen=SAMPLES)

    def update(self, now: float, readings: Readings, estimates: Estimates) -> None:
        for reading in readings.of(Battery):
            self._levels.append(reading.level)
            estimates.set(BATTERY, Battery(reading.t, median(self._levels)))

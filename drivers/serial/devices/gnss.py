"""A GNSS receiver that speaks NMEA or UBX, and is passed RTK corrections."""

import math
from collections.abc import Sequence

from drivers.command import Command
from drivers.fix_accuracy import FEWEST_SATELLITES, accuracy_of, believable
from drivers.readings import FixQuality, GnssFix, Reading
from drivers.serial.codecs.gnss import GnssFramer, Report
from drivers.serial.codecs.gnss_epochs import AUTHORITY
from drivers.serial.driver import Hookup
from drivers.serial.ntrip import Corrections
from drivers.serial.streaming import StreamingDriver

MEMORY = 2.5  # s for which a better message is waited for, and a GST holds
OLDEST_CORRECTIONS = 30.0  # s, after which an RTK fix is no better than float
COARSEST = 0.05  # m of resolution for RTK


class Gnss(StreamingDriver[Report]):
    framer = GnssFramer

    def __init__(self, hookup: Hookup) -> None:
        super().__init__(hookup)
        self._corrections = Corrections(self.device.ntrip) if self.device.ntrip else None
        self._seen: dict[str, tuple[float, Report]] = {}
        self._alt = 0.0

    def act(self, now: float, command: Command) -> None:
        if corrections := self._corrections:
            self.line.write(corrections.take(now, self.device.usual_baud))
            self.cautions.pop("corrections", None)
            self.cautions |= {"corrections": corrections.trouble} if corrections.trouble else {}

    def read(self, frames: list[Report], now: float) -> Sequence[Reading]:
        """Of fixes that arrive together, only the last has the time of its arrival."""
        latest = None
        for report in frames:
            if report.message in (*AUTHORITY, "GST"):
                self._seen[report.message] = now, report
            better = AUTHORITY[: AUTHORITY.index(report.message)] if report.quality else ()
            if report.quality and not any(self._lately(message, now) for message in better):
                latest = report
        if latest is None:
            self.last = self.last or "no GGA, RMC or NAV-PVT"
        return [self._fix(latest, now)] if latest else []

    def close(self) -> None:
        if self._corrections:
            self._corrections.close()

    def _lately(self, message: str, now: float) -> Report | None:
        then, report = self._seen.get(message, (-math.inf, None))
        return report if now - then < MEMORY else None

    def _fix(self, report: Report, now: float) -> GnssFix:
        t, quality, count = now - self.device.latency, report.quality, report.satellites
        satellites = "" if count is None else f", {count} satellites"
        if not quality or not report.is_fix or 0 < (count or 0) < FEWEST_SATELLITES:
            self.last = f"no fix{satellites}"
            return GnssFix(t, 0.0, 0.0, 0.0, FixQuality.NONE, 0.0)
        if quality is FixQuality.RTK and (report.correction_age or 0.0) > OLDEST_CORRECTIONS:
            quality = FixQuality.FLOAT
        if quality is FixQuality.RTK and report.resolution > COARSEST:
            self.cautions["digits"] = (
                f"its positions are rounded to {report.resolution:.2f} m, which spoils RTK."
                " Turn on high-precision NMEA, or NAV-PVT"
            )
        errors = self._lately("GST", now)
        reported = report.accuracy or (errors and errors.accuracy)
        accuracy = believable(quality, reported) if reported else accuracy_of(quality, report.hdop)
        accuracy = max(accuracy, report.resolution)
        self._alt = self._alt if report.alt is None else report.alt
        if self._corrections:
            self._corrections.report = report
        self.last = (
            f"{quality} at {report.lat:.7f}, {report.lon:.7f} ± {accuracy:.2f} m{satellites}"
        )
        return GnssFix(t, report.lat, report.lon, self._alt, quality, accuracy)

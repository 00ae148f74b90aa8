"""One fix for each epoch of a capture, from however many messages tell of it."""

import datetime
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from drivers.serial.codecs.gnss import Report

SAME_EPOCH = 0.015  # s; NMEA rounds its times
DAY = 86400.0  # s
FINE_ENOUGH = 0.02  # m of resolution; among such messages, the last one counts
AUTHORITY = ("NAV-PVT", "GGA", "RMC")  # on whether there is a fix, and of which quality
SHARED = ("alt", "date", "satellites", "hdop", "accuracy", "correction_age")


def epochs_of(reports: Iterable[Report]) -> Iterator[Report]:
    """A date, once given, is carried on past midnight."""
    date, last_time = None, 0.0
    for group in _grouped(reports):
        known: dict[str, Any] = {
            name: next((getattr(r, name) for r in group if getattr(r, name) is not None), None)
            for name in SHARED
        }
        time = group[0].time_of_day or 0.0
        if date and time < last_time - DAY / 2 and date < datetime.date.max:
            date += datetime.timedelta(days=1)
        date = known["date"] = known["date"] or date
        last_time = time
        positions = sorted(
            (r for r in group if r.quality), key=lambda r: AUTHORITY.index(r.message)
        )
        placed = [r for r in positions if r.is_fix or r.lat or r.lon]
        if placed and placed[0] is positions[0]:
            latest_first = sorted(placed, key=group.index, reverse=True)
            finest = min(latest_first, key=lambda r: max(r.resolution, FINE_ENOUGH))
            yield replace(finest, quality=positions[0].quality, **known)


def iso_time(report: Report) -> str:
    """With no date, the time of day alone."""
    since_midnight = datetime.timedelta(milliseconds=round((report.time_of_day or 0.0) * 1000))
    date = report.date if report.date and 1 < report.date.year < 9999 else None
    when = datetime.datetime.combine(date or datetime.date(2000, 1, 1), datetime.time())
    when += since_midnight
    return (when if date else when.time()).isoformat(timespec="milliseconds") + "Z" * bool(date)


def _grouped(reports: Iterable[Report]) -> Iterator[list[Report]]:
    group: list[Report] = []
    for report in reports:
        if report.time_of_day is None:
            continue
        if group and abs(report.time_of_day - (group[0].time_of_day or 0.0)) > SAME_EPOCH:
            yield group
            group = []
        group.append(report)
    if group:
        yield group

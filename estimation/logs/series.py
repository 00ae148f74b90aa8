"""A CSV log as columns of numbers in order of time, with a note on all that had to be mended."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from drivers.files.archives import gunzipped
from drivers.files.problems import Place, bad_input
from drivers.files.sources import Sources
from drivers.files.table import DEGREES, METRES, Table, read_table
from drivers.units import DEGREE, UNITS

Column = NDArray[np.float64]

ALIASES = {
    **dict.fromkeys(("time", "timestamp", "stamp"), "t"),
    **dict.fromkeys(("longitude", "long", "lng"), "lon"),
    "latitude": "lat",
    "speed": "v",
    "yaw_rate": "omega",
    "sats": "satellites",
    **dict.fromkeys(("sd_horizontal", "hacc"), "accuracy"),
}
TURN_RATE = UNITS["turn rate"] | {"dps": DEGREE}
COLUMN_UNITS: dict[str, Mapping[str, float]] = {
    "t": UNITS["duration"] | {"us": 1e-6, "ns": 1e-9},
    "v": UNITS["speed"],
    "bearing": UNITS["angle"] | {"degrees": DEGREE, "radians": 1, "mrad": 0.001},
    **dict.fromkeys(("lat", "lon"), DEGREES),
    **dict.fromkeys(("x", "y", "accuracy"), METRES),
    **dict.fromkeys(("omega", "gx", "gy", "gz"), TURN_RATE),
    **dict.fromkeys(("ax", "ay", "az"), UNITS["acceleration"] | {"g": 9.80665}),
}
LARGEST = 1e7  # in SI, of anything but a time
GAP_PERIODS = 5
MEDIAN_OF = 5  # rows
COARSE_SHARE = 0.25  # of rows that are new in all but their time


@dataclass(frozen=True, eq=False)
class Series:
    """Times rise. Only optional columns hold NaN. `lines` are the rows' places in the file."""

    name: str
    columns: dict[str, Column]
    lines: NDArray[np.int64]
    notes: tuple[str, ...] = ()

    def __getitem__(self, column: str) -> Column:
        return self.columns[column]

    def has(self, *columns: str) -> bool:
        return all(c in self.columns and not np.isnan(self.columns[c]).all() for c in columns)

    def rows(self, *columns: str) -> Column:
        return np.column_stack([self.columns[column] for column in columns])

    @property
    def period(self) -> float:
        return float(np.median(np.diff(self["t"])))

    def noting(self, rows: NDArray[np.bool_], what: str) -> "Series":
        if not rows.any():
            return self
        more = f", and in {rows.sum() - 1} more rows" if rows.sum() > 1 else ""
        note = f"{self.name}:{self.lines[rows].min()}: {what}{more}"
        return replace(self, notes=(*self.notes, note))

    def without(self, rows: NDArray[np.bool_], why: str) -> "Series":
        if len(rows) - rows.sum() < 2:
            place = Place(self.name, int(self.lines[rows.argmax()]) if rows.any() else 1)
            raise bad_input(place, f"fewer than two rows are usable{f': {why}' * bool(rows.any())}")
        return self.noting(rows, f"left out: {why}").pick(np.flatnonzero(~rows))

    def pick(self, rows: NDArray[np.intp]) -> "Series":
        columns = {name: values[rows] for name, values in self.columns.items()}
        return replace(self, columns=columns, lines=self.lines[rows])

    def with_gaps_noted(self, longest: float) -> "Series":
        steps = np.diff(self["t"], prepend=self["t"][0])
        return self.noting(steps > longest, f"a gap (the longest is {steps.max():.1f} s) ends here")


def read_log(path: Path) -> bytes:
    return gunzipped(Sources().read(path, Place(str(path))), str(path))


def read_series(path: Path, needs: Sequence[Sequence[str]], optional: Sequence[str] = ()) -> Series:
    """The first group of `needs` that the file has is used. Each includes `t`."""
    name, known = str(path), {*optional, *(column for group in needs for column in group)}
    aliases = {a: c for a, c in ALIASES.items() if c in known} | {c: c for c in optional}
    table = read_table(read_log(path), name, needs, aliases)
    needed = next(group for group in needs if set(group) <= table.columns.keys())
    series = in_order(
        series_of(table, [*needed, *(c for c in optional if c in table.columns)]), needed
    )
    series = _with_coarse_times_spread(series, needed)
    return series.without(np.diff(series["t"], prepend=-math.inf) == 0, "the time is repeated")


def series_of(table: Table, wanted: Sequence[str]) -> Series:
    """In SI, but not yet in order."""
    name, columns = table.name, {}
    for column in wanted:
        scale = table.scale(column, COLUMN_UNITS[column]) if column in COLUMN_UNITS else 1.0
        values = scale * table.numbers(column, blank=math.nan, gaps=True)
        values[np.abs(values) > (1e19 if column == "t" else LARGEST)] = math.nan
        columns[column] = values
    return Series(name, columns, table.lines)


def in_order(series: Series, needed: Sequence[str]) -> Series:
    for column in needed:
        series = series.without(np.isnan(series[column]), f"{column} is empty, NaN or absurd")
    is_early = np.diff(series["t"], prepend=-math.inf) < 0
    series = series.noting(is_early, "sorted: the time goes back")
    return series.pick(np.argsort(series["t"], kind="stable"))


def _with_coarse_times_spread(series: Series, columns: Sequence[str]) -> Series:
    t = series["t"]
    repeats = np.diff(t, prepend=-math.inf) == 0
    differs = np.diff(series.rows(*columns), axis=0, prepend=0.0).any(axis=1)
    firsts = np.flatnonzero(~repeats)
    if (repeats & differs).mean() < COARSE_SHARE or len(firsts) < 3:
        return series
    step, tick = np.median(np.diff(t[firsts])), np.cumsum(~repeats) - 1
    shares = (np.arange(len(t)) - firsts[tick]) / np.diff(firsts, append=len(t))[tick]
    spread = t + shares * np.minimum(np.diff(t[firsts], append=math.inf), step)[tick]
    series = series.noting(repeats, "spread out: the time is too coarse to tell the rows apart")
    return replace(series, columns=series.columns | {"t": spread})


def running_median(values: Column) -> Column:
    windows = sliding_window_view(np.pad(values, MEDIAN_OF // 2, "reflect"), MEDIAN_OF)
    return np.asarray(np.median(windows, axis=1))


def check_period(series: Series, longest: float) -> None:
    if series.period > longest:
        cause = f"its rows are {series.period:g} s apart, and they may be {longest:g} s at most"
        raise bad_input(Place(series.name, 1), cause, "If t is not in seconds, name it t (ms)")


def check_overlap(series: Series, odometry: Series) -> None:
    t, times = series["t"], odometry["t"]
    if not ((t >= times[0]) & (t <= times[-1])).any():
        cause = (
            f"its times run from {t[0]:.1f} to {t[-1]:.1f} s, and the odometry's from"
            f" {times[0]:.1f} to {times[-1]:.1f} s"
        )
        raise bad_input(Place(series.name), cause, "Put both logs on one clock")

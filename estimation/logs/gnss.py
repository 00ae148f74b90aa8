"""A receiver's log as fixes on a plane."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from drivers.files.problems import Place, bad_input
from drivers.fix_accuracy import FEWEST_SATELLITES, accuracy_of
from drivers.readings import FixQuality
from estimation.geometry.frames import PLANE_REACH, Origin
from estimation.logs.series import GAP_PERIODS, Column, Series, read_series

OPTIONAL = ("accuracy", "var_e", "var_n", "hdop", "satellites")
SHORTEST_OUTAGE = 3.0  # s that is worth a note


def read_fixes(path: Path, origin: Origin | None) -> tuple[Series, Origin | None]:
    """With x and y, and `accuracy` if the file tells it. The origin defaults to the first fix."""
    fixes = read_series(path, [("t", "lat", "lon"), ("t", "x", "y")], OPTIONAL)
    if fixes.has("satellites") and np.nanmax(fixes["satellites"]) > 0:
        fixes = fixes.without(fixes["satellites"] < FEWEST_SATELLITES, "under four satellites")
    if fixes.has("lat"):
        fixes, origin = _on_plane(fixes, origin)
    accuracy = _accuracy(fixes)
    if accuracy is not None:
        fixes = replace(fixes, columns=fixes.columns | {"sigma": accuracy})
    return fixes.with_gaps_noted(max(SHORTEST_OUTAGE, GAP_PERIODS * fixes.period)), origin


def _on_plane(fixes: Series, origin: Origin | None) -> tuple[Series, Origin]:
    off_earth = (np.abs(fixes["lat"]) > 90) | (np.abs(fixes["lon"]) > 360)
    fixes = fixes.without(off_earth, "lat and lon are not decimal degrees, or are swapped")
    fixes = fixes.without((fixes["lat"] == 0) & (fixes["lon"] == 0), "0, 0 is no fix")
    middle = int(np.argsort(fixes["lat"])[len(fixes.lines) // 2])
    centre = Origin(float(fixes["lat"][middle]), float(fixes["lon"][middle]))
    if origin and not origin.is_near(centre):
        raise bad_input(Place(fixes.name), f"it is over {PLANE_REACH / 1000:g} km from the origin")
    is_far = ~centre.reaches(fixes["lat"], fixes["lon"])
    fixes = fixes.without(is_far, f"the fix is over {PLANE_REACH / 1000:g} km from the rest")
    origin = origin or Origin(float(fixes["lat"][0]), float(fixes["lon"][0]))
    x, y = origin.to_local(fixes["lat"], fixes["lon"])
    return replace(fixes, columns=fixes.columns | {"x": x, "y": y}), origin


def _accuracy(fixes: Series) -> Column | None:
    """Rows that lack it are given the worst of the rest."""
    if fixes.has("accuracy"):
        given = fixes["accuracy"]
    elif fixes.has("var_e", "var_n"):
        given = np.sqrt(np.maximum(fixes.rows("var_e", "var_n").mean(axis=1), 0))
    elif fixes.has("hdop"):
        given = np.array([accuracy_of(FixQuality.PLAIN, hdop) for hdop in fixes["hdop"].tolist()])
    else:
        return None
    is_given = given > 0
    return np.where(is_given, given, given[is_given].max()) if is_given.any() else None

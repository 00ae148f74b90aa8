"""`trundle decode gnss` against gpsd's own decoding of its test captures."""

import json
from collections import Counter

from typer.testing import CliRunner

from executive.cli.main import app

GPSD_STATUS = {2: "differential", 3: "rtk", 4: "float"}


def decoded(path):
    done = CliRunner().invoke(app, ["decode", "gnss", str(path)])
    assert done.exit_code == 0
    return [json.loads(line) for line in done.stdout.splitlines()]


def test_every_capture_agrees_with_gpsd_in_time_place_and_quality(data):
    logs, compared = sorted((data / "gnss_captures/gpsd").glob("*.log")), Counter()
    for log in logs:
        ours = {fix["time"].removesuffix("Z")[-12:]: fix for fix in decoded(log)}
        lines = log.with_suffix(".log.chk").read_text(errors="replace").splitlines()
        reports = [json.loads(line) for line in lines if line.startswith('{"class":"TPV"')]
        theirs = {r["time"][11:23]: r for r in reports if "lat" in r and "time" in r}
        # gpsd leaves out a first or last epoch that is cut short, and keeps a dead-reckoned one.
        assert len(ours.keys() ^ theirs.keys()) <= 2 or not ours, log.name
        for time in ours.keys() & theirs.keys():
            fix, report = ours[time], theirs[time]
            assert max(abs(fix[axis] - report[axis]) for axis in ("lat", "lon")) <= 1e-7, log.name
            assert fix["quality"] in (GPSD_STATUS.get(report.get("status"), "plain"), "none")
            compared[fix["quality"]] += 1
        assert ours or log.name == "GPSmap-76S.log"  # It was in simulator mode.
    assert compared["none"] == 275  # The GLONASS capture's receiver flags these as not OK.
    assert min(compared[quality] for quality in ("plain", "differential", "float", "rtk")) >= 18


def test_nmea_and_ubx_of_one_epoch_are_one_line(data):
    fixes = decoded(data / "gnss_captures/rtk_walk/gnss_1730.ubx")
    assert Counter(fix["quality"] for fix in fixes) == {"rtk": 349, "float": 187}
    assert [fix["time"] for fix in fixes] == sorted({fix["time"] for fix in fixes})


def test_a_receiver_with_no_fix_gives_no_line(data):
    assert decoded(data / "gnss_captures/pyubx2/2023-4-17_82912_serial-COM3.ubx") == []

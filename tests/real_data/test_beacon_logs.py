"""The beacon localiser on public recordings."""

import math

import pytest

from drivers.files.problems import InputError
from tests.real_data import beacon_logs as logs


@pytest.mark.parametrize(("run", "baseline"), logs.MRCLAM_BASELINES.items())
def test_one_settings_file_beats_a_plain_filter_on_mrclam(data, tmp_path, run, baseline):
    recording = logs.mrclam(data, tmp_path, *run)
    assert recording.error(recording.track("mrclam.yaml")) < baseline


def test_mrclam_needs_neither_settings_nor_a_start(data, tmp_path):
    recording = logs.mrclam(data, tmp_path, 7, 3)
    track = recording.track(with_start=False)
    assert track.rows[0, 0] - recording.truth[0, 0] < 120
    assert recording.error(track) < logs.MRCLAM_BASELINES[7, 3]


def test_it_is_not_lost_in_the_woods_with_the_identities_withheld(data, tmp_path):
    recording = logs.woods(data, tmp_path)
    assert recording.error(recording.track("woods.yaml")) < 0.045


@pytest.mark.parametrize("place", logs.ROH_PLACES)
def test_rohs_robot_is_located_with_no_guess(data, tmp_path, place):
    _, x, y, heading, _ = logs.roh(data, tmp_path, place).track(with_start=False).rows[-1]
    assert math.dist((x, y), place) < 0.2
    assert heading == pytest.approx(math.pi / 2, abs=0.1)


def test_without_identities_rohs_square_is_ambiguous(data, tmp_path):
    with pytest.raises(InputError, match=r"ambiguous.* 4 poses"):
        logs.roh(data, tmp_path, (1.5, 1.5), with_ids=False).track(with_start=False)

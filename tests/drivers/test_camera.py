import time

import cv2
import numpy as np

from drivers.camera.capture import Camera
from drivers.devices import Device
from drivers.readings import PluginFault, StepEdges


def played(path, until, vision=None, **keys):
    camera = Camera("eye", Device(driver="camera", port=str(path), **keys), time.monotonic, vision)
    camera.start()
    deadline = time.monotonic() + 60
    while until not in camera.health().trouble and time.monotonic() < deadline:
        time.sleep(0.01)
    camera.close()
    assert until in camera.health().trouble
    return camera


def test_a_video_plays_once_and_its_end_is_a_trouble(tmp_path):
    video = cv2.VideoWriter(str(tmp_path / "v.avi"), cv2.VideoWriter_fourcc(*"MJPG"), 50, (64, 48))
    for shade in range(0, 201, 40):
        video.write(np.full((48, 64, 3), shade, np.uint8))
    video.release()
    camera = played(tmp_path / "v.avi", "has ended")
    assert (camera.health().readings, camera.health().last) == (6, "64 by 48 pixels")
    assert abs(camera.latest.image.mean() - 200) < 3


def test_a_file_that_is_no_video_gives_no_picture(tmp_path):
    (tmp_path / "v.avi").write_text("no video")
    assert played(tmp_path / "v.avi", "cannot be opened").latest is None


def filmed(path, size):
    video = cv2.VideoWriter(str(path), cv2.VideoWriter_fourcc(*"MJPG"), 20, size)
    for _ in range(20):
        video.write(np.zeros((*size[::-1], 3), np.uint8))
    video.release()
    return path


LENS = {"lens": {"width": 96, "height": 64, "fx": 50}, "mount": {"z": 0.3}}


def test_slow_vision_skips_pictures_and_its_results_keep_their_times(tmp_path):
    def vision(picture):
        time.sleep(0.2)
        return StepEdges(picture.t, ((time.monotonic(), 0, 0, 0),))

    camera = played(filmed(tmp_path / "v.avi", (96, 64)), "has ended", vision, **LENS)
    results = camera.readings.take()
    assert 0 < len(results) < camera.health().readings == 20
    assert all(result.edges[0][0] > result.t for result in results)


def test_pictures_that_the_lens_does_not_fit_are_a_trouble_and_are_not_used(tmp_path):
    seen = []
    played(filmed(tmp_path / "v.avi", (128, 64)), "its lens says 96 by 64", seen.append, **LENS)
    assert seen == []


def test_vision_that_raises_gives_the_reading_that_stops_the_robot(tmp_path):
    camera = played(filmed(tmp_path / "v.avi", (96, 64)), "has ended", lambda _: 1 / 0, **LENS)
    (fault,) = camera.readings.take()
    assert fault == PluginFault(fault.t, "the vision raised ZeroDivisionError: division by zero")

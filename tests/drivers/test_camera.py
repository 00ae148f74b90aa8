import time

import cv2
import numpy as np

from drivers.camera.capture import Camera
from drivers.devices import Device


def played(path, until):
    camera = Camera("eye", Device(driver="camera", port=str(path)), time.monotonic)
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

"""A camera or a video file, read on a thread of its own. Only the newest picture is kept."""

from pathlib import Path
from threading import Event, Thread

import cv2

from drivers.camera.vision import Picture, Vision, vision_fault
from drivers.devices import Device
from drivers.worker import CLOSING_TIME, RETRY_EVERY, Clock, Health, Worker

SILENCE = 2.5  # s
USUAL_RATE = 10.0  # Hz, of a file that does not say


class Camera(Worker):
    """`port` is a camera's number, a device, a URL, or a file, which plays once in real time.

    Pictures are stamped on arrival. `vision` has a second thread, and skips those that it has no
    time for, so that none grows old in the camera's buffer.
    """

    def __init__(
        self, name: str, device: Device, clock: Clock, vision: Vision | None = None
    ) -> None:
        super().__init__(name, device, clock)
        self.latest: Picture | None = None
        self._failure, self._count, self._errors, self._opened_at = "it is being opened", 0, 0, 0.0
        self._vision, self._blindness, self._has_news = vision, "", Event()
        self._looker = Thread(target=self._look, name=f"{name} vision", daemon=True)

    def start(self) -> None:
        super().start()
        self._looker.start()

    def close(self) -> None:
        super().close()
        self._has_news.set()
        if self._looker.is_alive():
            self._looker.join(CLOSING_TIME)

    def health(self) -> Health:
        latest, trouble = self.latest, self._blindness or self._failure
        if (
            not trouble
            and self._clock() - max(latest.t if latest else 0, self._opened_at) > SILENCE
        ):
            trouble = f"{self.device.port} is silent"
        size = f"{latest.image.shape[1]} by {latest.image.shape[0]} pixels" if latest else ""
        heard_at = latest.t if latest else None
        return Health(not self._failure, trouble, (), heard_at, self._count, self._errors, size)

    @property
    def _size(self) -> tuple[int, int] | None:
        lens = self.device.lens
        return (lens.width, lens.height) if lens else None

    def _look(self) -> None:
        size, due, period = self._size, 0.0, 1 / (self.device.rate or USUAL_RATE)
        while self._has_news.wait() and not self._closing.wait(max(due - self._clock(), 0)):
            self._has_news.clear()
            picture, due = self.latest, self._clock() + period
            assert picture is not None
            height, width = picture.image.shape[:2]
            if size and (width, height) != size:
                self._blindness = (
                    f"its pictures are {width} by {height} pixels,"
                    f" and its lens says {size[0]} by {size[1]}"
                )
                continue
            try:
                self._use(picture)
            except Exception as error:
                self.readings.append(vision_fault(picture.t, error))
                return
            self._blindness = ""

    def _use(self, picture: Picture) -> None:
        if self._vision:
            self.readings.append(self._vision(picture))

    def _work(self) -> None:
        port = self.device.port or ""
        cv2.utils.logging.setLogLevel(cv2.utils.logging.LOG_LEVEL_SILENT)
        while not self._closing.is_set():
            capture = cv2.VideoCapture(int(port)) if port.isdecimal() else cv2.VideoCapture(port)
            try:
                if size := self._size:
                    capture.set(cv2.CAP_PROP_FRAME_WIDTH, size[0])
                    capture.set(cv2.CAP_PROP_FRAME_HEIGHT, size[1])
                if not capture.isOpened():
                    self._failure = f"{port} cannot be opened as a camera or a video"
                elif self._play(capture, Path(port).is_file()):
                    self._failure = f"{port} has ended"
                    return
            except cv2.error:
                self._failure = f"{port} has failed"
            finally:
                capture.release()
            self._closing.wait(4 * RETRY_EVERY)

    def _play(self, capture: cv2.VideoCapture, is_file: bool) -> bool:
        """Returns whether there will be no more."""
        rate = self.device.rate or capture.get(cv2.CAP_PROP_FPS)
        period = 1 / (rate if 0.1 < rate < 1000 else USUAL_RATE)
        self._failure, self._opened_at = "", self._clock()
        due = self._opened_at
        while not self._closing.wait(max(due - self._clock(), 0) if is_file else 0):
            is_whole, image = capture.read()
            if not is_whole:
                self._failure, self._errors = (
                    f"{self.device.port} has failed",
                    self._errors + (not is_file),
                )
                return is_file
            self.latest, self._count, due = (
                Picture(self._clock(), image),
                self._count + 1,
                due + period,
            )
            self._has_news.set()
        return True

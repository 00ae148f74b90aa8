"""Shows real stereo pictures to the vision, off the cycle."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from queue import Empty, Full, Queue
from threading import Event, Thread

from drivers.camera.stereo import StereoPicture, StereoVision
from drivers.camera.vision import vision_fault
from drivers.readings import PAIRS, Reading
from drivers.worker import CLOSING_TIME, RETRY_EVERY, ReadingQueue


class Viewer:
    """Runs the quick and the slow vision on a thread each. One that is busy misses pictures."""

    def __init__(self, vision: StereoVision) -> None:
        self.vision = vision
        self.readings = ReadingQueue()
        self._closing = Event()
        self._queues: list[Queue[StereoPicture]] = [Queue(len(PAIRS)), Queue(len(PAIRS))]
        self._threads = [
            Thread(target=self._work, args=(job, queue), name="stereo vision", daemon=True)
            for job, queue in zip((vision.track, vision.recognise), self._queues, strict=True)
        ]
        for thread in self._threads:
            thread.start()

    def show(self, picture: StereoPicture) -> None:
        for queue in self._queues:
            with suppress(Full):
                queue.put_nowait(picture)

    def close(self) -> None:
        self._closing.set()
        for thread in self._threads:
            thread.join(CLOSING_TIME)

    def _work(
        self, job: Callable[[StereoPicture], Sequence[Reading]], queue: Queue[StereoPicture]
    ) -> None:
        while not self._closing.is_set():
            try:
                picture = queue.get(timeout=RETRY_EVERY)
            except Empty:
                continue
            try:
                self.readings.extend(job(picture))
            except Exception as error:
                self.readings.append(vision_fault(picture.t, error))
                return

"""A radio between robots that share one process, with a real one's delay and losses."""

from collections import deque
from collections.abc import Iterable
from dataclasses import replace
from random import Random

from drivers.readings import TeamReport

DELAY = 0.05  # s
LOSS = 0.02  # of messages, for each receiver separately


class InProcessLink:
    def __init__(self, members: Iterable[str], random: Random) -> None:
        self._inboxes: dict[str, deque[TeamReport]] = {name: deque() for name in members}
        self._random = random

    def broadcast(self, report: TeamReport, now: float) -> None:
        for name, inbox in self._inboxes.items():
            if name != report.sender and self._random.random() >= LOSS:
                inbox.append(replace(report, t=now + DELAY))

    def receive(self, name: str, now: float) -> list[TeamReport]:
        inbox, arrived = self._inboxes[name], []
        while inbox and inbox[0].t <= now:
            arrived.append(inbox.popleft())
        return arrived

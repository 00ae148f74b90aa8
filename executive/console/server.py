"""Serves the console on a thread of its own."""

import ipaddress
import secrets
import socket
import time
from threading import Thread

import uvicorn

from drivers.files.problems import Place, bad_input
from executive.console.desk import Inbox, LiveView
from executive.console.guard import Guard
from executive.console.routes import Routes
from executive.console.trail_editor import TrailEditor
from executive.mission.mission import Mission
from executive.recording.encoding import Data

TOKEN_BYTES = 12  # Short enough to type on a phone, and far too many to guess.
ABANDONED_AFTER = 5.0  # s without a request from any browser


class ConsoleServer:
    """Port 0 takes any free one. The port is claimed at once, before anything moves."""

    def __init__(self, mission: Mission, scene: Data, host: str, port: int) -> None:
        self.view, self.inbox = LiveView(scene), Inbox(list(mission.members))
        routes = Routes(self.view, self.inbox, TrailEditor(mission))
        try:
            family = socket.AF_INET6 if ":" in host else socket.AF_INET
            self._socket = socket.create_server((host, port), family=family)
        except (OSError, OverflowError, TypeError) as error:
            cause = f"cannot listen here: {getattr(error, 'strerror', None) or error}"
            raise bad_input(Place(f"console at {host}:{port}"), cause, "Try another port") from None
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        bound, port = self._socket.getsockname()[:2]
        address, machine = ipaddress.ip_address(bound), socket.gethostname().lower()
        self.is_private = address.is_loopback
        names = {
            "localhost",
            host.lower(),
            *(() if self.is_private else (machine, f"{machine}.local")),
        }
        self.token = secrets.token_urlsafe(TOKEN_BYTES)
        shown = machine if address.is_unspecified else f"[{host}]" if ":" in host else host
        self.address = f"http://{shown}:{port}"
        config = uvicorn.Config(
            Guard(routes.app(), self.token, frozenset(names), self.is_private),
            log_config=None,
            log_level="critical",
            access_log=False,
            lifespan="off",
            ws="none",
            proxy_headers=False,
            timeout_graceful_shutdown=1,
        )
        self._server = uvicorn.Server(config)
        self._thread = Thread(
            target=self._server.run, args=([self._socket],), name="console", daemon=True
        )
        self._thread.start()

    @property
    def url(self) -> str:
        return f"{self.address}/?token={self.token}"

    @property
    def is_watched(self) -> bool:
        return time.monotonic() - self.view.asked_at < ABANDONED_AFTER

    def linger(self) -> None:
        """After the run, stay for as long as someone is looking, or editing a trail."""
        while self.is_watched and not self.view.dismissed.wait(0.2):
            pass

    def close(self) -> None:
        self._server.should_exit = True
        self._thread.join(5)
        self._socket.close()

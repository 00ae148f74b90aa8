"""Lets through only requests from the operator's own page."""

import hmac
import ipaddress
from urllib.parse import urlsplit

from starlette.requests import Request
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

HEADERS = [
    (b"cache-control", b"no-store"),
    (b"x-frame-options", b"DENY"),
    (b"x-content-type-options", b"nosniff"),
    (b"referrer-policy", b"no-referrer"),
]


class Guard:
    """`names` are the host names that the console goes by.

    Any address in numbers is let through as a Host, because only a name can be pointed at this
    machine by someone else's page.
    """

    def __init__(
        self, app: ASGIApp, token: str, names: frozenset[str], loopback_only: bool
    ) -> None:
        self._app, self._token = app, token.encode()
        self._names, self._loopback_only = names, loopback_only

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message["headers"], *HEADERS]
            await send(message)

        if scope["type"] == "http":
            app = self._refusal(Request(scope)) or self._app
            await app(scope, receive, send_with_headers)

    def _refusal(self, request: Request) -> PlainTextResponse | None:
        host, origin = request.headers.get("host", ""), request.headers.get("origin")
        if not self._is_ours(host):
            return PlainTextResponse("This console does not go by that host name.", 403)
        if origin is not None and origin != f"http://{host}":
            return PlainTextResponse("Requests from other sites are refused.", 403)
        offered = request.headers.get("authorization", "").removeprefix("Bearer ")
        if request.method == "GET":
            offered = offered or request.query_params.get("token", "")
        if not hmac.compare_digest(offered.encode(), self._token):
            return PlainTextResponse(
                "Open the address that `trundle run` printed, with its token.", 401
            )
        return None

    def _is_ours(self, host: str) -> bool:
        try:
            name = urlsplit(f"//{host}").hostname or ""
            if "@" in host or "/" in host:
                return False
            return (
                name in self._names
                or ipaddress.ip_address(name).is_loopback
                or not self._loopback_only
            )
        except ValueError:
            return False

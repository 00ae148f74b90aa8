"""The console's HTTP interface. It is private to the console's page."""

from typing import Annotated, Literal, TypeVar

from pydantic import BaseModel, ConfigDict, Field, ValidationError
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import HTMLResponse, JSONResponse, PlainTextResponse, Response
from starlette.routing import Route

from drivers.files.problems import InputError
from drivers.readings import ButtonName, FixQuality, TrailPoint
from estimation.geometry.frames import PLANE_REACH
from executive.console.desk import Inbox, LiveView
from executive.console.trail_editor import MOST_POINTS, TrailEditor
from executive.pages.page import page
from executive.recording.encoding import to_json

LARGEST_BODY = 4_000_000  # bytes; the longest trail that can be edited
Metres = Annotated[float, Field(ge=-PLANE_REACH, le=PLANE_REACH)]


class Body(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class Since(BaseModel):
    after: float = -1.0
    events: int = 0


class Press(Body):
    button: ButtonName
    robot: str | None = None


class Stick(Body):
    robot: str
    speed: Annotated[float, Field(ge=-100, le=100)]
    turn_rate: Annotated[float, Field(ge=-100, le=100)]
    seen: float


class Edit(Body):
    version: str
    points: Annotated[
        list[tuple[Metres, Metres, Metres, Literal[1, -1], FixQuality]],
        Field(min_length=2, max_length=MOST_POINTS),
    ]


B = TypeVar("B", bound=Body)


class Routes:
    def __init__(self, view: LiveView, inbox: Inbox, editor: TrailEditor) -> None:
        self._view, self._inbox, self._editor = view, inbox, editor
        data = to_json({"scene": view.scene, "trails": editor.names()})
        self._page = page(f"{view.scene['name']}: console", "run.html", "console_page.js", data)

    def app(self) -> Starlette:
        routes = [
            Route("/", self._index),
            Route("/state", self._state),
            Route("/press", self._press, methods=["POST"]),
            Route("/drive", self._drive, methods=["POST"]),
            Route("/close", self._close, methods=["POST"]),
            Route("/trails/{number:int}", self._trail, methods=["GET", "PUT"]),
        ]
        errors = (ValidationError, InputError, OSError, ClientDisconnect)
        return Starlette(routes=routes, exception_handlers=dict.fromkeys(errors, _refused))

    async def _index(self, request: Request) -> Response:
        return HTMLResponse(self._page)

    async def _state(self, request: Request) -> Response:
        since = Since.model_validate(dict(request.query_params))
        return Response(self._view.state(since.after, since.events), media_type="application/json")

    async def _press(self, request: Request) -> Response:
        press = await _body(request, Press)
        self._check_robot(press.robot)
        # An emergency stop is for the whole team, whichever robot is on the screen.
        self._inbox.press(None if press.button == "emergency_stop" else press.robot, press.button)
        return JSONResponse({})

    async def _drive(self, request: Request) -> Response:
        stick = await _body(request, Stick)
        self._check_robot(stick.robot)
        return JSONResponse(
            {"taken": self._inbox.drive(stick.robot, stick.speed, stick.turn_rate, stick.seen)}
        )

    async def _close(self, request: Request) -> Response:
        if self._view.result is None:
            raise HTTPException(409, "The mission is still running.")
        self._view.dismissed.set()
        return JSONResponse({})

    async def _trail(self, request: Request) -> Response:
        """Files are handled on a worker, so that an emergency stop never queues behind the disk."""
        number, editor = request.path_params["number"], self._editor
        if number >= len(editor.names()):
            raise HTTPException(404, "There is no such trail.")
        if request.method != "PUT":
            return JSONResponse(await run_in_threadpool(editor.load, number))
        edit, running = await _body(request, Edit), self._view.result is None
        points = [TrailPoint(*point) for point in edit.points]
        return JSONResponse(
            await run_in_threadpool(editor.save, number, points, edit.version, running)
        )

    def _check_robot(self, name: str | None) -> None:
        if name is not None and all(robot["name"] != name for robot in self._view.scene["robots"]):
            raise HTTPException(404, "There is no such robot.")


async def _body(request: Request, model: type[B]) -> B:
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > LARGEST_BODY:
            raise HTTPException(413, "The request is too large.")
    return model.model_validate_json(body)


def _refused(request: Request, error: Exception) -> Response:
    if isinstance(error, ValidationError):
        first = error.errors()[0]
        return PlainTextResponse(f"{'.'.join(map(str, first['loc']))}: {first['msg']}", 400)
    return PlainTextResponse(str(error), 409)

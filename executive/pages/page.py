"""Makes one self-contained HTML page from a layout, the style sheet, the modules and some data."""

import base64
import hashlib
import json
import re
from collections.abc import Mapping
from html import escape
from importlib import resources

from drivers.files.text import printable
from executive.pictures.outline import Outline
from executive.recording.encoding import to_json

STATIC = resources.files("executive.pages") / "static"
IMPORT = re.compile(r'from "trundle/([\w.]+)"')


def page(title: str, layout: str, entry: str, data_json: str) -> str:
    """The modules travel as data URLs behind an import map, so they need no build and no server."""
    modules = {f"trundle/{name}": _data_url(name) for name in _needed_by(entry) if name != entry}
    import_map = json.dumps({"imports": modules})
    digest = base64.b64encode(hashlib.sha256(import_map.encode()).digest()).decode()
    policy = (
        f"default-src 'none'; script-src data: 'sha256-{digest}'; style-src 'unsafe-inline';"
        " img-src data:; connect-src 'self'; base-uri 'none'; form-action 'none'"
    )
    # With no "<" in it, the data cannot end its element, whatever users have called things.
    data = data_json.replace("<", "\\u003c")
    return f"""<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="referrer" content="no-referrer">
<title>{escape(printable(title))}</title>
<link rel="icon" href="data:,">
<style>{_read("style.css")}</style>
<script type="importmap">{import_map}</script>
</head>
<body>
{_read(layout)}
<script type="application/json" id="data">{data}</script>
<script type="module" src="{_data_url(entry)}"></script>
</body>
</html>
"""


def tree_page(name: str, trees: Mapping[str, Outline]) -> str:
    robots = [{"name": robot, "tree": tree} for robot, tree in trees.items()]
    return page(name, "tree.html", "tree_page.js", to_json({"name": name, "robots": robots}))


def _read(name: str) -> str:
    return (STATIC / name).read_text(encoding="utf-8")


def _data_url(name: str) -> str:
    return (
        "data:text/javascript;charset=utf-8;base64,"
        + base64.b64encode(_read(name).encode()).decode()
    )


def _needed_by(entry: str) -> list[str]:
    needed = [entry]
    for name in needed:
        needed += [other for other in IMPORT.findall(_read(name)) if other not in needed]
    return needed

"""Names in a recording that the writer and the reader must agree on. See docs/recordings.md."""

FORMAT_VERSION = 1
METADATA = "trundle"
SCENE = "scene.json"
FILES = "files/"
READINGS, CYCLE, RESULT = "trundle.Readings", "trundle.Cycle", "trundle.Result"

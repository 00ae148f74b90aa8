"""Where the public recordings are."""

import os
from pathlib import Path

DATA = Path(os.environ.get("TRUNDLE_DATA", Path(__file__).parents[2] / "shared" / "data")).resolve()

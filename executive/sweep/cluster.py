"""Runs trials on a Dask cluster. The mission's files are sent to it, and need no shared disk."""

import hashlib
import logging
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import CancelledError
from contextlib import contextmanager
from functools import partial
from importlib import resources
from pathlib import Path
from typing import Any

from drivers.files.problems import Place, bad_input
from executive.sweep.trial import Files, Trial, run_trial
from executive.sweep.workers import Endings, Workers, WorkersLost

CONNECT_TIME = 10.0  # s
PACKAGES = ("executive", "behaviours", "estimation", "drivers")
ADDRESS = "Give the one that dask scheduler prints, such as tcp://127.0.0.1:8786"
SAME_VERSION = "Install this version of Trundle on its scheduler and on every worker"


@contextmanager
def cluster_workers(address: str, files: Files, tell: Callable[[str], object]) -> Iterator[Workers]:
    place = Place(f"--cluster {address}")
    if not address.strip():  # Dask would take that as leave to start a cluster of its own.
        raise bad_input(place, "expected an address", ADDRESS)
    try:
        import distributed
    except ImportError:
        mend = "Install it with pip install 'trundle[cluster]'"
        raise bad_input(place, "Dask is not installed", mend) from None
    dask: Any = distributed
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)  # Each is told here, once.
    try:
        client = dask.Client(address, timeout=CONNECT_TIME, set_as_default=False)
    except (OSError, ValueError) as error:
        raise bad_input(place, f"cannot reach a scheduler: {_first_line(error)}", ADDRESS) from None
    with client:
        if not client.nthreads():
            tell("the cluster has no workers yet; waiting for one")
        try:
            digests = {client.submit(code_digest, pure=False).result()}
            digests |= set(client.run(code_digest).values())
        except Exception as error:
            cause = f"the cluster cannot run Trundle: {_first_line(error)}"
            raise bad_input(place, cause, SAME_VERSION) from None
        if digests != {code_digest()}:
            cause = "a worker has other code than this, so its runs could not be repeated here"
            raise bad_input(place, cause, SAME_VERSION)
        yield _ClusterWorkers(dask, client, files)


def code_digest() -> str:
    """Line endings aside, as a checkout on Windows changes them."""
    folders = [Path(str(resources.files(package))) for package in PACKAGES]
    texts = [path.read_bytes() for folder in folders for path in folder.rglob("*.py")]
    return hashlib.sha256(b"".join(sorted(text.replace(b"\r", b"") for text in texts))).hexdigest()


class _ClusterWorkers(Workers):
    def __init__(self, dask: Any, client: Any, files: Files) -> None:
        self._dask, self._client = dask, client
        # As a task's result they are sent once, and outlive the worker that holds them.
        self._files = client.submit(partial(dict, files), pure=False)

    def attempt(self, trials: Mapping[int, Trial]) -> Endings:
        futures = self._client.map(run_trial, list(trials.values()), files=self._files, pure=False)
        indices = dict(zip(futures, trials, strict=True))
        try:
            for future in self._dask.as_completed(futures, loop=self._client.loop):
                try:
                    ending = future.result()
                except self._dask.KilledWorker:
                    ending = None
                except (CancelledError, OSError, ImportError) as error:
                    raise WorkersLost(f"the cluster was lost: {_first_line(error)}") from None
                yield indices[future], ending
        finally:
            for future in futures:
                future.release()


def _first_line(error: BaseException) -> str:
    return str(error).strip().partition("\n")[0].rstrip(".") or type(error).__name__

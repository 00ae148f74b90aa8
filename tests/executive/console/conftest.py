import json
import signal
import subprocess

import httpx
import pytest

from tests.scenarios import COMMAND


class Console:
    """`trundle run --console`, on a free port of loopback."""

    def __init__(self, mission, folder):
        arguments = ["run", mission, "--console", "--json", "--record", "run.mcap"]
        self.process = subprocess.Popen(
            [*COMMAND, *arguments],
            cwd=folder,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )
        self.url = self.process.stderr.readline().removeprefix("Console: ").strip()
        self.address, self.token = self.url.split("/?token=")
        headers = {"Authorization": f"Bearer {self.token}"}
        self.http = httpx.Client(
            base_url=self.address, headers=headers, trust_env=False, timeout=60
        )

    def now(self):
        return self.http.get("/state", params={"after": 1e9}).json()["now"]

    def result(self):
        return json.loads(self.process.stdout.readline())

    def interrupt(self):
        self.process.send_signal(signal.SIGINT)
        return self.process.wait(60)

    def close(self):
        self.http.close()
        self.process.kill()
        self.process.communicate()


@pytest.fixture
def console(tmp_path):
    started = []
    yield lambda mission: started.append(Console(mission, tmp_path)) or started[-1]
    for each in started:
        each.close()

"""Runs `ebmt-cat serve` as a process of its own on a free loopback port, for the load run and the tests."""

import http.client
import json
import os
import re
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
COMMAND = [sys.executable, "-m", "ebmt_cat"]
# Only a server that hangs takes this long, even on a busy machine that has yet to compile a kernel.
TIMEOUT_SECONDS = 600


@dataclass(frozen=True)
class Server:
    process: subprocess.Popen[str]
    port: int
    token: str

    def connect(self) -> http.client.HTTPConnection:
        return http.client.HTTPConnection("127.0.0.1", self.port, timeout=TIMEOUT_SECONDS)

    def ask(self, path: str, body: object = None, connection: http.client.HTTPConnection | None = None) -> Any:
        """GET, or POST if there is a body, and return the JSON. Any status but 200 raises."""
        used = connection or self.connect()
        try:
            data = None if body is None else json.dumps(body).encode()
            used.request("GET" if data is None else "POST", path, data, {"Authorization": f"Bearer {self.token}"})
            response = used.getresponse()
            reply = response.read()
        finally:
            if connection is None:
                used.close()
        if response.status != 200:
            raise RuntimeError(f"status {response.status}: {reply!r}")
        return json.loads(reply)


@contextmanager
def serving(*arguments: object, log: Path, token: str = "") -> Iterator[Server]:
    """The server, once it is ready. It is killed at the end, with no chance to save anything."""
    command = [*COMMAND, "serve", "--port", "0", *map(str, arguments)]
    environment = os.environ | {"EBMT_CAT_TOKEN": token}
    with (
        log.open("ab") as errors,
        subprocess.Popen(
            command, cwd=ROOT, env=environment, stdout=subprocess.PIPE, stderr=errors, encoding="utf-8"
        ) as process,
    ):
        try:
            assert process.stdout is not None
            address = re.search(r"http://127\.0\.0\.1:([0-9]+)", process.stdout.readline())
            if address is None:
                raise RuntimeError(f"the server did not start: {log.read_text(encoding='utf-8')}")
            yield Server(process, int(address[1]), token)
        finally:
            process.kill()

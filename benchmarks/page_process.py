"""Runs `ebmt-cat open` as a process of its own, and uses its page in a browser, for the timings and the tests."""

import os
import re
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from benchmarks.server_process import COMMAND, ROOT, TIMEOUT_SECONDS


@contextmanager
def opened(data: Path) -> Iterator[tuple[subprocess.Popen[str], str]]:
    """The process and the page's address. It keeps its clients in `data`."""
    command, environment = [*COMMAND, "open", "--no-browser"], os.environ | {"EBMT_CAT_DATA": str(data)}
    with subprocess.Popen(command, cwd=ROOT, env=environment, stdout=subprocess.PIPE, encoding="utf-8") as process:
        try:
            assert process.stdout is not None
            address = re.search(r"http://\S+", process.stdout.readline())
            if address is None:
                raise RuntimeError("the page's server did not start")
            yield process, address[0]
        finally:
            process.terminate()
            process.wait(TIMEOUT_SECONDS)

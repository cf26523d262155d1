"""One name for the engine's code and weights.

Machine code has constants and other kernels compiled into it, and an index holds a calibration of the weights. Both
are cached under this name, so neither outlives an edit or an upgrade.
"""

import hashlib
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parent
_ENGINE = (
    "text",
    "align",
    "learn",
    "translate",
    "arrays.py",
    "concerns.py",
    "kernel_compiler.py",
    "kernels.py",
    "model.py",
)
_SUFFIXES = (".py", ".json", ".txt")


@cache
def fingerprint(package: Path = PACKAGE) -> str:
    paths = [path for name in _ENGINE for path in (package / name, *(package / name).rglob("*"))]
    files = {path.relative_to(package).as_posix(): path for path in paths if path.suffix in _SUFFIXES}
    digest = hashlib.sha256()
    for name in sorted(files):
        digest.update(b"\0".join([name.encode(), files[name].read_bytes(), b""]))
    return digest.hexdigest()[:12]

#!/usr/bin/env python3
"""Run ebmt-cat from this folder, installing what it needs into .venv the first time.

python run.py ARGUMENTS    run ebmt-cat
python run.py test [...]   run the tests; further arguments go to pytest
"""

import hashlib
import os
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)
INTERRUPTED = 130  # as a shell reports Ctrl+C


def install(extras):
    """Make .venv hold the project and these extras. It is left alone until pyproject.toml changes or it moves."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    stamp = VENV / f"installed{extras}.txt"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing into {VENV}. This happens once and takes a minute or two.", file=sys.stderr, flush=True)
    has_pip = PYTHON.exists() and not subprocess.run([PYTHON, "-m", "pip", "-V"], capture_output=True).returncode
    if not has_pip:
        remedy = "On Debian and Ubuntu, install the package python3-venv."
        step([sys.executable, "-m", "venv", "--clear", VENV], f"Could not create {VENV}. {remedy}")
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--prefer-binary"]
    step(
        [*pip, "--editable", f".{extras}"], "The installation failed. Check the network connection and run this again."
    )
    for done in {stamp, VENV / "installed.txt"}:
        done.write_text(wanted)


def step(command, failure):
    # Whatever an installer prints must stay out of the results.
    if subprocess.call(command, cwd=ROOT, stdin=subprocess.DEVNULL, stdout=sys.stderr):
        sys.exit(failure)


def hand_over(arguments):
    if os.name != "nt":
        os.execv(PYTHON, [str(PYTHON), *arguments])
    # Windows cannot replace a process. Ctrl+C reaches the child as well, which decides what it means.
    signal.signal(signal.SIGINT, lambda *_: None)
    sys.exit(subprocess.call([PYTHON, *arguments]))


def main(arguments):
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("ebmt-cat needs Python {}.{} or later; this is {}.{}.".format(*OLDEST_PYTHON, *sys.version_info))
    if arguments[:1] == ["test"]:
        install("[test]")
        os.chdir(ROOT)
        hand_over(["-m", "pytest", *arguments[1:]])
    install("")
    hand_over(["-P", "-m", "ebmt_cat", *arguments])  # -P: a stray .py file among the user's jobs is not imported


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)

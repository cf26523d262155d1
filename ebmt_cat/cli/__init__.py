"""The command line: the only part of the package that prints or exits.

Results go to stdout, progress and warnings to stderr. The exit status is 0 for success, 1 for bad input and
2 for bad usage. Commands import what is heavy inside their functions, so that `--help` answers at once.
"""

import atexit
import gc
import io
import os
import sys
from collections.abc import Sequence

from ebmt_cat.errors import InputError

_INTERRUPTED = 130  # as a shell reports Ctrl+C


def main(arguments: Sequence[str] | None = None) -> None:
    """Run one command and exit."""
    try:
        _run(arguments)
    except KeyboardInterrupt:  # typer answers it only once a command has begun, not while modules load
        sys.exit(_INTERRUPTED)


def _run(arguments: Sequence[str] | None) -> None:
    from ebmt_cat.cli.app import app
    from ebmt_cat.cli.console import print_error, show_notices

    # The engine has threads of its own and only tiny matrices; numpy's threads would just spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # While it compiles, numba would colour thousands of messages that nobody sees.
    os.environ.setdefault("NUMBA_DISABLE_ERROR_MESSAGE_HIGHLIGHTING", "1")
    # Work makes millions of small objects and hardly a cycle.
    gc.set_threshold(100_000, 50, 100)
    # Nor are those that are left at the end worth the third of a second that collecting them takes.
    atexit.register(gc.freeze)
    show_notices()

    for stream in (sys.stdout, sys.stderr):
        # Windows gives a redirected stream a legacy code page, which cannot hold most translations.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        app(args=arguments, prog_name="ebmt-cat")
    except InputError as error:
        print_error(error)
        sys.exit(1)
    except (OSError, MemoryError) as error:
        from ebmt_cat.workflow.faults import machine_error

        print_error(machine_error(error))
        sys.exit(1)

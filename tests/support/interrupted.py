"""Run the command line in a process that meets a mishap: `interrupted.py kill|disk N FOLDER ARGUMENTS`.

`kill` ends the process, with no clean-up, at its Nth step: an operation on a file below FOLDER, or an SQL statement.
With 0 it prints the number of steps instead. `disk` lets no file grow past N bytes.
"""

import atexit
import os
import sqlite3
import sys

from ebmt_cat.cli import console, main

KILLED = 9


def kill_at(fatal, folder):
    steps = 0

    def step(*_):
        nonlocal steps
        steps += 1
        if steps == fatal:
            os._exit(KILLED)

    def connect(name, connect=sqlite3.connect, **settings):
        connection = connect(name, **settings)
        if name:
            # Next to no cache: pages then reach the file before the commit, as they do in a large import.
            connection.execute("PRAGMA cache_size = 1")
            connection.set_authorizer(lambda _, name, *rest: sqlite3.SQLITE_IGNORE if name == "cache_size" else 0)
            connection.set_trace_callback(step)
        return connection

    sqlite3.connect = connect
    sys.addaudithook(lambda event, details: details and str(details[0]).startswith(folder) and step())
    atexit.register(lambda: print(steps))


if __name__ == "__main__":
    mishap, number, folder, *arguments = sys.argv[1:]
    if mishap == "kill":
        kill_at(int(number), folder)
    else:
        import resource

        resource.setrlimit(resource.RLIMIT_FSIZE, (int(number), int(number)))
    console._QUIET_SECONDS = None  # the tests count the lines of stderr, so progress is never shown
    main(arguments)

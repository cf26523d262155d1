"""`ebmt-cat open`: the page in the user's browser."""

import signal
import threading
from typing import Annotated

import typer

from ebmt_cat.cli.console import warn

# A closed terminal, Windows's Ctrl+Break and a request to end all clean up as Ctrl+C does.
_STOP_SIGNALS = ("SIGTERM", "SIGHUP", "SIGBREAK")
# Time for the reply to Quit to reach the page.
_LAST_REPLY_SECONDS = 0.3


def open_(
    port: Annotated[
        int,
        typer.Option(
            metavar="N", min=0, max=65535, show_default=False, help="The port to use, in place of a free one."
        ),
    ] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the page's address.")] = False,
) -> None:
    """Do the whole job on a page in your browser.

    Drop in a job and its memories, read the review, download the result, and give it back when you have finished it.
    Nothing leaves this computer.

    ebmt-cat open
    """
    import secrets
    import webbrowser

    from ebmt_cat.browser.app import create_app, opened_desk
    from ebmt_cat.browser.clients import data_folder
    from ebmt_cat.server.connections import address_of, bind, server_for

    token = secrets.token_urlsafe(24)
    for name in filter(lambda name: hasattr(signal, name), _STOP_SIGNALS):
        if signal.getsignal(getattr(signal, name)) is not signal.SIG_IGN:  # as it is under nohup
            signal.signal(getattr(signal, name), signal.default_int_handler)
    with bind("127.0.0.1", port, "--port") as listener, opened_desk(data_folder(), _quit) as desk:
        server = server_for(create_app(desk, token, warn), listener)
        address = f"{address_of(listener)}/{token}/"
        print(f"The page is at {address}")
        print("Keep this window open while you work. To stop, choose Quit on the page, or press Ctrl+C.", flush=True)
        if not no_browser:  # a browser in a terminal does not return until it is closed
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        server.run()


def _quit() -> None:
    threading.Timer(_LAST_REPLY_SECONDS, signal.raise_signal, [signal.SIGTERM]).start()

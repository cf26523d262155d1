"""`ebmt-cat plugin`: install the OmegaT plugin, and be its engine."""

import os
import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from ebmt_cat.cli.console import progress_bars
from ebmt_cat.cli.plain_help import Commands
from ebmt_cat.model import LanguagePair

commands = Commands("Put ebmt-cat into OmegaT.")


class Tool(StrEnum):
    OMEGAT = "omegat"


@commands.command()
def install(
    tool: Annotated[
        Tool, typer.Argument(metavar="TOOL", help="The CAT tool. The only one is omegat.", case_sensitive=False)
    ],
    config_dir: Annotated[
        Path | None, typer.Option(metavar="DIR", help="OmegaT's configuration folder, if it is not the usual one.")
    ] = None,
) -> None:
    """Install or update the plugin for OmegaT, and compile the engine so that OmegaT need not wait for that.

    ebmt-cat plugin install omegat
    """
    from ebmt_cat.omegat.install import install as install_plugin
    from ebmt_cat.workflow.warming import warm_up

    print(f"Installed {install_plugin(config_dir)}", flush=True)
    with progress_bars() as progress:
        warm_up(LanguagePair("en", "fr"), progress)
    print("Restart OmegaT and open a project. Proposals appear in the ebmt-cat pane; Ctrl+M inserts one.")


@commands.command(hidden=True)
def run(tool: Tool) -> None:
    """Be the plugin's engine, on standard input and output. Installed jars start this command, so it must stay."""
    # The pipes move out of the way of stray prints. On Windows, too, loading a library hangs while another thread
    # waits on the real standard input.
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    from ebmt_cat.cli.console import warn
    from ebmt_cat.omegat.pipe import converse

    converse(incoming, outgoing, warn)
    sys.stderr.flush()
    os._exit(0)  # OmegaT has gone: do not wait for threads that are still learning

"""The table of commands."""

from typing import Annotated

import typer

from ebmt_cat import __version__
from ebmt_cat.cli import (
    align,
    cache,
    concordance,
    evaluate,
    lexicon,
    links,
    open,
    plugin,
    pretranslate,
    reimport,
    report,
    serve,
    store,
    translate,
)
from ebmt_cat.cli.plain_help import Commands

app = Commands(
    """Pre-translate a job from your own translation memory, offline.

    To do it all on a page in your browser, run: ebmt-cat open

    Add --help to a command to see what it takes. Put quotes around a name that has spaces.

    ebmt-cat pretranslate job.xlf --tm memory.tmx
    ebmt-cat reimport job.pretranslated.xlf --tm memory.tmx
    """,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"ebmt-cat {__version__}")
        raise typer.Exit


@app.callback()
def _common(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    pass


# Help lists the commands in this order.
app.command("open")(open.open_)
app.command()(pretranslate.pretranslate)
app.command()(reimport.reimport)
app.command()(translate.translate)
app.command()(concordance.concordance)
app.command("import")(store.import_)
app.command()(store.export)
app.add_typer(report.commands, name="report")
app.command()(evaluate.evaluate)
app.add_typer(align.commands, name="align")
app.command()(lexicon.lexicon)
app.command()(serve.serve)
app.add_typer(plugin.commands, name="plugin")
app.add_typer(store.commands, name="store")
app.add_typer(links.commands, name="links")
app.add_typer(cache.commands, name="cache")

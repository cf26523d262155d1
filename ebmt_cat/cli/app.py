"""The table of commands."""

from typing import Annotated

import typer

# Plain help: rich's takes longer to import than everything else together.
app = typer.Typer(
    help="Pre-translate a job from your own translation memory, offline.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import PackageNotFoundError, version

        try:
            print(f"ebmt-cat {version('ebmt-cat')}")
        except PackageNotFoundError:
            print("ebmt-cat (run from its source folder)")
        raise typer.Exit


@app.callback()
def _common(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    pass


# Help lists the commands in this order.

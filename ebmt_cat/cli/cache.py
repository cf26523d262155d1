"""`cache clear`."""

import typer

from ebmt_cat.cli.console import counted

commands = typer.Typer(help="Manage the indexes kept for --tm, which hold your memories' text.", no_args_is_help=True)


@commands.command()
def clear() -> None:
    """Delete every cached index, and the compiled engine. Memories and stores are not touched."""
    from ebmt_cat.store.shelf import cache_shelf
    from ebmt_cat.workflow.warming import delete_kernels

    shelf = cache_shelf()
    count, size = shelf.clear()
    print(f"Deleted {counted(count, 'index', 'indexes')} ({size / 2**20:,.1f} MB) from {shelf.folder}.")
    if delete_kernels():
        print("Deleted the compiled engine too. The next run compiles it again.")

"""`cache clear`."""

from ebmt_cat.cli.console import counted
from ebmt_cat.cli.plain_help import Commands

commands = Commands("Delete the copies of your memories that are kept for speed.")


@commands.command()
def clear() -> None:
    """Delete what was learned from --tm files, which holds their text, and the compiled engine.

    Your memories and stores are not touched. The next run takes about a minute longer.

    ebmt-cat cache clear
    """
    from ebmt_cat.store.shelf import cache_shelf
    from ebmt_cat.workflow.warming import delete_kernels

    shelf = cache_shelf()
    count, size = shelf.clear()
    print(f"Deleted {counted(count, 'index', 'indexes')} ({size / 2**20:,.1f} MB) from {shelf.folder}.")
    if delete_kernels():
        print("Deleted the compiled engine too. The next run compiles it again.")

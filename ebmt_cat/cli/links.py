"""`links export` and `links import`."""

from pathlib import Path
from typing import Annotated

import typer

from ebmt_cat.cli.console import counted, progress_bars, warn
from ebmt_cat.cli.options import RequiredStore, SourceLang, TargetLang
from ebmt_cat.cli.plain_help import Commands

commands = Commands("Correct which words of a stored example translate which.")


@commands.command()
def export(
    store: RequiredStore,
    output: Annotated[Path, typer.Option("-o", "--output", metavar="OUT.tsv", help="The file to write.")],
    source_lang: SourceLang = None,
    target_lang: TargetLang = None,
) -> None:
    """Write a table of which words translate which, for you to correct.

    ebmt-cat links export --store client -o links.tsv
    """
    from ebmt_cat.workflow.links import export_links
    from ebmt_cat.workflow.memory import open_memory
    from ebmt_cat.workflow.outputs import refuse_overwriting

    refuse_overwriting([output], [])
    with progress_bars() as progress:
        memory = open_memory((), store, source_lang=source_lang, target_lang=target_lang, progress=progress, warn=warn)
        count = export_links(memory.engine, output)
    print(f"Wrote the word links of {counted(count, 'example')} to {output}.")


@commands.command("import")
def import_(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A table from links export, with your corrections.")],
    store: RequiredStore,
    source_lang: SourceLang = None,
    target_lang: TargetLang = None,
) -> None:
    """Keep the corrections that you made in such a table.

    ebmt-cat links import links.tsv --store client
    """
    from ebmt_cat.store.store import Store
    from ebmt_cat.workflow.links import import_links
    from ebmt_cat.workflow.memory import open_memory

    Store(store).check_writable()
    with progress_bars() as progress:
        memory = open_memory((), store, source_lang=source_lang, target_lang=target_lang, progress=progress, warn=warn)
        count = import_links(memory.engine, Store(store), file, warn)
    print(f"Corrected the word links of {counted(count, 'example')}.")

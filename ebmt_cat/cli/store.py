"""`import`, `export`, `store list`, `store remove` and `store backup`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from ebmt_cat.cli.console import counted, print_json, printable, progress_bars, warn
from ebmt_cat.cli.options import MEMORY_FORMATS, Json, RequiredStore, SourceLang, TargetLang
from ebmt_cat.cli.plain_help import Commands

commands = Commands("See what a store holds, undo an import, or back it up.")


def import_(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help=MEMORY_FORMATS)],
    store: RequiredStore,
    source_lang: SourceLang = None,
    target_lang: TargetLang = None,
    as_json: Json = False,
) -> None:
    """Add memories to a store: a folder that keeps them from job to job.

    The store is made if need be. Without --target-lang, every language in a memory is taken. If one file is bad,
    nothing is imported.

    ebmt-cat import client.tmx older.sdltm --store client
    """
    from ebmt_cat.workflow.stores import import_memories

    with progress_bars() as progress:
        results = import_memories(
            files, store, source_lang=source_lang, target_lang=target_lang, progress=progress, warn=warn
        )
    if as_json:
        counts = ("added", "duplicates", "skipped")
        each = [{name: getattr(result, name) for name in ("name", *counts)} for result in results]
        print_json({"store": store, **{name: sum(file[name] for file in each) for name in counts}, "files": each})
        return
    for result in results:
        print(
            f"{printable(result.name)}: added {counted(result.added, 'example')} to {store};"
            f" {result.duplicates:,} already known, {result.skipped:,} skipped."
        )


def export(
    store: RequiredStore,
    output: Annotated[
        Path,
        typer.Option(
            "-o", "--output", metavar="OUT.tmx", help="The file to write. It is compressed if its name ends in .gz."
        ),
    ],
) -> None:
    """Write all that a store holds as TMX.

    ebmt-cat export --store client -o client.tmx
    """
    from ebmt_cat.workflow.stores import export_store

    with progress_bars() as progress:
        count = export_store(store, output, progress=progress)
    print(f"Wrote {counted(count, 'example')} to {output}.")


@commands.command("list")
def list_(store: RequiredStore, as_json: Json = False) -> None:
    """Show a store's languages and what was imported.

    ebmt-cat store list --store client
    """
    from ebmt_cat.store.store import Store

    sizes, imports = Store(store).contents()
    if as_json:
        pairs = [{"source_lang": pair.source, "target_lang": pair.target, "examples": n} for pair, n in sizes.items()]
        print_json({"store": store, "pairs": pairs, "imports": [asdict(record) for record in imports]})
        return
    if not imports:
        print("The store is empty.")
        return
    for pair, size in sizes.items():
        print(f"{printable(pair.source)} to {printable(pair.target)}: {counted(size, 'example')}")
    print(f"\n{'Import':>6}  {'Date (UTC)':16}  {'Kind':6}  {'Units':>9}  {'In use':>9}  Name")
    for record in imports:
        date = f"{record.date[:4]}-{record.date[4:6]}-{record.date[6:8]} {record.date[9:11]}:{record.date[11:13]}"
        counts = f"{record.units:9,}  {record.examples:9,}"
        print(f"{record.id:6}  {date}  {record.kind:6}  {counts}  {printable(record.name)}")


@commands.command()
def remove(
    which: Annotated[str, typer.Argument(metavar="IMPORT", help="Its number or name, as store list shows them.")],
    store: RequiredStore,
) -> None:
    """Take one import out of a store.

    Translations that another import also brought stay.

    ebmt-cat store remove older.sdltm --store client
    """
    from ebmt_cat.workflow.stores import remove_import

    record, gone = remove_import(store, which)
    print(f"Removed import {record.id} ({printable(record.name)}): {counted(max(gone, 0), 'example')} fewer.")


@commands.command()
def backup(
    store: RequiredStore,
    output: Annotated[Path, typer.Option("-o", "--output", metavar="DIR", help="A new folder for the copy.")],
) -> None:
    """Copy a store safely, even while it is in use.

    The copy is itself a store.

    ebmt-cat store backup --store client -o client-backup
    """
    from ebmt_cat.store.database import back_up
    from ebmt_cat.store.store import Store

    with progress_bars() as progress:
        progress("Copying the store", 0, 0)
        back_up(store, output)
    sizes, _ = Store(output).contents()
    print(f"Copied {counted(sum(sizes.values()), 'example')} to the store {printable(str(output))}.")

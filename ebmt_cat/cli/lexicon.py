"""`lexicon`: the words and phrases learned from a memory."""

from pathlib import Path
from typing import Annotated

import typer

from ebmt_cat.cli import options
from ebmt_cat.cli.console import counted, printable, progress_bars, warn


def lexicon(
    output: Annotated[Path, typer.Option("--output", "-o", metavar="OUT", help="A .tsv or .tbx file to write.")],
    tms: options.Tms = None,
    store: options.StoreFolder = None,
    source_lang: options.SourceLang = None,
    target_lang: options.TargetLang = None,
) -> None:
    """List the words and phrases learned from a memory, with their translations.

    ebmt-cat lexicon --tm memory.tmx -o words.tsv
    """
    options.require_memory(tms, store)
    from ebmt_cat.formats.terms.lexicon import check_lexicon_path, write_lexicon
    from ebmt_cat.workflow.memory import open_memory
    from ebmt_cat.workflow.outputs import refuse_overwriting

    check_lexicon_path(output)
    refuse_overwriting([output], tms or ())
    with progress_bars() as progress:
        memory = open_memory(
            tms or (), store, source_lang=source_lang, target_lang=target_lang, progress=progress, warn=warn
        )
        progress("Collecting words and phrases", 0, 0)
        written = write_lexicon(memory.engine.lexicon(), memory.languages, output)
    print(f"Wrote {counted(written, 'entry', 'entries')} to {printable(str(output))}.")

"""Options that several commands share, so that each is spelled and explained once."""

from pathlib import Path
from typing import Annotated

import typer

from ebmt_cat.errors import InputError

MEMORY_FORMATS = (
    "TMX, a Trados or Wordfast memory, PO, MO, CSV, TSV, a workbook, or a finished job or package. "
    "A .gz, a zip or a folder of them will do too."
)
_STORE_HELP = "A store: a folder that keeps your memories, made by ebmt-cat import."


def _language(tag: str | None) -> str | None:
    from ebmt_cat.text.languages import checked

    try:
        return None if tag is None else checked(tag)
    except InputError as error:
        raise typer.BadParameter(str(error)) from None


JobPaths = Annotated[
    list[Path],
    typer.Argument(metavar="JOB...", help="XLIFF or PO files, Trados or memoQ packages, or folders of them."),
]
Tms = Annotated[
    list[Path] | None,
    typer.Option("--tm", metavar="FILE", help=f"A translation memory: {MEMORY_FORMATS}"),
]
Backgrounds = Annotated[
    list[Path] | None,
    typer.Option("--background", metavar="FILE", help="A general memory that only fills the gaps in your own."),
]
StoreFolder = Annotated[Path | None, typer.Option("--store", metavar="DIR", help=_STORE_HELP)]
RequiredStore = Annotated[Path, typer.Option("--store", metavar="DIR", help=_STORE_HELP)]
Glossaries = Annotated[
    list[Path] | None,
    typer.Option(
        "--glossary",
        metavar="FILE",
        help="Terms to use: TBX, MultiTerm XML, CSV, TSV, a workbook or an OmegaT glossary.",
    ),
]
Classes = Annotated[
    Path | None,
    typer.Option(
        "--classes", metavar="FILE", help="A table of interchangeable words, such as months: class, source, target."
    ),
]
SourceLang = Annotated[
    str | None,
    typer.Option("--source-lang", metavar="LANG", callback=_language, help="The source language, such as en."),
]
TargetLang = Annotated[
    str | None,
    typer.Option("--target-lang", metavar="LANG", callback=_language, help="The target language, such as de-DE."),
]
MinConfidence = Annotated[
    int,
    typer.Option(
        "--min-confidence",
        min=0,
        max=100,
        metavar="N",
        help="Fill a segment when the proposal's confidence is at least this, from 0 to 100. 0 fills every segment.",
    ),
]
MinAdaptability = Annotated[
    int,
    typer.Option(
        "--min-adaptability",
        min=0,
        max=3,
        metavar="N",
        help="Repair a match only where swapping its words is this safe, from 0 (any match) to 3 (the safest).",
    ),
]
Jobs = Annotated[
    int | None, typer.Option("--jobs", metavar="N", min=1, help="How many processor cores to use. Default: all.")
]
Json = Annotated[bool, typer.Option("--json", help="Print the result as JSON, for another program.")]


def require_memory(tms: list[Path] | None, store: Path | None) -> None:
    """Stop with a usage error unless a memory was named."""
    if not tms and store is None:
        raise typer.BadParameter("name a memory with --tm FILE or --store DIR.")


def require_memory_for(jobs: list[Path], tms: list[Path] | None, store: Path | None) -> None:
    """The same, unless one of the jobs may bring its own."""
    if tms or store:
        return
    from ebmt_cat.formats.jobs.job_files import may_bring_memory

    if not any(map(may_bring_memory, jobs)):
        require_memory(tms, store)

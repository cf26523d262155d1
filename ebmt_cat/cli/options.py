"""Options that several commands share, so that each is spelled and explained once."""

from pathlib import Path
from typing import Annotated

import typer

from ebmt_cat.errors import InputError

MEMORY_FORMATS = (
    "TMX, a Trados or Wordfast memory, PO, MO, CSV, TSV, a workbook, or a finished job or package; "
    "gzipped, a zip or a folder."
)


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
    typer.Option("--tm", metavar="FILE", help=f"A memory: {MEMORY_FORMATS} Repeatable."),
]
Backgrounds = Annotated[
    list[Path] | None,
    typer.Option(
        "--background", metavar="FILE", help="A general memory that only fills the gaps in your own. Repeatable."
    ),
]
StoreFolder = Annotated[Path | None, typer.Option("--store", metavar="DIR", help="The folder of an example store.")]
RequiredStore = Annotated[Path, typer.Option("--store", metavar="DIR", help="The folder of an example store.")]
Glossaries = Annotated[
    list[Path] | None,
    typer.Option(
        "--glossary",
        metavar="FILE",
        help="Terms to use: TBX, MultiTerm XML, CSV, TSV, a workbook or an OmegaT glossary. Repeatable.",
    ),
]
Classes = Annotated[
    Path | None,
    typer.Option(
        "--classes", metavar="FILE", help="Words that stand in for each other: rows of class, source, target."
    ),
]
SourceLang = Annotated[
    str | None, typer.Option("--source-lang", metavar="L", callback=_language, help="The source language, such as en.")
]
TargetLang = Annotated[
    str | None,
    typer.Option("--target-lang", metavar="L", callback=_language, help="The target language, such as de-DE."),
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
Jobs = Annotated[int | None, typer.Option("--jobs", metavar="N", min=1, help="Cores to use.  [default: all]")]
Json = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]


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

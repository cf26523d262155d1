"""`align documents` and `align words`."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ebmt_cat.cli import options
from ebmt_cat.cli.console import print_json, printable, progress_bars, warn
from ebmt_cat.errors import InputError

if TYPE_CHECKING:
    from ebmt_cat.align.documents.aligner import DocumentAlignment

_LISTED_DIVERGENCES = 20

commands = typer.Typer(help="Align a text with its translation.", no_args_is_help=True, rich_markup_mode=None)

Source = Annotated[Path, typer.Argument(metavar="SOURCE", help="The original text.")]
Target = Annotated[Path, typer.Argument(metavar="TARGET", help="Its translation.")]


@commands.command()
def documents(
    source: Source,
    target: Target,
    source_lang: options.SourceLang,
    target_lang: options.TargetLang,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="OUT.tmx", help="The memory to write.")],
    presegmented: Annotated[bool, typer.Option("--presegmented", help="Each line is one sentence.")] = False,
    beads: Annotated[
        Path | None, typer.Option("--beads", metavar="FILE", help="Also write the sentence numbers of each pair.")
    ] = None,
    skip_doubtful: Annotated[
        bool, typer.Option("--skip-doubtful", help="Leave doubtful pairs out of the TMX.")
    ] = False,
    tms: options.Tms = None,
    store: options.StoreFolder = None,
    glossaries: options.Glossaries = None,
    as_json: options.Json = False,
) -> None:
    """Make a TMX from a plain-text or Markdown document and its translation."""
    from ebmt_cat.formats.documents import read_document
    from ebmt_cat.formats.files.atomic import write_text
    from ebmt_cat.formats.memories.tmx_writer import write_tmx
    from ebmt_cat.formats.terms.glossary import read_glossaries
    from ebmt_cat.model import LanguagePair, LexiconEntry
    from ebmt_cat.workflow.outputs import refuse_overwriting

    languages = LanguagePair(source_lang or "", target_lang or "")
    refuse_overwriting([output, *filter(None, [beads])], [source, target, *(tms or ()), *(glossaries or ())])
    refuse_overwriting([output], [beads] if beads else [])
    ours = read_document(source, languages.source, warn, presegmented=presegmented)
    theirs = read_document(target, languages.target, warn, presegmented=presegmented)
    known = [
        LexiconEntry(term.source, term.target, 1, 1) for term in read_glossaries(glossaries or (), languages, warn)
    ]
    with progress_bars() as progress:
        from ebmt_cat.align.documents.aligner import align_documents

        if tms or store:
            from ebmt_cat.workflow.memory import open_memory

            memory = open_memory(
                tms or (), store, source_lang=source_lang, target_lang=target_lang, progress=progress, warn=warn
            )
            known += memory.engine.lexicon()
        found = align_documents(ours, theirs, languages, presegmented=presegmented, known=known, progress=progress)
    pairs = [pair for pair in found.pairs if not (skip_doubtful and pair.doubt)]
    doubts = {pair.example: {"x-ebmt-doubtful": pair.doubt} for pair in pairs if pair.doubt}
    write_tmx(output, ((languages, pair.example) for pair in pairs), props=lambda example: doubts.get(example, {}))
    if beads:
        write_text(beads, "".join(f"{_listed(one)}\t{_listed(other)}\n" for one, other in found.beads))
    _summarise(found, (source, target), output, len(pairs), as_json)


def _listed(numbers: Iterable[int]) -> str:
    return ",".join(map(str, numbers))


def _summarise(found: "DocumentAlignment", paths: Sequence[Path], output: Path, written: int, as_json: bool) -> None:
    if not found.related:
        warn("few sentences match. Check that the documents translate each other. Every pair is marked doubtful.")
    for (ours, theirs), message in found.divergences[:_LISTED_DIVERGENCES]:
        warn(f"{paths[0]}, line {ours} and {paths[1]}, line {theirs}: {message}.")
    if len(found.divergences) > _LISTED_DIVERGENCES:
        warn(f"the documents differ in {len(found.divergences) - _LISTED_DIVERGENCES:,} more places; --json lists all.")
    doubtful = [pair for pair in found.pairs if pair.doubt]
    unpaired = [sum(len(bead[side]) for bead in found.beads if not bead[1 - side]) for side in (0, 1)]
    if not as_json:
        print(
            f"Pairs found: {len(found.pairs):,}, of which doubtful: {len(doubtful):,}. "
            f"Sentences left over: {unpaired[0]:,} in the source, {unpaired[1]:,} in the target.\n"
            f"Wrote {written:,} to {printable(str(output))}."
        )
        return
    print_json(
        {
            "output": output,
            "pairs": len(found.pairs),
            "written": written,
            "unpaired_source": unpaired[0],
            "unpaired_target": unpaired[1],
            "doubtful": [_place(pair.lines, pair.doubt) for pair in doubtful],
            "divergences": [_place(*divergence) for divergence in found.divergences],
        }
    )


def _place(lines: tuple[int, int], message: str) -> dict[str, object]:
    return {"source_line": lines[0], "target_line": lines[1], "message": message}


@commands.command()
def words(
    source: Source,
    target: Target,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="LINKS", help="The file of i-j links to write.")],
    source_lang: options.SourceLang = None,
    target_lang: options.TargetLang = None,
    jobs: options.Jobs = None,
) -> None:
    """Link the words of two files that hold one tokenised sentence a line."""
    from ebmt_cat.formats.documents import read_token_lines
    from ebmt_cat.formats.files.atomic import write_text
    from ebmt_cat.workflow.outputs import refuse_overwriting

    refuse_overwriting([output], [source, target])
    ours, theirs = read_token_lines(source, source_lang or "", warn), read_token_lines(target, target_lang or "", warn)
    if len(ours) != len(theirs):
        cause = f"it has {len(theirs):,} lines, but {source} has {len(ours):,}"
        raise InputError(cause, "Each line must translate the same line: `align documents` pairs them.", path=target)
    from ebmt_cat.align.words.aligner import align_words
    from ebmt_cat.align.words.hmm import MAX_WORDS

    too_long = [line for line, pair in enumerate(zip(ours, theirs, strict=True), 1) if max(map(len, pair)) > MAX_WORDS]
    if too_long:
        warn(f"{source}, line {too_long[0]}: pairs of over {MAX_WORDS} words get no links ({len(too_long):,} in all).")
    links = align_words(ours, theirs, jobs)
    write_text(output, "".join(" ".join(f"{i}-{j}" for i, j in line) + "\n" for line in links))
    print(f"Wrote {sum(map(len, links)):,} links for {len(links):,} lines to {printable(str(output))}.")

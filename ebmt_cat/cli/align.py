"""`align documents` and `align words`."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NamedTuple

import typer

from ebmt_cat.cli import options
from ebmt_cat.cli.console import counted, print_error, print_json, printable, progress_bars, warn
from ebmt_cat.cli.plain_help import Commands
from ebmt_cat.errors import InputError
from ebmt_cat.model import Example, LanguagePair, LexiconEntry, Progress, no_progress

if TYPE_CHECKING:
    from ebmt_cat.align.documents.aligner import DocumentAlignment
    from ebmt_cat.formats.documents import Block

_LISTED_DIVERGENCES = 20

commands = Commands("Make a memory from a text and its translation.")

Source = Annotated[Path, typer.Argument(metavar="SOURCE", help="The original text.")]
Target = Annotated[Path, typer.Argument(metavar="TARGET", help="Its translation.")]


class _Document(NamedTuple):
    path: Path
    blocks: "list[Block]"

    def place(self, number: int) -> str:
        return f"{self.path}, {'line' if self.blocks[0].has_lines else 'paragraph'} {number}"


class _Aligned(NamedTuple):
    source: _Document
    target: _Document
    found: "DocumentAlignment"


@commands.command()
def documents(
    source: Annotated[Path, typer.Argument(metavar="SOURCE", help="The original document, or a folder of them.")],
    target: Annotated[Path, typer.Argument(metavar="TARGET", help="Its translation, or a folder of them.")],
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
    """Make a TMX from a document and its translation, or from two folders.

    It reads .docx, .odt, HTML, Markdown and plain text. Both languages must be named.

    ebmt-cat align documents en.docx de.docx --source-lang en --target-lang de -o new.tmx
    """
    from ebmt_cat.formats.files.atomic import write_text
    from ebmt_cat.formats.terms.glossary import read_glossaries
    from ebmt_cat.workflow.outputs import refuse_overwriting

    languages = LanguagePair(source_lang or "", target_lang or "")
    in_folders = source.is_dir() or target.is_dir()
    if in_folders and beads:
        raise typer.BadParameter("--beads needs two files, not folders.")
    paths, left_out = _paired_by_name(source, target, languages) if in_folders else ([(source, target)], [])
    inputs = [*(path for pair in paths for path in pair), *left_out, *(tms or ()), *(glossaries or ())]
    refuse_overwriting([output, *filter(None, [beads])], inputs)
    refuse_overwriting([output], [beads] if beads else [])
    read, failures = _read_pairs(paths, languages, presegmented)
    known = [
        LexiconEntry(term.source, term.target, 1, 1) for term in read_glossaries(glossaries or (), languages, warn)
    ]
    with progress_bars() as progress:
        if tms or store:
            from ebmt_cat.workflow.memory import open_memory

            memory = open_memory(
                tms or (), store, source_lang=source_lang, target_lang=target_lang, progress=progress, warn=warn
            )
            known += memory.engine.lexicon()
        results = _align_each(read, languages, presegmented, known, progress)
    written = _write_memory(output, results, languages, skip_doubtful, with_origins=in_folders)
    if beads:
        write_text(beads, "".join(f"{_listed(one)}\t{_listed(other)}\n" for one, other in results[0].found.beads))
    for result in results:
        _warn_of_differences(result, in_folders)
    if as_json:
        details = _folder_details(results, left_out, failures) if in_folders else {}
        print_json({"output": output, **_as_json(results, written, in_folders), **details})
    else:
        print(_summary(results, written, output, in_folders))
    if failures:
        raise typer.Exit(1)


def _paired_by_name(source: Path, target: Path, languages: LanguagePair) -> tuple[list[tuple[Path, Path]], list[Path]]:
    """The pairs of files in two folders, and the documents that are in none."""
    from ebmt_cat.workflow.document_pairs import pair_folders

    for path in (source, target):
        if not path.is_dir():
            cause = "this is a file, but the other is a folder" if path.exists() else "there is no such folder"
            raise InputError(cause, "Give two files or two folders.", path=path)
    pairing = pair_folders(source, target, languages)
    for path in pairing.unpaired:
        warn(f"{path}: left out, as its name does not pair it with one document in the other folder.")
    for path in pairing.unread:
        warn(f"{path}: left out, as this kind of file cannot be aligned. Save it as .docx or plain text.")
    return pairing.pairs, pairing.unpaired + pairing.unread


def _read_pairs(
    paths: Sequence[tuple[Path, Path]], languages: LanguagePair, presegmented: bool
) -> tuple[list[tuple[_Document, _Document]], list[InputError]]:
    """A document that cannot be read costs only its own pair. The command stops if that leaves none."""
    from ebmt_cat.formats.documents import read_document

    def document(path: Path, language: str) -> _Document:
        return _Document(path, read_document(path, language, warn, presegmented=presegmented))

    read, failures = [], []
    for source, target in paths:
        try:
            read.append((document(source, languages.source), document(target, languages.target)))
        except InputError as error:
            print_error(error)
            failures.append(error)
    if not read:
        raise typer.Exit(1)
    return read, failures


def _align_each(
    read: Sequence[tuple[_Document, _Document]],
    languages: LanguagePair,
    presegmented: bool,
    known: Sequence[LexiconEntry],
    progress: Progress,
) -> list[_Aligned]:
    from ebmt_cat.align.documents.aligner import align_documents

    results = []
    for done, (ours, theirs) in enumerate(read):
        if len(read) > 1:
            progress("Aligning documents", done, len(read))
        steps = progress if len(read) == 1 else no_progress
        found = align_documents(
            ours.blocks, theirs.blocks, languages, presegmented=presegmented, known=known, progress=steps
        )
        results.append(_Aligned(ours, theirs, found))
    return results


def _write_memory(
    output: Path, results: Sequence[_Aligned], languages: LanguagePair, skip_doubtful: bool, *, with_origins: bool
) -> int:
    from ebmt_cat.formats.files.containers import printable_name
    from ebmt_cat.formats.memories.tmx_writer import write_tmx

    kept: list[tuple[Example, str]] = []
    for source, _, found in results:
        origin = printable_name(source.path) if with_origins else ""
        kept += [
            (replace(pair.example, origin=origin), pair.doubt)
            for pair in found.pairs
            if not (skip_doubtful and pair.doubt)
        ]
    doubts = {example: {"x-ebmt-doubtful": doubt} for example, doubt in kept if doubt}
    return write_tmx(output, ((languages, example) for example, _ in kept), props=lambda unit: doubts.get(unit, {}))


def _listed(numbers: Iterable[int]) -> str:
    return ",".join(map(str, numbers))


def _warn_of_differences(result: _Aligned, in_folders: bool) -> None:
    source, target, found = result
    which = f"{source.path} and {target.path}: " if in_folders else ""
    if not found.related:
        warn(
            f"{which}few sentences match. Check that the documents translate each other. Every pair is marked doubtful."
        )
    for (ours, theirs), message in found.divergences[:_LISTED_DIVERGENCES]:
        warn(f"{source.place(ours)} and {target.place(theirs)}: {message}.")
    if (more := len(found.divergences) - _LISTED_DIVERGENCES) > 0:
        warn(f"{which}the documents differ in {more:,} more places; --json lists all.")


def _unpaired(results: Sequence[_Aligned], side: int) -> int:
    return sum(len(bead[side]) for result in results for bead in result.found.beads if not bead[1 - side])


def _summary(results: Sequence[_Aligned], written: int, output: Path, in_folders: bool) -> str:
    pairs = [pair for result in results for pair in result.found.pairs]
    start = f"Aligned {counted(len(results), 'document')}.\n" if in_folders else ""
    return (
        f"{start}Pairs found: {len(pairs):,}, of which doubtful: {sum(bool(pair.doubt) for pair in pairs):,}. "
        f"Sentences left over: {_unpaired(results, 0):,} in the source, {_unpaired(results, 1):,} in the target.\n"
        f"Wrote {written:,} to {printable(str(output))}."
    )


def _as_json(results: Sequence[_Aligned], written: int, in_folders: bool) -> dict[str, object]:
    def place(result: _Aligned, lines: tuple[int, int], message: str) -> dict[str, object]:
        files = _files(result) if in_folders else {}
        return {**files, "source_line": lines[0], "target_line": lines[1], "message": message}

    pairs = [(result, pair) for result in results for pair in result.found.pairs]
    return {
        "pairs": len(pairs),
        "written": written,
        "unpaired_source": _unpaired(results, 0),
        "unpaired_target": _unpaired(results, 1),
        "doubtful": [place(result, pair.lines, pair.doubt) for result, pair in pairs if pair.doubt],
        "divergences": [place(result, *divergence) for result in results for divergence in result.found.divergences],
    }


def _folder_details(results: Sequence[_Aligned], left_out: list[Path], failures: list[InputError]) -> dict[str, object]:
    return {
        "documents": [{**_files(result), "pairs": len(result.found.pairs)} for result in results],
        "left_out": left_out,
        "errors": [str(error) for error in failures],
    }


def _files(result: _Aligned) -> dict[str, Path]:
    return {"source": result.source.path, "target": result.target.path}


@commands.command()
def words(
    source: Source,
    target: Target,
    output: Annotated[
        Path,
        typer.Option(
            "--output",
            "-o",
            metavar="LINKS",
            help="The file to write, with links such as 0-2: word 0 to word 2.",
        ),
    ],
    source_lang: options.SourceLang = None,
    target_lang: options.TargetLang = None,
    jobs: options.Jobs = None,
) -> None:
    """Find which words translate which, for other programs.

    Each file has one sentence a line, with spaces around every word and punctuation mark.

    ebmt-cat align words corpus.en corpus.de -o links.txt
    """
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

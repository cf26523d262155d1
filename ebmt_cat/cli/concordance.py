"""`ebmt-cat concordance`: how a memory translates a word or phrase."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from ebmt_cat.cli import options
from ebmt_cat.cli.console import counted, print_json, printable, progress_bars, warn
from ebmt_cat.concordance import EXAMPLES, TRANSLATIONS

if TYPE_CHECKING:
    from ebmt_cat.concordance.search import Concordance


def concordance(
    text: Annotated[str, typer.Argument(metavar="TEXT", help="A word, or a phrase in quotes, in either language.")],
    tms: options.Tms = None,
    store: options.StoreFolder = None,
    translations: Annotated[
        int, typer.Option(metavar="N", min=1, help="The most translations to list.")
    ] = TRANSLATIONS,
    examples: Annotated[int, typer.Option(metavar="N", min=0, help="The most examples of each.")] = EXAMPLES,
    source_lang: options.SourceLang = None,
    target_lang: options.TargetLang = None,
    as_json: options.Json = False,
) -> None:
    """Show how your memory translates a word or phrase.

    The commonest translation comes first. In each example, the words and their translation are marked [[like this]].

    ebmt-cat concordance "dialog box" --tm memory.tmx
    """
    options.require_memory(tms, store)
    from ebmt_cat.concordance.search import checked_atoms, search
    from ebmt_cat.workflow.memory import open_memory

    checked_atoms(text)  # before a memory is learned for nothing
    with progress_bars() as progress:
        memory = open_memory(
            tms or (), store, source_lang=source_lang, target_lang=target_lang, progress=progress, warn=warn
        )
    result = search(memory.engine.view, text, translations, examples)
    if as_json:
        print_json(asdict(result))
    else:
        print(printable("\n".join(_lines(result)).rstrip()))


def _lines(result: "Concordance") -> Iterator[str]:
    if not result.found:
        yield f'The memory does not have "{result.text}", in {result.source_lang} or in {result.target_lang}.'
    if result.suggestions:
        yield f"It has: {', '.join(result.suggestions)}"
    for finding in result.found:
        yield f'"{result.text}" in {finding.language}: {counted(finding.count, "time")}\n'
        for translation in finding.translations:
            yield f"{translation.count:>7,}  {translation.text or '(no translation could be marked)'}"
            for example in translation.examples:
                yield f"{'':11}{_marked(example.source, example.source_marks)}"
                yield f"{'':11}{_marked(example.target, example.target_marks)}\n"
        if finding.more_translations:
            yield f"Not listed: {counted(finding.more_translations, 'rarer translation')}. See --translations.\n"


def _marked(text: str, marks: Sequence[tuple[int, int]]) -> str:
    for start, end in reversed(marks):
        text = f"{text[:start]}[[{text[start:end]}]]{text[end:]}"
    return " ".join(text.split())

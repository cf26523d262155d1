"""`translate`: one segment, with its scores and, on request, the steps that led to it."""

from typing import TYPE_CHECKING, Annotated

import typer

from ebmt_cat.cli import options
from ebmt_cat.cli.console import print_json, printable, progress_bars, warn

if TYPE_CHECKING:
    from ebmt_cat.model import Proposal


def translate(
    text: Annotated[str, typer.Argument(metavar="TEXT", help="The segment. Tags such as <b> are kept.")],
    tms: options.Tms = None,
    store: options.StoreFolder = None,
    backgrounds: options.Backgrounds = None,
    source_lang: options.SourceLang = None,
    target_lang: options.TargetLang = None,
    glossaries: options.Glossaries = None,
    classes: options.Classes = None,
    min_adaptability: options.MinAdaptability = 0,
    explain: Annotated[bool, typer.Option("--explain", help="Show each step, and where each word came from.")] = False,
    as_json: options.Json = False,
) -> None:
    """Translate one segment.

    ebmt-cat translate "Select the brush." --tm memory.tmx --explain
    """
    options.require_memory(tms, store)
    from ebmt_cat.errors import InputError
    from ebmt_cat.formats.memories.omegat_tags import parse_pair
    from ebmt_cat.formats.terms.glossary import read_glossaries
    from ebmt_cat.model import Method, Request
    from ebmt_cat.translate.options import Options
    from ebmt_cat.workflow.memory import open_memory

    with progress_bars() as progress:
        memory = open_memory(
            tms or (),
            store,
            source_lang=source_lang,
            target_lang=target_lang,
            classes=classes,
            backgrounds=backgrounds or (),
            progress=progress,
            warn=warn,
        )
        glossary = read_glossaries(glossaries or (), memory.languages, warn)
        request = Request(parse_pair(text, "")[0])
        proposal = memory.layers.translate(request, Options(glossary, min_adaptability, explain=explain))
    if proposal.method is Method.NONE:
        raise InputError(proposal.warnings[0].message, "Give one segment of text.")
    if as_json:
        print_json(_as_json(text, proposal))
        return
    print(printable(_written(proposal)))
    if explain:
        print(*map(printable, _explanation(proposal)), sep="\n")
    for warning in proposal.warnings:
        warn(warning.message)


def _written(proposal: "Proposal") -> str:
    return "".join(item if isinstance(item, str) else item.data for item in proposal.target)


def _explanation(proposal: "Proposal") -> list[str]:
    from ebmt_cat.model import unsure_words

    scores = f"confidence {proposal.confidence}, adaptability {proposal.adaptability}, similarity {proposal.similarity}"
    lines = ["", f"{proposal.method.capitalize()}: {scores}", *proposal.explanation, "Parts:"]
    for part in proposal.parts:
        example = "" if part.example_id is None else f", example {part.example_id}"
        lines.append(f"  {part.text.strip()} <= {part.source or '(no source word)'} ({part.origin}{example})")
    if proposal.memories:
        lines.append(f"From: {', '.join(proposal.memories)}")
    if proposal.unsure:
        lines.append(f"Words to check: {' | '.join(unsure_words(proposal))}")
    return [*lines, *(f"Note: {note.message}" for note in proposal.notes)]


def _as_json(text: str, proposal: "Proposal") -> dict[str, object]:
    from dataclasses import asdict

    from ebmt_cat.model import plain

    return {
        "source": text,
        "target": _written(proposal),
        "method": proposal.method,
        "confidence": proposal.confidence,
        "adaptability": proposal.adaptability,
        "similarity": proposal.similarity,
        "examples": proposal.example_ids,
        "memories": proposal.memories,
        "matches": [
            {
                "id": m.example.id,
                "source": plain(m.example.source),
                "target": plain(m.example.target),
                "similarity": m.similarity,
            }
            for m in proposal.matches
        ],
        "parts": [asdict(part) for part in proposal.parts],
        "warnings": [asdict(warning) for warning in proposal.warnings],
        "notes": [asdict(note) for note in proposal.notes],
        "unsure": proposal.unsure,
        "unknown": proposal.unknown,
        "explanation": proposal.explanation,
    }

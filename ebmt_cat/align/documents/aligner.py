"""Turn a document and its translation into examples (Gaijin, section 2.1).

Structure comes first: where the headings agree they are paired in order, and so are the paragraphs of sections that
have equally many. Gaijin stops where the structures differ, until the user mends them. Here those pairs guide the
search for sentences rather than bind it, and each difference is reported with its lines.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import NamedTuple

from ebmt_cat.align.documents.anchors import Anchor
from ebmt_cat.align.documents.bead_form import Break
from ebmt_cat.align.documents.sentences import Bead, align_sentences, break_after
from ebmt_cat.formats.documents import Block, joint
from ebmt_cat.formats.memories.code_pairs import RawSegment, append_text, paired
from ebmt_cat.model import Code, CodeKind, Example, LanguagePair, LexiconEntry, Progress, Segment, no_progress, plain
from ebmt_cat.text.sentences import sentence_ends

# A pair is doubtful below this probability, or where a third of the beads on each side of it are gaps.
SURE = 0.9
NEIGHBOURS = 9
# Documents are taken to be unrelated when less than this share of the shorter one's sentences is in sure pairs.
RELATED = 0.3
# Anchors from structure, beside a word that each document has once.
_HEADING_WEIGHT, _PARAGRAPH_WEIGHT = 3.0, 0.5


class Sentence(NamedTuple):
    text: Segment
    block: Block
    opens: bool  # its block
    closes: bool


@dataclass(frozen=True, slots=True)
class Pair:
    example: Example
    lines: tuple[int, int]  # where the block of its first sentence starts, in each document
    probability: float
    doubt: str  # why it should be checked, or empty


class Divergence(NamedTuple):
    """A place at which the documents' structures differ."""

    lines: tuple[int, int]
    message: str


@dataclass(frozen=True, slots=True)
class DocumentAlignment:
    pairs: list[Pair]
    beads: list[tuple[list[int], list[int]]]  # every sentence's number, from 0; in presegmented text, its line's
    divergences: list[Divergence]
    related: bool  # whether they seem to translate each other at all; if not, every pair is doubtful


def align_documents(
    source: Sequence[Block],
    target: Sequence[Block],
    languages: LanguagePair,
    *,
    presegmented: bool = False,
    known: Iterable[LexiconEntry] = (),
    progress: Progress = no_progress,
) -> DocumentAlignment:
    """Align two documents that each hold some text. `known` seeds the lexicon."""
    if presegmented:
        ours, theirs = ([Sentence(block.text, block, True, True) for block in blocks] for blocks in (source, target))
    else:
        ours, theirs = list(_sentences(source, languages.source)), list(_sentences(target, languages.target))
    beads = align_sentences(
        [plain(sentence.text) for sentence in ours],
        [plain(sentence.text) for sentence in theirs],
        known=known,
        breaks=None if presegmented else (_breaks(ours), _breaks(theirs)),
        anchors=[] if presegmented else list(_structure_anchors(ours, theirs)),
        progress=progress,
    )
    numbers = [
        [sentence.block.line - 1 for sentence in side] if presegmented else range(len(side)) for side in (ours, theirs)
    ]
    sure = sum(min(len(bead.sources), len(bead.targets)) for bead in beads if bead.probability >= SURE)
    related = sure + 1 >= RELATED * min(len(ours), len(theirs))
    return DocumentAlignment(
        list(_pairs(beads, ours, theirs, related)),
        [([numbers[0][i] for i in bead.sources], [numbers[1][j] for j in bead.targets]) for bead in beads],
        list(_divergences(beads, ours, theirs, presegmented)),
        related,
    )


def _sentences(blocks: Iterable[Block], language: str) -> Iterator[Sentence]:
    for block in blocks:
        parts = [block.text] if block.level else _divided(block.text, language)
        yield from (Sentence(part, block, n == 0, n == len(parts) - 1) for n, part in enumerate(parts))


def _divided(paragraph: Segment, language: str) -> list[Segment]:
    """A paragraph's sentences. A closing code stays with the sentence before it, and a link or code span is whole."""
    ends = sentence_ends(plain(paragraph), language)[-2::-1]
    parts: list[list[str | Code]] = [[]]
    place = unbroken = 0
    for item in paragraph:
        if isinstance(item, Code):
            if item.kind is CodeKind.OPEN and ends and ends[-1] == place and not unbroken:
                parts.append([])
                ends.pop()
            if item.type in ("code", "link", "image") and item.kind is not CodeKind.ALONE:
                unbroken += 1 if item.kind is CodeKind.OPEN else -1
            parts[-1].append(item)
            continue
        used = 0
        while ends and ends[-1] < place + len(item):
            cut = ends.pop() - place
            if not unbroken:
                parts[-1].append(item[used:cut])
                parts.append([])
                used = cut
        parts[-1].append(item[used:])
        place += len(item)
    return [tuple(part) for part in parts]


def _breaks(sentences: Sequence[Sentence]) -> list[Break]:
    def after(sentence: Sentence, following: Sentence | None) -> Break:
        if not sentence.closes:
            return break_after(plain(sentence.text))
        if sentence.block.level:
            return Break.HEADING
        return Break.SECTION if following and following.block.level else Break.PARAGRAPH

    return [after(sentence, following) for sentence, following in pairwise([*sentences, None]) if sentence]


def _structure_anchors(ours: Sequence[Sentence], theirs: Sequence[Sentence]) -> Iterator[Anchor]:
    levels, sections = [], []
    for side in (ours, theirs):
        headings = [place for place, sentence in enumerate(side) if sentence.block.level]
        levels.append([side[place].block.level for place in headings])
        spans = pairwise([0, *headings, len(side)])
        sections.append([[place for place in range(*span) if side[place].opens] for span in spans])
    if levels[0] == levels[1]:
        for one, other in zip(*sections, strict=True):
            for i, j in zip(one, other if len(one) == len(other) else other[:1], strict=False):
                yield i, j, _HEADING_WEIGHT if ours[i].block.level else _PARAGRAPH_WEIGHT


def _joined(sentences: Sequence[Sentence]) -> RawSegment:
    """Sentences as one trimmed segment, whose codes are still to be numbered."""
    joined: RawSegment = []
    for before, sentence in zip([None, *sentences], sentences, strict=False):
        if before and before.closes:
            append_text(joined, joint(plain(before.text), plain(sentence.text)))
        for item in sentence.text:
            if isinstance(item, str):
                append_text(joined, item)
            else:
                joined.append((item.kind, None, None, item.type, item.data))
    for place, trim in ((0, str.lstrip), (-1, str.rstrip)):
        if joined and isinstance(edge := joined[place], str):
            joined[place] = trim(edge)
    return [item for item in joined if item != ""]


def _pairs(
    beads: Sequence[Bead], ours: Sequence[Sentence], theirs: Sequence[Sentence], related: bool
) -> Iterator[Pair]:
    gaps = [not (bead.sources and bead.targets) for bead in beads]
    sources = [_joined([ours[i] for i in bead.sources]) for bead in beads]
    texts = ["", *("".join(item for item in source if isinstance(item, str)) for source in sources), ""]
    for place, bead in enumerate(beads):
        if gaps[place]:
            continue
        source, target = paired(sources[place], _joined([theirs[j] for j in bead.targets]))
        one, other = ours[bead.sources[0]].block, theirs[bead.targets[0]].block
        gaps_near = min(sum(gaps[max(place - NEIGHBOURS, 0) : place]), sum(gaps[place : place + NEIGHBOURS + 1]))
        doubt = ""
        if not related or 3 * gaps_near >= NEIGHBOURS:
            doubt = "the text around it does not match"
        elif bead.probability < SURE:
            doubt = "another alignment is nearly as likely"
        elif bool(one.level) != bool(other.level):
            doubt = "a heading is paired with running text"
        elif plain(source) == plain(target) and len(plain(source).split()) > 4:
            doubt = "the target repeats the source"
        example = Example(source, target, previous=texts[place], following=texts[place + 2])
        yield Pair(example, (one.line, other.line), bead.probability, doubt)


def _divergences(
    beads: Sequence[Bead], ours: Sequence[Sentence], theirs: Sequence[Sentence], presegmented: bool
) -> Iterator[Divergence]:
    def lines(bead: Bead) -> tuple[int, int]:
        one, other = ours[min(bead.sources.start, len(ours) - 1)], theirs[min(bead.targets.start, len(theirs) - 1)]
        return one.block.line, other.block.line

    for (has_source, has_target), group in groupby(beads, lambda bead: (bool(bead.sources), bool(bead.targets))):
        run = list(group)
        if has_source and has_target:
            for bead in () if presegmented else run:
                if message := _difference([ours[i] for i in bead.sources], [theirs[j] for j in bead.targets]):
                    yield Divergence(lines(bead), message)
            continue
        first = ours[run[0].sources.start] if has_source else theirs[run[0].targets.start]
        text = plain(first.text).strip()
        what = "the heading" if first.block.level else "the sentence"
        more = f" and the {len(run) - 1} after it" if len(run) > 1 else ""
        quoted = text if len(text) <= 50 else f"{text[:47]}..."
        yield Divergence(lines(run[0]), f'only the {"source" if has_source else "target"} has {what} "{quoted}"{more}')


def _difference(one: Sequence[Sentence], other: Sequence[Sentence]) -> str:
    levels = one[0].block.level, other[0].block.level
    if all(levels) and levels[0] != levels[1]:
        return f"a heading of level {levels[0]} in the source has level {levels[1]} in the target"
    if bool(levels[0]) != bool(levels[1]):
        return f"only the {'source' if levels[0] else 'target'} has a heading here"
    surplus = sum(sentence.opens for sentence in one) - sum(sentence.opens for sentence in other)
    return f"only the {'source' if surplus > 0 else 'target'} starts a new paragraph here" if surplus else ""

"""The chosen candidate as words of text: what each says, and where it came from."""

from dataclasses import dataclass
from typing import NamedTuple

from ebmt_cat.arrays import Array
from ebmt_cat.learn.index import layouts
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.learn.index.vocabulary import AS_HOUR, RESTYLED, UNKNOWN
from ebmt_cat.model import Origin
from ebmt_cat.text.facts.months import month_at
from ebmt_cat.text.facts.units import may_be_unit
from ebmt_cat.text.tokens import CLOSING_QUOTE
from ebmt_cat.translate.lattice.arcs import NONE, ArcWord
from ebmt_cat.translate.lattice.features import Feature
from ebmt_cat.translate.lattice.templates import Template
from ebmt_cat.translate.search.candidates import Run
from ebmt_cat.translate.search.decoder import Decoding

_ORIGINS: dict[int, Origin] = {
    Feature.FRAGMENT: Origin.FRAGMENT,
    Feature.OVERLAP: Origin.OVERLAP,
    Feature.KEPT: Origin.KEPT,
    Feature.RETAINED: Origin.KEPT,
    Feature.INFLECTED: Origin.INFLECTED,
    Feature.GLOSSARY: Origin.GLOSSARY,
    Feature.PLACEABLE: Origin.PLACEABLE,
    Feature.COPY: Origin.UNKNOWN,
    Feature.UNKNOWN: Origin.UNKNOWN,
}


class DraftWord(NamedTuple):
    text: str
    key: int
    gap: int  # see `layouts.GAPS`; NONE where two arcs meet
    shape: int
    link: int
    carried: bool  # it is the source's own text, or the glossary's
    origin: Origin
    example: int
    span: tuple[int, int]  # of the input, for its arc
    place: int = NONE  # among the words of the candidate
    parts: tuple[str, ...] = ()  # the words that were joined to make it
    made_from: str = ""  # the search's form, if it has since taken one that the memory never had
    form_chance: float = 1.0  # of its form among those of its paradigm, by the agreement network


@dataclass(frozen=True)
class Draft:
    decoding: Decoding
    words: list[DraftWord]
    template: Template | None

    @property
    def source(self) -> Array:
        """The input's FORM records."""
        return self.decoding.passage.query.words


def draft_of(view: IndexView, decoding: Decoding) -> Draft:
    template = decoding.candidate.template
    words: list[DraftWord] = []
    follows_a_hole = False
    for run in decoding.candidate.runs:
        own = _words_of(view, decoding, run, len(words))
        # Its gap was that after a word which is gone, unless it is a mark with a space of its own.
        if own and follows_a_hole and (own[0].gap == layouts.NO_GAP or own[0].carried or own[0].text[0].isalnum()):
            own[0] = own[0]._replace(gap=NONE)
        words += own
        follows_a_hole = not own
    if not words:  # every candidate elides all of the source
        template, words = None, [_passed_through(view, decoding, i) for i in range(len(decoding.passage.texts))]
    if template:
        words = _with_unchanged_as_kept(view, template, words)
    return Draft(decoding, words, template)


def _words_of(view: IndexView, decoding: Decoding, run: Run, first_place: int) -> list[DraftWord]:
    kinds, span = decoding.passage.query.words["kind"], (run.start, run.end)
    run_origin = _ORIGINS.get(run.kind, Origin.LEXICON)
    if decoding.candidate.template and run_origin is Origin.FRAGMENT:
        run_origin = Origin.KEYHOLE if run.end - run.start == 1 else Origin.GRAFT
    words = []
    for place, word in enumerate(run.words, first_place):
        carried = word.twin != NONE
        text = _carried_text(view, decoding, word.twin, word.key) if carried else view.target_words.text_of(word.form)
        if carried and _spells(view, decoding, word):
            text = view.target_words.text_of(word.form)
        is_fact = carried and word.twin < len(kinds) and kinds[word.twin] != layouts.WORD
        if carried and word.twin < len(kinds) and not is_fact and (month := _month_for(view, decoding, word.twin)):
            text, is_fact = month, True
        origin = Origin.PLACEABLE if is_fact else run_origin
        words.append(
            DraftWord(text, word.key, word.gap, word.shape, word.link, carried, origin, run.example, span, place)
        )
    return words


def _passed_through(view: IndexView, decoding: Decoding, i: int) -> DraftWord:
    text = _carried_text(view, decoding, i, UNKNOWN)
    return DraftWord(text, UNKNOWN, NONE, 0, link=i, carried=True, origin=Origin.UNKNOWN, example=NONE, span=(i, i + 1))


def _carried_text(view: IndexView, decoding: Decoding, twin: int, key: int) -> str:
    texts = decoding.passage.texts
    if twin >= len(texts):
        return decoding.glossary_texts[twin - len(texts)]
    text = texts[twin]
    kind = decoding.passage.query.words["kind"][twin]
    if kind == layouts.MEMBER:
        return view.member_target(text)
    if kind != layouts.NUMERAL:
        return '"' if text == CLOSING_QUOTE else text
    if key == AS_HOUR:
        return view.style.as_hour(text)
    # An example that copies a number may have had a section's. One with a unit or a magnitude is a quantity.
    following = texts[twin + 1] if twin + 1 < len(texts) else "in"
    is_quantity = following.lower() in view.style.source.magnitudes or (may_be_unit(following) and following != "in")
    return (
        text
        if key != RESTYLED and not is_quantity and view.style.may_be_copied(text)
        else view.style.restyled(text).text
    )


def _month_for(view: IndexView, decoding: Decoding, i: int) -> str:
    """The target's name for a token that is a date's month."""
    number, names = month_at(decoding.passage.texts, i, view.style.source), view.style.target.month_names
    return names[number - 1] if number and names else ""


def _spells(view: IndexView, decoding: Decoding, word: ArcWord) -> bool:
    """Whether an example has the input's very number as a word."""
    source, own = decoding.passage.query.words, view.target_words.forms[word.form]
    return word.twin < len(source) and own["kind"] == layouts.WORD and own["also"] == source["identity"][word.twin]


def _with_unchanged_as_kept(view: IndexView, template: Template, words: list[DraftWord]) -> list[DraftWord]:
    """A slot may be wider than the edit, and bring back the example's own words for what did not change."""
    own = set(view.tokens(template.example).target["key"].tolist())
    edited = {i for edit in template.edits for i in range(edit.start, edit.end)}
    return [
        word._replace(origin=Origin.KEPT, example=template.example, span=(0, 0), shape=word.shape & ~layouts.FIRST)
        if word.origin in (Origin.KEYHOLE, Origin.GRAFT) and word.key in own and edited.isdisjoint(range(*word.span))
        else word
        for word in words
    ]

"""Small differences are rules: an example serves a segment with another bullet, key or end mark, or in capitals."""

from dataclasses import replace

from ebmt_cat.learn import spacing
from ebmt_cat.learn.index.layouts import GAPS
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.model import Code, Example, Proposal, Request, Segment, plain, spliced
from ebmt_cat.text.facts.kinds import kind_of
from ebmt_cat.text.languages import language_of, normalise
from ebmt_cat.text.scripts import has_unspaced
from ebmt_cat.text.surface import END, Surface, surface_of
from ebmt_cat.text.tokens import tokenise
from ebmt_cat.translate.finish.editing import edited, surrounded
from ebmt_cat.translate.finish.keys import with_key, without_key
from ebmt_cat.translate.match.glossary import Hit
from ebmt_cat.translate.stored.choice import Stored, ranked
from ebmt_cat.translate.stored.exact import exact_proposal, nearly_exact

CONFIDENCE = 95

_FULL_WIDTH = {".": "。", ":": "：", "!": "！", "?": "？", ";": "；"}
_HALF_WIDTH = {full: half for half, full in _FULL_WIDTH.items()}
_OWN_STOPS = {"hi": "।", "bn": "।", "ne": "।", "ur": "۔", "hy": "։", "th": ""}


def variant_proposal(view: IndexView, request: Request, found: list[Stored], hits: list[Hit]) -> Proposal | None:
    text = plain(request.source)
    own = surface_of(text)
    found = ranked([stored for stored in found if stored.is_sound and _serves(stored.example, own)], request)
    if not found:
        return None
    old = surface_of(plain(found[0].example.source))
    source = _dressed(request.source, own, old)
    proposal = exact_proposal(view, replace(request, source=source), found, hits)
    if old.key and not own.key:
        proposal = without_key(proposal, old.key.marker)
    if _mark(own.end) != _mark(old.end):
        proposal = _with_end(view, proposal, own.end, outside=_is_outside(request.source[::-1], own.end))
    if own.bullet != old.bullet:
        proposal = edited(proposal, 0, len(surface_of(plain(proposal.target)).bullet), "")
        outside = _is_outside(request.source, own.bullet)
        proposal = surrounded(proposal, own.bullet, "") if outside else edited(proposal, 0, 0, own.bullet)
    if own.wording != old.wording:
        proposal = _in_capitals(proposal)
    if own.key:
        proposal = with_key(proposal, own.key, view.languages.target, old.key.marker if old.key else "")
    return nearly_exact(proposal, CONFIDENCE)


def _serves(example: Example, new: Surface) -> bool:
    """A question has a grammar of its own, and case is part of a fact."""
    old = surface_of(plain(example.source))
    has_words = all(any(map(str.isalpha, own.wording)) for own in (new, surface_of(plain(example.target))))
    if (_mark(old.end) == "?") != (_mark(new.end) == "?") or not has_words:
        return False
    # "arg_type" is a name, and no label "argtype" with a key.
    if new.key and new.key.marker == "_" and new.key.start and new.wording.islower() and not old.key:
        return False
    return new.wording in (old.wording, _capitals(old.wording))


def _mark(end: str) -> str:
    return _HALF_WIDTH.get(end.strip(), end.strip())


def _capitals(text: str) -> str:
    return "".join(gap + (word if kind_of(word) else word.upper()) for gap, word in tokenise(text))


def _in_capitals(proposal: Proposal) -> Proposal:
    end = len(plain(proposal.target))
    for gap, word in reversed(tokenise(plain(proposal.target))):
        if word != _capitals(word):
            proposal = edited(proposal, end - len(word), end, word.upper())
        end -= len(gap + word)
    return proposal


def _dressed(segment: Segment, own: Surface, old: Surface) -> Segment:
    """The job's segment with the example's bullet and end mark, so that its codes stand at the same tokens."""
    if own.key:
        segment = spliced(segment, own.key.start, own.key.end, "")
    end = len(plain(segment).rstrip())
    return spliced(spliced(segment, end - len(own.end), end, old.end), 0, len(own.bullet), old.bullet)


def _is_outside(items: Segment, text: str) -> bool:
    """Whether the first item is this text alone, with a code after it."""
    return len(items) > 1 and isinstance(items[0], str) and items[0] == text and isinstance(items[1], Code)


def _with_end(view: IndexView, proposal: Proposal, end: str, *, outside: bool) -> Proposal:
    text = plain(proposal.target).rstrip()
    start = old.start() if (old := END.search(text)) else len(text)
    proposal = edited(proposal, start, len(text), "")
    mark = _end_mark(view, text[:start], _mark(end)) if end else ""
    proposal = surrounded(proposal, "", mark) if outside else edited(proposal, start, start, mark)
    if language_of(view.languages.target) == "es" and (mark == "!") != text.startswith("¡"):
        return edited(proposal, 0, 0, "¡") if mark == "!" else edited(proposal, 0, 1, "")
    return proposal


def _end_mark(view: IndexView, text: str, mark: str) -> str:
    """A mark and the space before it, as the memory has them, or else as the language does."""
    words, language = view.target_words, language_of(view.languages.target)
    if mark == "." and language in _OWN_STOPS:
        return _OWN_STOPS[language]
    if mark in _FULL_WIDTH and has_unspaced(text):
        half, full = words.look_up([mark, _FULL_WIDTH[mark]])["count"].tolist()
        return mark if half > full and mark != "." else _FULL_WIDTH[mark]
    if mark in words.ids and text:
        last = int(words.look_up([tokenise(text)[-1].text])["word"][0])
        seen = spacing.gap_counts(view, [last, words.ids[mark]])[spacing.BY_RIGHT, 0]
        if seen.any():
            return GAPS[int(seen.argmax())] + mark
    spaced = ":" if normalise(view.languages.target) == "fr-CA" else ":;!?"
    return "\u00a0" + mark if language == "fr" and mark in spaced else mark

"""A label's accelerator key is taken out for translating, and its translation then gets one."""

from ebmt_cat.model import Proposal, plain
from ebmt_cat.text.facts.kinds import kind_of
from ebmt_cat.text.languages import language_of
from ebmt_cat.text.surface import END, Key, key_in
from ebmt_cat.text.tokens import tokenise
from ebmt_cat.translate.finish.editing import edited

_KEYS_IN_BRACKETS = frozenset({"ja", "ko", "zh"})


def without_key(proposal: Proposal, marker: str = "") -> Proposal:
    text = plain(proposal.target)
    key = key_in(text, marker)
    return (
        edited(proposal, key.start, key.end, "") if key and (text[: key.start] + text[key.end :]).strip() else proposal
    )


def with_key(proposal: Proposal, key: Key, language: str, stored_marker: str = "") -> Proposal:
    """A key that a translator chose, with `stored_marker`, keeps its letter. Otherwise the source's is preferred."""
    text = plain(proposal.target)
    own = key_in(text, stored_marker) if stored_marker else None
    if own and own.end - own.start == 1:
        return edited(proposal, own.start, own.end, key.marker)
    if own or (language_of(language) in _KEYS_IN_BRACKETS and not text.isascii()):
        proposal = without_key(proposal, stored_marker) if own else proposal
        text = plain(proposal.target).rstrip()
        place = end.start() if (end := END.search(text)) else len(text)
        return edited(proposal, place, place, f"({key.marker}{key.letter.upper()})")
    places, start = list[int](), 0
    for gap, word in tokenise(text):
        start += len(gap)
        places += range(start, start + len(word)) if word[:1].isalpha() and not kind_of(word) else ()
        start += len(word)
    same = [place for place in places if text[place].lower() == key.letter.lower()]
    initial = [place for place in same if place - 1 not in places]
    place = next(iter(initial or same or places), -1)
    return proposal if place < 0 else edited(proposal, place, place, key.marker)

"""Compounds in a draft: no part is doubled, and two nouns in a row become one word where the language has them so."""

from collections import Counter
from dataclasses import replace

from ebmt_cat.learn.index.layouts import AFTER_CODE, CLOSES, OPENS, TITLE, WORD
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.learn.index.vocabulary import CONJUNCTION, UNKNOWN
from ebmt_cat.learn.language_model import has_pair
from ebmt_cat.learn.paradigms import SHORTEST_PART, with_stem_of
from ebmt_cat.model import Origin
from ebmt_cat.text.languages import has_nouns_in_capitals
from ebmt_cat.text.scripts import has_unspaced
from ebmt_cat.text.tokens import folded
from ebmt_cat.translate.finish.drafts import Draft, DraftWord
from ebmt_cat.translate.lattice.arcs import NONE
from ebmt_cat.translate.match.evidence import is_content

# As the first part of a compound, a word may lose one letter, or gain up to this many.
MOST_LINKING = 2
# The source words of one compound are at most this far apart.
REACH = 2


def with_compounds(view: IndexView, draft: Draft) -> Draft:
    content = is_content(draft.source).tolist()
    words: list[DraftWord] = []
    for word in draft.words:
        may_merge = bool(words) and _may_be_part(words[-1], content) and _may_be_part(word, content)
        merged = may_merge and (_without_double(draft, words[-1], word) or _joined(view, words[-1], word))
        if merged and _are_one_phrase(draft, words[-1].link, word.link):
            words[-1] = merged
        else:
            words.append(word)
    return replace(draft, words=words)


def _may_be_part(word: DraftWord, content: list[bool]) -> bool:
    is_word = word.text.isalpha() and len(word.text) >= SHORTEST_PART and not has_unspaced(word.text)
    return is_word and not word.carried and word.link != NONE and content[word.link]


def _are_one_phrase(draft: Draft, one: int, other: int) -> bool:
    """Whether two source words are near, with no tag, mark or conjunction between them."""
    first, last = sorted((one, other))
    between, shapes = draft.source[first + 1 : last], draft.decoding.passage.query.tokens["shape"]
    is_parted = ((between["kind"] != WORD) | (between["marker"] == CONJUNCTION)).any()
    has_tag = (shapes[first:last] & CLOSES).any() or (shapes[first + 1 : last + 1] & (OPENS | AFTER_CODE)).any()
    return last - first <= REACH and not is_parted and not has_tag


def _without_double(draft: Draft, first: DraftWord, second: DraftWord) -> DraftWord | None:
    """The compound alone, where its neighbour repeats a part that the phrase has once: "Originalbild Bild"."""
    part, whole = sorted((first, second), key=lambda word: len(word.text))
    root = folded(part.text)[: max(len(part.text) - 1, SHORTEST_PART)]
    is_part = root in folded(whole.text) and len(whole.text) - len(part.text) >= SHORTEST_PART
    source_texts = [folded(draft.decoding.passage.texts[word.link]) for word in (part, whole)]
    is_meant = source_texts[0][:SHORTEST_PART] in source_texts[1] and part.link != whole.link
    stems = draft.source["stem"].tolist()
    is_said_once = stems[max(part.link - REACH, 0) : part.link + REACH + 1].count(stems[part.link]) == 1
    if is_part and second.gap == NONE and not is_meant and is_said_once:
        return whole._replace(gap=first.gap)
    return None


def _joined(view: IndexView, first: DraftWord, second: DraftWord) -> DraftWord | None:
    """One word for two nouns that translate a stack of two. Only capitals show which words are nouns."""
    words = view.target_words
    if not has_nouns_in_capitals(view.languages.target) or second.link != first.link + 1 or second.gap != NONE:
        return None
    forms = words.forms.take([first.key, second.key])
    is_noun = (forms["case"] == TITLE) & (forms["middle"] > words.forms["middle"][forms["word"]]) & is_content(forms)
    if not is_noun.all() or has_pair(view, first.key, second.key) or _takes_a_name(view, first):
        return None
    beginning = _as_first_part(view, folded(first.text))
    if beginning is None:
        return None
    text = (beginning + folded(second.text)).capitalize()
    own = second._replace(text=text, key=words.ids.get(text, UNKNOWN), gap=first.gap, origin=Origin.LEXICON)
    return own._replace(span=(first.link, second.link + 1), parts=(first.text, second.text), made_from="")


def _takes_a_name(view: IndexView, word: DraftWord) -> bool:
    """Whether the repaired example has a noun after one that was kept, and apart from it: "Wirkstoff Lapatinib"."""
    if word.origin is not Origin.KEPT or word.example == NONE:
        return False
    keys = view.tokens(word.example).target["key"]
    following = view.target_words.forms[keys[1:][keys[:-1] == word.key]]
    return bool(((following["case"] == TITLE) & is_content(following)).any())


def _as_first_part(view: IndexView, word: str) -> str | None:
    """A word as the memory's compounds most often start with it: "ebenen" for "ebene"."""
    words, beginnings = view.target_words, Counter[str]()
    for other in with_stem_of(words, word):
        text = words.texts[other]
        if text.startswith(word[:-1]):
            sizes = range(len(word) + MOST_LINKING, max(len(word) - 2, SHORTEST_PART - 1), -1)
            cuts = [size for size in sizes if len(text) - size >= SHORTEST_PART and text[size:] in words.ids]
            own = [cut for cut in cuts if text[:cut].startswith(word) or (cut < len(word) and word.endswith("e"))]
            if own:
                beginnings[text[: max(own, key=lambda cut: words.forms["count"][words.ids[text[cut:]]])]] += 1
    return beginnings.most_common(1)[0][0] if beginnings else None

"""Words that two neighbouring pieces of a draft both bring, though the source says them once, are written once."""

from dataclasses import replace

from ebmt_cat.arrays import positions_of
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.learn.language_model import has_pair
from ebmt_cat.model import Origin
from ebmt_cat.translate.finish.drafts import Draft, DraftWord
from ebmt_cat.translate.lattice.arcs import NONE
from ebmt_cat.translate.match.evidence import is_content

LONGEST = 8


def without_stutters(view: IndexView, draft: Draft) -> Draft:
    words, keys = draft.words, [word.key for word in draft.words]
    for start, key in enumerate(keys):
        for length in (n for n, other in enumerate(keys[start + 1 : start + 1 + LONGEST], 1) if other == key):
            middle, end = start + length, start + 2 * length
            first, second = words[start:middle], words[middle:end]
            if keys[start:middle] == keys[middle:end] and _is_stutter(view, draft, first, second):
                if _kept(second) > _kept(first):
                    first = [second[0]._replace(gap=first[0].gap), *second[1:]]
                return without_stutters(view, replace(draft, words=[*words[:start], *first, *words[end:]]))
    return draft


def _kept(words: list[DraftWord]) -> int:
    return sum(word.origin is Origin.KEPT for word in words)


def _is_stutter(view: IndexView, draft: Draft, first: list[DraftWord], second: list[DraftWord]) -> bool:
    both = first + second
    if any(word.carried for word in both) or all(word.gap != NONE for word in both[1:]):
        return False
    # A language may double a marker, as in "vous vous".
    is_marker = len(first) == 1 and view.target_words.forms["marker"][first[0].key]
    if not any(word.text.isalpha() for word in first) or (is_marker and has_pair(view, first[0].key, first[0].key)):
        return False
    stems, content = draft.source["stem"].tolist(), set(positions_of(is_content(draft.source)))
    one, other = ({word.link for word in words} & content for words in (first, second))
    # Two words of the source may have one translation, as "update" and "refresh" do.
    is_said_once = one <= other or other <= one or not has_pair(view, first[-1].key, first[0].key)
    if is_said_once and all(stems.count(stems[i]) == 1 for i in one | other):
        return True
    # The source may have the phrase twice, with words between that the example's translator left out.
    return len(first) > 1 and not _says_twice_in_a_row([stems[i] for i in sorted(content)])


def _says_twice_in_a_row(stems: list[int]) -> bool:
    places = ((start, length) for start in range(len(stems)) for length in range(1, LONGEST + 1))
    return any(stems[start : start + length] == stems[start + length : start + 2 * length] for start, length in places)

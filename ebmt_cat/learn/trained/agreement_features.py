"""What the agreement network sees: of a word's form, and of the target and the source around it.

The words before it are seen as they stand. Those from it on have no form yet, so each is seen as the head of its
paradigm. Every feature is a hash.
"""

from typing import Any, NamedTuple

from ebmt_cat.arrays import Array
from ebmt_cat.kernels import mix, step, wide
from ebmt_cat.learn.index.vocabulary import DETERMINER, UNKNOWN
from ebmt_cat.learn.trained.concord import BEFORE, PEERS, cases_of, find_peers, in_any_case
from ebmt_cat.text.stems import LETTER_BITS

# How far back a governing marker or an earlier content word is looked for, and how far ahead the next content word.
BEHIND, AHEAD = 8, 4
# Distances and the offsets between links count up to this.
NEAR = 3
# This many words before it count also as a bag.
IN_THE_BAG = 6
MOST_FEATURES, FORM_FEATURES = 112, 8 + PEERS
_NOWHERE = -1

# The places of features. Those of a run of words are numbered on from one of these.
_BEFORE, _AFTER, _SOURCE, _PEER = 10, 20, 30, 50
_BAG, _EARLIER, _GOVERNOR, _FOLLOWING, _SHAPE, _OWN_SOURCE, _SOURCE_GOVERNOR, _SOURCE_EARLIER, _RUN = range(40, 49)


class Sentence(NamedTuple):
    """A target and its source, as FORM records of words."""

    words: Array
    links: Array  # by target word: its source position, or a negative number
    source: Array


@step
def last_letters(word: Any, letters: int) -> int:
    return wide(word.tail) & ((1 << (LETTER_BITS * letters)) - 1)


@step
def _name(word: Any) -> int:
    """A word seen once is known by its ending alone, or the network would learn its one sentence by heart."""
    return wide(word.key) if word.count > 1 else UNKNOWN


@step
def _head(forms: Array, word: Any) -> Any:
    return forms[word.head] if word.head else word


@step
def _alternation(forms: Array, word: Any) -> int:
    """How a form's ending differs from that of its paradigm's head."""
    head = _head(forms, word)
    return mix(mix(last_letters(word, 2), last_letters(head, 2)), wide(word.size) - wide(head.size))


@step
def _put(features: Array, count: int, place: int, values: Any) -> int:
    """Add a tuple of features, which `place` tells from those of other words; return the new count."""
    for number in range(len(values)):
        features[count + number] = mix(mix(place, number), values[number])
    return count + len(values)


@step
def _word_at(forms: Array, words: Array, j: int) -> Any:
    return words[j] if 0 <= j < len(words) else forms[0]


@step
def _link_at(sentence: Sentence, j: int) -> int:
    return wide(sentence.links[j]) if 0 <= j < len(sentence.links) else _NOWHERE


@step
def _number_at(sentence: Sentence, j: int) -> int:
    """The last letter of a target word's source, which may show its number."""
    link = _link_at(sentence, j)
    return last_letters(sentence.source[link], 1) if link >= 0 else 0


@step
def _content_near(words: Array, start: int, reach: int) -> int:
    """The nearest content word after a place, or before it if `reach` is negative."""
    way = 1 if reach > 0 else -1
    for k in range(start + way, min(max(start + reach + way, -1), len(words)), way):
        if words[k].content:
            return k
    return _NOWHERE


@step
def _governor_before(words: Array, start: int) -> int:
    """The last marker or pause that may govern a word's case, as no determiner does."""
    for k in range(start - 1, max(start - BEHIND, 0) - 1, -1):
        if words[k].marker > DETERMINER or words[k].pause:
            return k
    return _NOWHERE


@step
def _relation(sentence: Sentence, j: int, k: int) -> int:
    """How two target words stand to each other, and how their sources do: a noun stack is often turned round."""
    own, other = _link_at(sentence, j), _link_at(sentence, k)
    offset = min(max(other - own, -NEAR), NEAR) if min(own, other) >= 0 else NEAR + 1 + (own >= 0)
    return mix(min(abs(j - k), NEAR), offset) if k >= 0 else 0


@step
def _list_behind(forms: Array, words: Array, j: int, features: Array) -> int:
    count = wide(0)
    for back in range(1, 3):
        word = _word_at(forms, words, j - back)
        own = _name(word), last_letters(word, 1), last_letters(word, 2), wide(word.cluster), _alternation(forms, word)
        count = _put(features, count, _BEFORE + back, own)
    last, third = _word_at(forms, words, j - 1), _word_at(forms, words, j - 3)
    rest = last_letters(last, 3), wide(_head(forms, last).key), _name(third), last_letters(third, 2)
    count = _put(features, count, wide(_BEFORE), rest)
    for k in range(max(j - IN_THE_BAG, 0), j):
        count = _put(features, count, wide(_BAG), (_name(words[k]),))
    k = _governor_before(words, j)
    return _put(features, count, wide(_GOVERNOR), (mix(wide(words[k].key), wide(j - k > NEAR)),)) if k >= 0 else count


@step
def _list_ahead(forms: Array, sentence: Sentence, j: int, features: Array, count: int) -> int:
    for ahead in range(NEAR + 1):
        head = _head(forms, _word_at(forms, sentence.words, j + ahead))
        count = _put(features, count, _AFTER + ahead, (wide(head.key), wide(head.cluster)))
        if ahead < NEAR:
            endings = last_letters(head, 1), last_letters(head, 2), last_letters(head, 3)
            count = _put(features, count, _AFTER + NEAR + 1 + ahead, (*endings, _number_at(sentence, j + ahead)))
    return count


@step
def _list_shape(forms: Array, sentence: Sentence, j: int, features: Array, count: int) -> int:
    """The classes around a word, its place, and the content words on either side."""
    words = sentence.words
    second, last = wide(_word_at(forms, words, j - 2).cluster), wide(_word_at(forms, words, j - 1).cluster)
    own, after = wide(_head(forms, words[j]).cluster), wide(_head(forms, _word_at(forms, words, j + 1)).cluster)
    earlier, following = _content_near(words, j, wide(-BEHIND)), _content_near(words, j, wide(AHEAD))
    pairs = mix(second, last), mix(last, own), mix(own, after)
    relations = _relation(sentence, j, earlier), _relation(sentence, j, following)
    count = _put(features, count, wide(_SHAPE), (*pairs, *relations, min(j, AHEAD), min(len(words) - j - 1, AHEAD)))
    if earlier >= 0:
        word = words[earlier]
        count = _put(features, count, wide(_EARLIER), (wide(_head(forms, word).key), last_letters(word, 2)))
    if following >= 0:
        head, number = _head(forms, words[following]), _number_at(sentence, following)
        count = _put(features, count, wide(_FOLLOWING), (wide(head.key), last_letters(head, 3), number))
    link = _link_at(sentence, j)
    anchor = link if link >= 0 else _link_at(sentence, following)
    return _list_run(sentence.source, anchor if anchor >= 0 else _link_at(sentence, earlier), link, features, count)


@step
def _list_run(source: Array, start: int, link: int, features: Array, count: int) -> int:
    """The last of a run of content words in the source, which is often the noun that the others agree with."""
    end = start if start < 0 or source[start].content else _content_near(source, start, wide(2))
    if end < 0:
        return count
    while end + 1 < len(source) and end < start + AHEAD and source[end + 1].content:
        end += 1
    number = mix(last_letters(source[end], 1), wide(end == link))
    return _put(features, count, wide(_RUN), (number, wide(source[end].cluster)))


@step
def _list_source(source: Array, i: int, features: Array, count: int) -> int:
    for offset in range(-2, 2):
        if 0 <= i + offset < len(source):
            word = source[i + offset]
            ending = last_letters(word, 1) if offset > 0 else 0
            count = _put(features, count, _SOURCE + offset, (_name(word), wide(word.cluster), ending))
        else:
            count = _put(features, count, _SOURCE + offset, (wide(0),))
    count = _put(features, count, wide(_OWN_SOURCE), (last_letters(source[i], 2), last_letters(source[i], 3)))
    governor, earlier = _governor_before(source, i), _content_near(source, i, wide(-BEHIND))
    if governor >= 0:
        count = _put(features, count, wide(_SOURCE_GOVERNOR), (wide(source[governor].key),))
    if earlier >= 0:
        word = source[earlier]
        count = _put(features, count, wide(_SOURCE_EARLIER), (_name(word), last_letters(word, 1), wide(word.cluster)))
    return count


@step
def _list_peers(forms: Array, words: Array, j: int, peers: Array, features: Array, count: int) -> int:
    own = wide(words[j].part)
    for number in range(PEERS):
        if peers[number].cells:
            count = _put(features, count, _PEER + number, (peers[number].relation, mix(own, peers[number].cells)))
    parts = own, mix(own, wide(_word_at(forms, words, j + 1).part)), mix(own, cases_of(peers[BEFORE].cells))
    return _put(features, count, wide(_PEER + PEERS), parts)


@step
def list_context(forms: Array, sentence: Sentence, j: int, features: Array, peers: Array) -> int:
    """Put the features of a word's context into `features`, and return their number. `peers` are filled in too."""
    count = _list_ahead(forms, sentence, j, features, _list_behind(forms, sentence.words, j, features))
    find_peers(sentence.words, j, peers)
    if sentence.words[j].part:
        count = _list_peers(forms, sentence.words, j, peers, features, count)
    count, link = _list_shape(forms, sentence, j, features, count), wide(sentence.links[j])
    return _list_source(sentence.source, link, features, count) if link >= 0 else count


@step
def list_form(forms: Array, source_forms: Array, word: Any, peers: Array, features: Array) -> None:
    """Without cells, the last letter of its likeliest translation tells a plural from a singular that ends alike."""
    endings = last_letters(word, 1), last_letters(word, 2), last_letters(word, 3), _alternation(forms, word)
    number = in_any_case(word.cells) if word.part else last_letters(source_forms[word.partner], 1)
    count = _put(features, wide(0), wide(0), (_name(word), wide(word.cluster), number, *endings, cases_of(word.cells)))
    for k in range(PEERS):
        agrees = wide(word.cells & peers[k].cells != 0) if word.part else _NOWHERE
        count = _put(features, count, _PEER + k, (mix(peers[k].relation, agrees),))

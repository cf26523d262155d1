"""The words that a declined word may have to agree with, found by their parts of speech rather than by a parse.

Each is only a guess. The agreement network learns from the memory how often each kind of guess holds.
"""

from ebmt_cat.arrays import Array, record
from ebmt_cat.kernels import mix, step, wide
from ebmt_cat.learn.index.layouts import PUNCTUATION
from ebmt_cat.learn.index.vocabulary import AUXILIARY, CONJUNCTION
from ebmt_cat.text.declension_tables import GENDERS, MOST_CASES, ROWS, Part

# The declined word before it in its phrase, the noun after it there, the last noun before it, and its clause's subject.
BEFORE, NEXT_NOUN, LAST_NOUN, SUBJECT = range(4)
PEERS = 4
# The cells that would agree with one, and a hash of how the two stand to each other. Both are 0 if there is none.
PEER = record(cells="i8", relation="i8")
# How many words are looked through.
PHRASE, CLAUSE = 4, 14

_ROW = (1 << MOST_CASES) - 1
_PLURAL = len(GENDERS) * MOST_CASES  # the place of the first plural cell
_NOMINATIVES = sum(1 << row * MOST_CASES for row in range(ROWS))


@step
def cases_of(cells: int) -> int:
    cases = 0
    for row in range(ROWS):
        cases |= cells >> row * MOST_CASES & _ROW
    return cases


@step
def in_any_case(cells: int) -> int:
    whole = 0
    for row in range(ROWS):
        if cells >> row * MOST_CASES & _ROW:
            whole |= _ROW << row * MOST_CASES
    return whole


@step
def _in_any_case_and_number(cells: int) -> int:
    singular = in_any_case((cells | cells >> _PLURAL) & (1 << _PLURAL) - 1)
    return singular | singular << _PLURAL


@step
def _begins_a_compound(words: Array, k: int) -> bool:
    """Whether a mark joins a word to a noun, whose gender the whole then has: "das Datei-Menü"."""
    if k + 2 >= len(words) or words[k + 2].part != Part.NOUN.value:
        return False
    mark = words[k + 1]
    return bool(mark.kind == PUNCTUATION and not mark.pause and not mark.bracket)


@step
def _find_in_phrase(words: Array, j: int, peers: Array) -> None:
    """The noun after a word has no form yet, so only its gender is known."""
    own = wide(words[j].part)
    for k in range(j - 1, max(j - PHRASE, 0) - 1, -1):
        if words[k].part:
            peers[BEFORE].cells, peers[BEFORE].relation = words[k].cells, mix(mix(own, wide(words[k].part)), j - k)
        if words[k].part or words[k].marker or words[k].pause:
            break
    for k in range(j + 1, min(j + PHRASE + 1, len(words))):
        if _begins_a_compound(words, k):
            continue
        if words[k].part == Part.NOUN.value:
            peers[NEXT_NOUN].cells = _in_any_case_and_number(words[k].cells)
            peers[NEXT_NOUN].relation = mix(mix(own, wide(k == j + 1)), wide(peers[BEFORE].cells != 0))
        if words[k].part == Part.NOUN.value or (not words[k].part and (words[k].marker or words[k].pause)):
            break


@step
def _find_in_clause(words: Array, j: int, peers: Array) -> None:
    """The subject is taken to be the first noun that may be a nominative."""
    own, noun, subject, after_verb = wide(words[j].part), peers[LAST_NOUN], peers[SUBJECT], False
    for k in range(j - 1, max(j - CLAUSE, 0) - 1, -1):
        word = words[k]
        if (word.pause and noun.cells) or (word.marker == CONJUNCTION and subject.cells):
            break
        after_verb |= word.marker == AUXILIARY and not noun.cells
        if word.part == Part.NOUN.value and not noun.cells:
            noun.cells = in_any_case(word.cells)
            noun.relation = mix(mix(own, wide(after_verb)), wide(peers[NEXT_NOUN].cells != 0))
        if word.part == Part.NOUN.value and word.cells & _NOMINATIVES:
            subject.cells, subject.relation = word.cells & _NOMINATIVES, mix(own, wide(after_verb))


@step
def find_peers(words: Array, j: int, peers: Array) -> None:
    """Fill in the PEER records of one of a sentence's FORM records."""
    for peer in peers:
        peer.cells = peer.relation = 0
    if words[j].part:
        _find_in_phrase(words, j, peers)
        _find_in_clause(words, j, peers)

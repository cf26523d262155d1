"""What an index has learned, in words: an example's chunks, and the lexicon of words and phrases."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ebmt_cat.align.words.aligner import dice, length_bias
from ebmt_cat.align.words.links import SURE
from ebmt_cat.learn.chunks import SAFE_IN_FORM, SPLIT, chunked
from ebmt_cat.learn.index import layouts
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.learn.reading.sides import learned_sides
from ebmt_cat.model import Chunk, LexiconEntry
from ebmt_cat.text.markers import MARKER_CLASSES
from ebmt_cat.text.tokens import split_segment

# Weaker pairs are noise.
LEAST_SCORE = 0.1
LONGEST_PHRASE = 6
# A pair's score is discounted as if it had been seen this often more without its link.
RARITY_DISCOUNT = 0.5


def marker_name(marker: int) -> str:
    return MARKER_CLASSES[marker - 1] if marker else "_"


def chunks_of(view: IndexView, number: int) -> list[Chunk]:
    """An example's source chunks. Those that were merged for their link all have its whole target."""
    source, target, _ = view.tokens(number)
    if not len(source):
        return []
    source_pieces, target_pieces = (split_segment(side)[0] for side in learned_sides(view.example(number)))
    chunk_of, markers = chunked(view.source_words.forms.take(source["word"]), view.source_markers_follow)
    groups, grades, target_groups = source["group"].tolist(), source["adaptability"].tolist(), target["group"].tolist()
    cuts = [0, *(np.flatnonzero(np.diff(chunk_of)) + 1).tolist(), len(source)]
    chunks = []
    for (start, end), marker in zip(pairwise(cuts), markers.tolist(), strict=True):
        linked = [piece for piece, group in zip(target_pieces, target_groups, strict=True) if group == groups[start]]
        translation = "" if grades[start] == SPLIT else "".join(linked).strip()
        chunks.append(Chunk(marker_name(marker), "".join(source_pieces[start:end]).strip(), translation, grades[start]))
    return chunks


def _word_entries(view: IndexView) -> Iterator[LexiconEntry]:
    """Linked words, scored by the length-biased Dice coefficient of their links."""
    rows, source_forms, target_forms = view.examples, view.source_words.forms, view.target_words.forms
    sure = view.arrays.links["strength"] >= SURE
    links, owners = view.arrays.links[sure], np.repeat(np.arange(len(rows)), rows["link_count"])[sure]
    sources = view.arrays.source["word"][rows["source"][owners] + links["source"]].astype(np.int64)
    spellings = view.arrays.target["form"][rows["target"][owners] + links["target"]]
    targets = target_forms["word"][spellings]
    bias = (length_bias(rows["source_length"].astype(int), rows["target_length"]) * rows["weight"])[owners]

    _, first, pair_of, count = np.unique(
        sources << 32 | targets, return_index=True, return_inverse=True, return_counts=True
    )
    one, other = sources[first], targets[first]
    score = dice(np.bincount(pair_of, bias), np.bincount(sources, bias)[one], np.bincount(targets, bias)[other])
    score *= count / (count + RARITY_DISCOUNT)
    is_word = np.isin(source_forms["kind"][one], (layouts.WORD, layouts.MEMBER))
    for pair in np.flatnonzero(is_word & (target_forms["kind"][other] != layouts.PUNCTUATION) & (score >= LEAST_SCORE)):
        texts = view.source_words.texts[one[pair]], view.target_words.text_of(spellings[first[pair]])
        yield LexiconEntry(*texts, round(float(score[pair]), 3), int(count[pair]))


def _phrase_entries(view: IndexView) -> Iterator[LexiconEntry]:
    """Chunks of several words that were safely linked more than once, scored by their Dice coefficient."""
    pairs: Counter[tuple[str, str]] = Counter()
    for number in range(len(view)):
        chunks = chunks_of(view, number)
        targets = Counter(chunk.target for chunk in chunks)
        for chunk in chunks:
            source, target = (text.strip(" .,:;!?。、") for text in (chunk.source, chunk.target))
            safe = chunk.adaptability >= SAFE_IN_FORM and targets[chunk.target] == 1
            if safe and 1 < len(source.split()) <= LONGEST_PHRASE:
                pairs[source, target] += 1
    sources: Counter[str] = Counter()
    translations: Counter[str] = Counter()
    for (source, target), count in pairs.items():
        sources[source] += count
        translations[target] += count
    for (source, target), count in pairs.items():
        score = 2 * count / (sources[source] + translations[target] + 1)
        if count > 1 and score >= LEAST_SCORE:
            yield LexiconEntry(source, target, round(score, 3), count)


def lexicon_of(view: IndexView) -> list[LexiconEntry]:
    """In the order of the sources, each one's best translation first."""
    entries = [*_word_entries(view), *_phrase_entries(view)] if len(view.arrays.links) else []
    return sorted(entries, key=lambda entry: (entry.source.lower(), -entry.score, entry.target))

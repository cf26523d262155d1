"""What an index has learned, in words: an example's chunks, and the lexicon of words and phrases."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from ebmt_cat.align.words.aligner import SURE, dice, length_bias
from ebmt_cat.kernels import Array
from ebmt_cat.learn.chunks import split
from ebmt_cat.learn.index import layouts
from ebmt_cat.learn.index.contents import Index
from ebmt_cat.model import Chunk, LexiconEntry
from ebmt_cat.text.markers import MARKER_CLASSES
from ebmt_cat.text.tokens import split_segment

# Weaker pairs are noise.
LEAST_SCORE = 0.1
LONGEST_PHRASE = 6


def marker_name(marker: int) -> str:
    return MARKER_CLASSES[marker - 1] if marker else "_"


def chunks_of(index: Index, number: int) -> list[Chunk]:
    """An example's source chunks. Those that were merged for their link all have its whole target."""
    source, target, _ = index.tokens(number)
    if not len(source):
        return []
    example = index.example(number)
    source_pieces, target_pieces = split_segment(example.source)[0], split_segment(example.target)[0]
    numbers, markers = np.zeros((2, len(source)), np.int64)
    split(
        index.source_words.forms.room.take(source["word"]), len(source), bool(index.markers_follow[0]), numbers, markers
    )
    groups, rows = target["group"].tolist(), source.tolist()
    chunks: list[Chunk] = []
    ends = [*(np.flatnonzero(np.diff(numbers)) + 1).tolist(), len(source)]
    for start, end in zip([0, *ends], ends, strict=False):
        *_, group, adaptability = rows[start]
        linked = [piece for piece, other in zip(target_pieces, groups, strict=True) if adaptability and other == group]
        marker = marker_name(markers[len(chunks)])
        chunks.append(Chunk(marker, "".join(source_pieces[start:end]).strip(), "".join(linked).strip(), adaptability))
    return chunks


def _word_entries(index: Index) -> Iterator[LexiconEntry]:
    """Linked words, scored by the length-biased Dice coefficient of their links."""
    rows, links = index.examples.filled, index.links.filled
    owner = np.repeat(np.arange(len(rows)), rows["link_count"])
    kept = links[:, 2] >= SURE * 255
    owner, links = owner[kept], links[kept]
    source_forms, target_forms = index.source_words.forms.filled, index.target_words.forms.filled
    source = index.source.room["word"][rows["source"][owner] + links[:, 0]].astype(np.int64)
    target = index.target.room["form"][rows["target"][owner] + links[:, 1]]
    bias = (length_bias(rows["source_length"].astype(int), rows["target_length"]) * rows["weight"])[owner]
    words = target_forms["word"][target]
    pairs, first, which, count = np.unique(
        source << 32 | words, return_index=True, return_inverse=True, return_counts=True
    )
    one, other = pairs >> 32, pairs & 0xFFFFFFFF
    score: Array = dice(np.bincount(which, bias), np.bincount(source, bias)[one], np.bincount(words, bias)[other])
    score *= count / (count + 0.5)
    wordy = np.isin(source_forms["kind"][one], (layouts.WORD, layouts.MEMBER)) & (
        target_forms["kind"][other] != layouts.PUNCTUATION
    )
    for pair in np.flatnonzero(wordy & (score >= LEAST_SCORE)):
        texts = index.source_words.texts[one[pair]], index.target_words.text_of(target[first[pair]])
        yield LexiconEntry(*texts, round(float(score[pair]), 3), int(count[pair]))


def _phrase_entries(index: Index) -> Iterator[LexiconEntry]:
    """Chunks of several words that were safely linked more than once, scored by their Dice coefficient."""
    pairs: Counter[tuple[str, str]] = Counter()
    for number in range(len(index)):
        chunks = chunks_of(index, number)
        targets = Counter(chunk.target for chunk in chunks)
        for chunk in chunks:
            source, target = (text.strip(" .,:;!?。、") for text in (chunk.source, chunk.target))
            if chunk.adaptability >= 2 and targets[chunk.target] == 1 and 1 < len(source.split()) <= LONGEST_PHRASE:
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


def lexicon_of(index: Index) -> list[LexiconEntry]:
    """In the order of the sources, each one's best translation first."""
    entries = [*_word_entries(index), *_phrase_entries(index)] if index.links.size else []
    return sorted(entries, key=lambda entry: (entry.source.lower(), -entry.score, entry.target))

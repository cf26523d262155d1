"""The counts taken from each example: the lexicon, the spacing of the targets, and the two whole-segment indexes."""

from ebmt_cat.kernels import Array, kernel, mix, quick_kernel, step, wide
from ebmt_cat.learn.index.table import claim, slot_of
from ebmt_cat.learn.index.vocabulary import NEGATION

# What a key counts.
WORD_PAIR, STEM_PAIR, SOURCE_STEM, TARGET_STEM, SPACING, SAME_TEXT, SAME_STRUCTURE = range(1, 8)
# Gaijin refines its lexicon from the linked chunks. Here a link that leaves its chunk pair counts for less.
OUTSIDE_CHUNKS = 0.5


@step
def key_of(kind: int, one: int, other: int) -> int:
    return mix(mix(kind, one), other)


@step
def count_of(entries: Array, kind: int, one: int, other: int) -> float:
    return entries[slot_of(entries, key_of(kind, one, other))].a  # type: ignore[no-any-return]


@step
def _add(entries: Array, used: Array, kind: int, one: int, other: int, amount: float) -> float:
    entry = entries[claim(entries, used, key_of(kind, one, other))]
    entry.a += amount
    return entry.a  # type: ignore[no-any-return]


@step
def _spacing_key(forms: Array, left: int, right: int, level: int) -> int:
    """Bit 0 of the level keeps the left token itself rather than its script, and bit 1 the right."""
    one = left if level & 1 else -1 - wide(forms[left].script)
    other = right if level & 2 else -1 - wide(forms[right].script)
    return key_of(SPACING, one, other)


@kernel
def count_examples(
    entries: Array,
    used: Array,
    examples: Array,
    chosen: Array,
    source: Array,
    target: Array,
    links: Array,
    source_forms: Array,
    target_forms: Array,
) -> None:
    for number in chosen:
        example = examples[number]
        source_negated = target_negated = False
        for j in range(example.target, example.target + example.target_length):
            target_negated |= target_forms[target[j].key].marker == NEGATION
        for i in range(example.source, example.source + example.source_length):
            source_negated |= source_forms[source[i].key].marker == NEGATION
            source_forms[source[i].key].negated += target_negated
            source_forms[source[i].key].count += 1
            source_forms[source[i].key].alone += 1
        for j in range(example.target, example.target + example.target_length):
            word = target_forms[target_forms[target[j].key].word]
            word.count += 1
            word.negated += source_negated
            word.alone += target[j].link == 0
            for level in range(4 if j > example.target else 0):
                key = _spacing_key(target_forms, target[j - 1].key, target[j].key, level)
                entry, gap = entries[claim(entries, used, key)], target[j].gap
                entry.a += gap == 0
                entry.b += gap == 1
                entry.c += gap == 2
                entry.d += gap == 3
        linked = -1
        for row in range(example.links, example.links + example.link_count):
            one, other = source[example.source + links[row, 0]], target[example.target + links[row, 1]]
            s, t = wide(one.key), wide(target_forms[other.key].word)
            if links[row, 2] >= 64 and links[row, 0] != linked:
                linked = links[row, 0]
                source_forms[s].alone -= 1
            amount = links[row, 2] / 255 * example.weight * (1 if one.group == other.group else OUTSIDE_CHUNKS)
            together = _add(entries, used, WORD_PAIR, s, t, amount)
            for side in range(2):
                word = target_forms[t] if side else source_forms[s]
                word.links += amount
                if together > word.partner_links:
                    word.partner, word.partner_links = s if side else t, together
                _add(entries, used, SOURCE_STEM + side, word.stem, 0, amount)
            stems = wide(source_forms[s].stem), wide(target_forms[t].stem)
            _add(entries, used, STEM_PAIR, stems[0], stems[1], amount)
        for kind in range(SAME_TEXT, SAME_STRUCTURE + 1):
            # Examples with the same text or structure form a chain. Two floats hold its newest exactly.
            value = example.text_hash if kind == SAME_TEXT else wide(example.structure)
            entry = entries[claim(entries, used, key_of(kind, value, 0))]
            previous = int(entry.a) + (int(entry.b) << 20) - 1
            entry.a, entry.b = (number + 1) & 0xFFFFF, (number + 1) >> 20
            if kind == SAME_TEXT:
                example.same_text = previous
            else:
                example.same_structure = previous


@quick_kernel
def newest_with(entries: Array, kind: int, value: int) -> int:
    """The start of the chain of examples with this text or structure, or -1."""
    entry = entries[slot_of(entries, key_of(kind, value, 0))]
    return int(entry.a) + (int(entry.b) << 20) - 1


@quick_kernel
def pair_counts(entries: Array, source: Array, target: Array, out: Array) -> None:
    """For each source and target word: the links between them, between their stems, and of each stem in all."""
    for i in range(len(source)):
        for j in range(len(target)):
            one, other = wide(source[i].stem), wide(target[j].stem)
            out[0, i, j] = count_of(entries, WORD_PAIR, source[i].key, target[j].word)
            out[1, i, j] = count_of(entries, STEM_PAIR, one, other)
            out[2, i, j] = count_of(entries, SOURCE_STEM, one, 0)
            out[3, i, j] = count_of(entries, TARGET_STEM, other, 0)


@quick_kernel
def spacing_counts(entries: Array, forms: Array, keys: Array, out: Array) -> None:
    """For each join of two target tokens, at each level of detail, how often the memory has each gap there."""
    for join in range(len(keys) - 1):
        for level in range(4):
            entry = entries[slot_of(entries, _spacing_key(forms, keys[join], keys[join + 1], level))]
            out[level, join, 0], out[level, join, 1] = entry.a, entry.b
            out[level, join, 2], out[level, join, 3] = entry.c, entry.d

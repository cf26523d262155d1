"""What can be scored before the search: each arc's words, the order of the input, the nearest targets' n-grams."""

import math
from typing import NamedTuple

import numpy as np

from ebmt_cat.align.words.hmm import MAX_WORDS
from ebmt_cat.kernels import Array, kernel, mix, quick_kernel, step, wide
from ebmt_cat.learn import context, language_model, order
from ebmt_cat.learn.counts import SOURCE_STEM, STEM_PAIR, TARGET_STEM, WORD_PAIR, count_of
from ebmt_cat.learn.index.layouts import MEMBER, PLACEABLE, PUNCTUATION, no_records, record
from ebmt_cat.learn.index.table import slot_of
from ebmt_cat.learn.index.vocabulary import NEGATION
from ebmt_cat.translate.lattice.arcs import NEAR_SLOTS, NONE, Lattice
from ebmt_cat.translate.lattice.features import FEATURES, FIRST_MOVING, F
from ebmt_cat.translate.lattice.overlap import last_words, remember
from ebmt_cat.translate.match.query import Memory, Query
from ebmt_cat.translate.match.retrieval import present_slot

ROWS = 2048
# The lexicon's four probabilities.
WORD_FORWARD, WORD_BACKWARD, STEM_FORWARD, STEM_BACKWARD = range(4)
FLOOR = 0.002
# Below this probability a word counts as unaccounted for.
UNACCOUNTED = 0.06
# A lost or added negation counts as this many content words.
NEGATION_WORTH = 3
# The log odds against two placeholders changing places: most take their arguments in order.
PLACEHOLDER_ORDER = 4.0


class Scorer(NamedTuple):
    """Working space for one thread."""

    rows: Array  # a table from target words to rows of `lexicon`
    used: Array
    lexicon: Array  # by row and input position, the four probabilities; after the last position, their maxima
    best: Array  # by input position: the backward probabilities within one arc
    states: Array
    traits: Array
    slots: Array


def new_scorer() -> Scorer:
    return Scorer(
        no_records(record(key="i8", row="i8"), 2 * ROWS),
        np.zeros(1, np.int64),
        np.zeros((ROWS, MAX_WORDS + 1, 4), np.float32),
        np.zeros((MAX_WORDS, 2), np.float32),
        np.zeros((2, language_model.MODELS, language_model.ORDER), np.int64),
        order.new_traits(),
        np.zeros(max(order.FEATURES, context.FEATURES), np.int64),
    )


@kernel
def tabulate_order(query: Query, weights: Array, scorer: Scorer, out: Array) -> None:
    """By i and j: the regret of translating i before j (SWAP), and the log probability that j is next (NEXT)."""
    n = len(query.words)
    order.describe(query.words, query.tokens, n, scorer.traits)
    for i in range(n + 1):
        for j in range(1, n + 2):
            near = abs(i - j) <= order.REACH
            for model in range(2):
                if model == order.NEXT:
                    odds = order.score(weights, scorer.traits, model, i, j, scorer.slots) if near else -7.0
                    out[model, i, j] = -math.log1p(math.exp(-odds))
                elif 0 < i < j <= n:
                    odds = order.score(weights, scorer.traits, model, i, j, scorer.slots) if near else -1.0
                    if query.words[i - 1].kind == PLACEABLE and query.words[j - 1].kind == PLACEABLE:
                        odds -= PLACEHOLDER_ORDER
                    out[model, i, j], out[model, j, i] = max(odds, 0), max(-odds, 0)
        out[order.SWAP, i, i] = 0


@step
def near_key(history: int, key: int, size: int) -> int:
    return mix(last_words(history, size - 1) + size, key)


@quick_kernel
def tabulate_near(memory: Memory, query: Query, found: Array, present: Array, scorer: Scorer, near: Array) -> None:
    """Start a segment: note the n-grams of the nearest targets, as far as they translate words of the input."""
    for slot in range(len(scorer.rows)):
        scorer.rows[slot].key = 0
    scorer.used[0] = 0
    for slot in range(NEAR_SLOTS):
        near[slot].key, near[slot].a = 0, 0
    room = NEAR_SLOTS * 3 // 16
    for item in found:
        example = memory.examples[item.example]
        room -= example.target_length + 1
        weight = (item.likeness + item.by_class) / 2 * example.weight
        history, run = 0, 4
        for j in range(example.target_length + 1 if room > 0 else 0):
            token = memory.target[example.target + j]
            key = wide(memory.source[example.source + token.link - 1].key)
            run = run + 1 if not token.link or present[present_slot(present, query.words, key)] else 0
            for size in range(1, min(run, 4) + 1):
                entry = near[slot_of(near, near_key(history, token.key, size))]
                entry.key = near_key(history, token.key, size)
                entry.a = max(entry.a, weight) + 0.15 * min(entry.a, weight) * (1 - entry.a)
            history = remember(history, token.key)


@step
def _row_of(counts: Array, forms: Array, words: Array, key: int, scorer: Scorer) -> int:
    """The row that holds a target word's probabilities with every word of the input."""
    word = forms[forms[key].word]
    entry = scorer.rows[slot_of(scorer.rows, mix(word.word, 1))]
    if entry.key:
        return entry.row  # type: ignore[no-any-return]
    row = scorer.used[0]
    if row < ROWS - 1:
        entry.key, entry.row = mix(word.word, 1), row
        scorer.used[0] += 1
    cells, n = scorer.lexicon[row], len(words)
    stem_links = count_of(counts, TARGET_STEM, word.stem, 0)
    for kind in range(4):
        cells[n, kind] = 0
    for i in range(n):
        by_stem = count_of(counts, STEM_PAIR, words[i].stem, word.stem)
        by_word = source_links = 0.0
        if by_stem > 0:
            by_word = count_of(counts, WORD_PAIR, words[i].key, word.word)
            source_links = count_of(counts, SOURCE_STEM, words[i].stem, 0)
        cells[i, STEM_FORWARD], cells[i, STEM_BACKWARD] = by_stem / (source_links + 0.5), by_stem / (stem_links + 0.5)
        # A word's probability backs off to its stem's, which is how a paradigm's members support each other.
        cells[i, WORD_FORWARD] = (by_word + 0.2 * cells[i, STEM_FORWARD]) / (words[i].links + 0.7)
        cells[i, WORD_BACKWARD] = (by_word + 0.5 * cells[i, STEM_BACKWARD]) / (word.links + 0.7)
        for kind in range(4):
            cells[n, kind] = max(cells[n, kind], cells[i, kind])
    return row  # type: ignore[no-any-return]


@step
def _score_words(memory: Memory, words: Array, lattice: Lattice, number: int, scorer: Scorer) -> None:
    arc, features, best, n = lattice.arcs[number], lattice.features[number], scorer.best, len(words)
    kept = arc.start == arc.end and arc.kind != F.PLACEABLE.value
    low, high = (0, n) if kept else (arc.start, arc.end)
    for i in range(low, high):
        best[i, 0] = best[i, 1] = NONE if kept else 0
    for offset in range(-arc.head, arc.length):
        word = lattice.words[arc.first + offset]
        form = memory.forms[memory.forms[word.key].word]
        forward = stem_forward = support = 1.0
        letters = form.size
        if word.twin != NONE:
            for i in range(low, high):
                if i == word.twin or word.twin >= n:
                    best[i, 0] = best[i, 1] = 1
            letters = words[word.twin].size if word.twin < n else 6
        else:
            cells = scorer.lexicon[_row_of(memory.counts, memory.forms, words, word.key, scorer)]
            forward = stem_forward = 0.1 * (form.alone / (form.count + 2)) ** 2
            support = max(cells[n, WORD_BACKWARD], cells[n, STEM_BACKWARD], cells[n, WORD_FORWARD])
            for i in range(max(low - 2, 0) if arc.head else low, high):
                forward, stem_forward = max(forward, cells[i, WORD_FORWARD]), max(stem_forward, cells[i, STEM_FORWARD])
                if i >= low and (not kept or i == word.link):
                    best[i, 0] = max(best[i, 0], cells[i, WORD_BACKWARD])
                    best[i, 1] = max(best[i, 1], cells[i, STEM_BACKWARD], 0.5 * cells[i, WORD_FORWARD])
        if offset < 0:
            continue
        features[F.WORD_FORWARD.value] += math.log(forward + FLOOR)
        features[F.STEM_FORWARD.value] += math.log(stem_forward + FLOOR)
        if word.link != NONE and word.twin == NONE:
            for slot in scorer.slots[
                : context.list_features(words, n, word.link, memory.forms, word.key, scorer.slots)
            ]:
                features[F.CONTEXT.value + (form.marker != 0)] += memory.context[slot]
        features[F.SUPPORT.value] += math.log(support + 10 * FLOOR)
        features[F.LETTERS.value] += letters * (0.5 if form.script == 1 else 0.2)
        features[F.MARKERS.value] += form.marker != 0
        features[F.PUNCTUATION.value] += form.kind == PUNCTUATION
        if support < UNACCOUNTED and not form.marker:
            features[F.ADDED_PUNCTUATION.value if form.kind == PUNCTUATION else F.ADDED_CONTENT.value] += 1
        elif support < UNACCOUNTED and form.marker == NEGATION:
            features[F.ADDED_CONTENT.value] += NEGATION_WORTH
        features[F.KEPT_UNSUPPORTED.value] += kept * (1 - math.sqrt(min(support, 1)))
    features[F.WORDS.value], features[F.KEPT_WORDS.value] = arc.length, kept * arc.length
    for i in range(low, high):
        if best[i, 0] != NONE:
            elidable = 0.0 if words[i].kind >= MEMBER else max(words[i].alone, 0) / (words[i].count + 2)
            features[F.WORD_BACKWARD.value] += math.log(max(best[i, 0], 0.1 * elidable**2) + FLOOR)
            features[F.STEM_BACKWARD.value] += math.log(max(best[i, 1], 0.1 * elidable**2) + FLOOR)
            if best[i, 1] < UNACCOUNTED and words[i].marker == NEGATION:
                features[F.LOST_CONTENT.value] += NEGATION_WORTH
            elif best[i, 1] < UNACCOUNTED:
                kind = 2 if words[i].kind == PUNCTUATION else 1 if words[i].marker else 0
                features[F.LOST_CONTENT.value + kind] += 1 - elidable


@step
def _score_order(lattice: Lattice, number: int) -> None:
    """Note where an arc starts and stops in the input, and the regret of the order within it."""
    arc = lattice.arcs[number]
    low, high = MAX_WORDS, NONE
    arc.entry, arc.exit = NONE, arc.end - 1
    for offset in range(arc.length):
        link = lattice.words[arc.first + offset].link
        if arc.start <= link < arc.end:
            arc.entry, arc.exit = link if arc.entry == NONE else arc.entry, link
            low, high = min(low, link), max(high, link)
            for before in range(offset):
                other = lattice.words[arc.first + before].link
                if other != NONE:
                    lattice.features[number, F.INNER_SWAPS.value] += lattice.order[order.SWAP, other + 1, link + 1]
    arc.entry = arc.start if arc.entry == low or arc.entry == NONE else arc.entry
    arc.exit = arc.end - 1 if arc.exit == high else arc.exit


@step
def _score_terms(forms: Array, terms: Array, lattice: Lattice, number: int) -> None:
    arc = lattice.arcs[number]
    for i in range(len(terms)):
        covered, present = arc.start <= i < arc.end, False
        for offset in range(-arc.head, arc.length if terms[i] else -arc.head):
            word = lattice.words[arc.first + offset]
            covered |= word.link == i and arc.start == arc.end and not forms[word.key].marker
            present |= forms[word.key].stem == terms[i] or word.twin >= len(terms)
        lattice.features[number, F.INCONSISTENT.value] += terms[i] != 0 and covered and not present


@quick_kernel
def account(memory: Memory, words: Array, keys: Array, scorer: Scorer, out: Array) -> None:
    """Set `out[j, i]` to how well the input's word i and the target word of `keys[j]` account for each other."""
    for j in range(len(keys)):
        cells = scorer.lexicon[_row_of(memory.counts, memory.forms, words, keys[j], scorer)]
        for i in range(len(words)):
            out[j, i] = max(cells[i, WORD_FORWARD], cells[i, WORD_BACKWARD], cells[i, STEM_BACKWARD])


@step
def add_words(
    memory: Memory,
    words: Array,
    lattice: Lattice,
    first: int,
    length: int,
    history: int,
    states: Array,
    row: int,
    out: Array,
) -> int:
    """Add the language models' scores of some words to `out`, which holds the moving features; return the history."""
    for offset in range(length):
        word = lattice.words[first + offset]
        key, link = wide(word.key), wide(word.link if word.twin == NONE else NONE)
        previous = states[row, language_model.WORDS, 1]
        for model in range(language_model.MODELS):
            symbol = language_model.symbol_of(memory.forms, key, words, link, model)
            out[model] += language_model.advance(memory.ngrams, lattice.memo, states, row, model, symbol)
        own = states[row, language_model.WORDS, 1]
        if previous >= 0 and own >= 0 and states[row, language_model.WORDS, 2] < 0:
            expected = memory.ngrams[previous].a * memory.ngrams[own].a / len(memory.target)
            out[F.UNSEEN_PAIRS.value - FIRST_MOVING] += math.log1p(expected)
            marker = memory.forms[key].marker
            out[F.CLASHES.value - FIRST_MOVING] += marker != 0 and marker == memory.forms[last_words(history, 1)].marker
        for size in range(1, 5):
            weight = lattice.near[slot_of(lattice.near, near_key(history, key, size))].a
            if weight == 0:
                break
            out[F.NEAR_1.value - FIRST_MOVING + size - 1] += weight
        history = remember(history, key)
    return history


@kernel
def score_arcs(memory: Memory, query: Query, ratio: float, weights: Array, scorer: Scorer, lattice: Lattice) -> None:
    """Complete every arc's features, score and estimate. `ratio` is the memory's target tokens for a source token."""
    for number in range(lattice.sizes[0]):
        arc, features = lattice.arcs[number], lattice.features[number]
        features[arc.kind], features[F.GUESS.value] = 1, arc.guess
        if arc.end > arc.start:
            features[F.EMPTY.value] = arc.length == 0
            features[F.LENGTH_GAP.value] = abs(arc.length - ratio * (arc.end - arc.start))
        _score_words(memory, query.words, lattice, number, scorer)
        _score_order(lattice, number)
        _score_terms(memory.forms, query.terms, lattice, number)
        language_model.forget(memory.ngrams, scorer.states, 0)
        root = memory.ngrams[scorer.states[0, 0, 0]]
        for offset in range(arc.length):
            entry = memory.ngrams[slot_of(memory.ngrams, mix(root.key, lattice.words[arc.first + offset].key))]
            features[F.COMMONNESS.value] += math.log((entry.b + 0.3) / (root.c + 1) * 100)
        moving, history = features[FIRST_MOVING:], -1
        for part in range(2):
            first, length = (arc.first, arc.length) if part else (arc.first - arc.head, arc.head)
            for feature in range(len(moving)):
                moving[feature] = 0
            history = add_words(
                memory,
                query.words,
                lattice,
                first,
                length,
                history,
                scorer.states,
                0,
                moving,
            )
        arc.score = arc.estimate = 0
        for feature in range(FEATURES):
            arc.estimate += weights[feature] * features[feature]
            if feature < FIRST_MOVING:
                arc.score = arc.estimate
            else:
                features[feature] = 0

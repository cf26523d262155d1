"""Four interpolated Kneser-Ney models of the targets: over words, endings, induced classes, and linked stems.

The discounts are fixed, so a sentence can be added at any time with the result that a rebuild would give. All four
share one table. A model's state is the slots of its contexts, from the empty one to the longest; -1 stands for a
context that the memory lacks.
"""

import math

import numpy as np

from ebmt_cat.arrays import Array, record
from ebmt_cat.kernels import kernel, mix, quick_kernel, step, wide
from ebmt_cat.learn.index.contents import Index
from ebmt_cat.learn.index.table import claim, slot_of
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.learn.index.vocabulary import EDGE

ORDER = 4
MODELS = 4
WORDS, ENDINGS, CLUSTERS, PAIRS = range(MODELS)
# Typical estimates for n-grams seen once, twice and more often.
ONCE, TWICE, OFTEN = 0.8, 1.2, 1.5
# What an unseen token gets of the mass set aside for the empty context.
UNSEEN = 1e-4
# Endings and classes are few, so their models gain nothing from more examples than this.
ENOUGH_FOR_CLASSES = 60_000
UNSEEN_CONTEXT = -1

# A recent answer: the score of a symbol after a state, and the contexts of one to three symbols that follow it.
_ANSWER = record(key="i8", score="f4", first="i4", second="i4", third="i4")
_MEMO_SLOTS = 1 << 14


@step
def discount(count: float) -> float:
    return 0.0 if count == 0 else ONCE if count == 1 else TWICE if count == 2 else OFTEN


@step
def symbol_of(forms: Array, key: int, source_stem: int, model: int) -> int:
    """What a model sees of a target token. `source_stem` is that of the word which it translates, or 0."""
    if model == PAIRS:
        return wide(forms[key].stem) << 31 | source_stem
    if model == WORDS:
        return key
    return wide(forms[key].ending if model == ENDINGS else forms[key].cluster)


@step
def root_of(model: int) -> int:
    """The key of the empty context."""
    return mix(model + 1, 0)


@step
def _count_symbol(ngrams: Array, used: Array, symbol: int, position: int, contexts: Array) -> None:
    """Count the n-grams that end at a position of a sentence, and make them the contexts of the next."""
    longer_is_new = True
    for order in range(min(position + 1, ORDER), 0, -1):
        context = ngrams[contexts[order - 1]]
        contexts[order] = claim(ngrams, used, mix(context.key, symbol))
        ngram = ngrams[contexts[order]]
        if position == 0:  # the opening edge is only a context
            continue
        if longer_is_new:
            context.total += 1
            context.set_aside += discount(ngram.continuations + 1) - discount(ngram.continuations)
            ngram.continuations += 1
        longer_is_new = ngram.count == 0
        ngram.count += 1


@kernel
def _count(
    ngrams: Array,
    used: Array,
    model: int,
    examples: Array,
    source: Array,
    target: Array,
    source_forms: Array,
    target_forms: Array,
    contexts: Array,
) -> None:
    """Add the examples' targets, each between two edges."""
    contexts[0] = claim(ngrams, used, root_of(model))
    for example in examples:
        if example.target_length == 0:
            continue
        for position in range(example.target_length + 2):
            token, source_stem = target[example.target - 1 + position], 0
            if token.link and not token.twin:
                source_stem = wide(source_forms[source[example.source + token.link - 1].word].stem)
            _count_symbol(
                ngrams, used, symbol_of(target_forms, wide(token.key), source_stem, model), position, contexts
            )


def count_ngrams(index: Index, numbers: Array, at_once: int) -> None:
    table, contexts = index.ngrams, np.zeros(ORDER + 1, np.int64)
    arrays = index.source.filled, index.target.filled, index.source_words.forms, index.target_words.forms
    stride, gained = len(numbers) // ENOUGH_FOR_CLASSES + 1, 0
    for start in range(0, len(numbers), at_once):
        used, foreseen = int(table.used[0]), gained * (len(numbers) - start) // at_once
        for model in range(MODELS):
            examples = index.examples.filled.take(numbers[start : start + at_once : 1 if model == WORDS else stride])
            table.reserve(ORDER * (int(examples["target_length"].sum()) + 2 * len(examples)), foreseen)
            _count(table.entries, table.used, model, examples, *arrays, contexts)
        gained = int(table.used[0]) - used


def new_states(count: int) -> Array:
    """Room for that many states of all the models."""
    return np.zeros((count, MODELS, ORDER), np.int64)


def new_memo() -> Array:
    """Recent answers, which fit the processor's cache as the table does not. Zero it when the table changes."""
    return np.zeros(_MEMO_SLOTS, _ANSWER)


@step
def forget(ngrams: Array, states: Array) -> None:
    """Set every model's state to the empty context."""
    for model in range(MODELS):
        states[model, 0] = slot_of(ngrams, root_of(model))
        for order in range(1, ORDER):
            states[model, order] = UNSEEN_CONTEXT


@step
def longest_context(state: Array) -> int:
    """The slot that stands for a whole state, since the shorter contexts are its suffixes."""
    for order in range(ORDER - 1, 0, -1):
        if state[order] != UNSEEN_CONTEXT:
            return state[order]  # type: ignore[no-any-return]
    return state[0]  # type: ignore[no-any-return]


@step
def advance(ngrams: Array, memo: Array, state: Array, symbol: int) -> float:
    """The log probability of a symbol after one model's state, which moves on."""
    key = mix(longest_context(state), symbol)
    answer = memo[key >> 20 & (_MEMO_SLOTS - 1)]
    if answer.key != key:
        answer.key, answer.score = key, _look_up(ngrams, state, symbol)
        answer.first, answer.second, answer.third = state[1], state[2], state[3]
    state[1], state[2], state[3] = answer.first, answer.second, answer.third
    return float(answer.score)


@step
def _look_up(ngrams: Array, state: Array, symbol: int) -> float:
    probability = UNSEEN
    context_slot, found = state[0], True
    for order in range(1, ORDER + 1):
        slot = UNSEEN_CONTEXT
        if context_slot != UNSEEN_CONTEXT:
            context, count = ngrams[context_slot], 0.0
            if found:  # a longer n-gram cannot be there if a shorter one is not
                slot = slot_of(ngrams, mix(context.key, symbol))
                found = ngrams[slot].key != 0
                count = ngrams[slot].continuations
            if context.total > 0:
                probability = (count - discount(count) + context.set_aside * probability) / context.total
        if order < ORDER:
            context_slot = state[order]
            state[order] = slot if found else UNSEEN_CONTEXT
    return math.log(probability)


@step
def is_seen_pair(ngrams: Array, first: int, second: int) -> bool:
    """`has_pair`, for a kernel."""
    return ngrams[slot_of(ngrams, mix(mix(root_of(WORDS), first), second))].count > 0  # type: ignore[no-any-return]


@quick_kernel
def _ngram_counts(ngrams: Array, keys: Array, out: Array) -> None:
    for start in range(len(keys)):
        key = root_of(WORDS)
        for end in range(start, min(start + len(out), len(keys))):
            key = mix(key, keys[end])
            out[end - start, end] = ngrams[slot_of(ngrams, key)].count


def ngram_counts(view: IndexView, keys: Array) -> Array:
    """How often the targets have the one, two and three tokens that end at each of a sentence's and after it."""
    counts = np.zeros((3, len(keys) + 3), np.float32)
    _ngram_counts(view.arrays.ngrams, np.concatenate([[EDGE], keys, [EDGE]]), counts)
    return counts[:, 1:]


def has_pair(view: IndexView, first: int, second: int) -> bool:
    """Whether the targets have two keys side by side."""
    return bool(ngram_counts(view, np.array([first, second]))[1, 1])

"""Interpolated Kneser-Ney models of the targets: over words, over their endings and over their induced classes.

The discounts are fixed, so a sentence can be added at any time with the result that a rebuild would give. In the
table, an n-gram's `a` is its count and `b` its Kneser-Ney count; as a context, `c` is the total of what follows
it and `d` the part of that total which is set aside for the shorter context.
"""

import math

from ebmt_cat.kernels import Array, kernel, mix, step, wide
from ebmt_cat.learn.index.layouts import no_records, record
from ebmt_cat.learn.index.table import claim, slot_of

ORDER = 4
MODELS = 4
WORDS, ENDINGS, CLUSTERS, PAIRS = range(MODELS)
# Typical estimates for n-grams seen once, twice and more often.
ONCE, TWICE, OFTEN = 0.8, 1.2, 1.5
# What an unseen token gets of the mass set aside for the empty context.
UNSEEN = 1e-4
MEMO = 1 << 14


@step
def discount(count: float) -> float:
    return 0.0 if count == 0 else ONCE if count == 1 else TWICE if count == 2 else OFTEN


@step
def symbol_of(forms: Array, key: int, source: Array, link: int, model: int) -> int:
    """What a model sees of a target token."""
    if model == PAIRS:
        return wide(forms[key].stem) << 31 | (source[link].stem if link >= 0 else 0)
    if model == WORDS:
        return wide(key)
    return wide(forms[key].ending if model == ENDINGS else forms[key].cluster)


@step
def root_of(model: int) -> int:
    """The key of the empty context."""
    return mix(model + 1, 0)


@kernel
def count_ngrams(
    entries: Array,
    used: Array,
    tokens: Array,
    forms: Array,
    source: Array,
    source_forms: Array,
    examples: Array,
    chosen: Array,
    model: int,
    slots: Array,
) -> None:
    """Add the chosen examples' targets, each between two edges. `slots` is scratch space for two rows."""
    before, now = slots[0], slots[1]
    before[0] = now[0] = claim(entries, used, root_of(model))
    for number in chosen:
        start = examples[number].target - 1
        for position in range(examples[number].target_length + 2 if examples[number].target_length else 0):
            token = tokens[start + position]
            link = wide(source[examples[number].source + token.link - 1].word) if token.link and not token.twin else -1
            symbol = symbol_of(forms, token.key, source_forms, link, model)
            longest = min(position + 1, ORDER)
            new_longer = True
            for order in range(longest, 0, -1):
                context = entries[before[order - 1]]
                now[order] = claim(entries, used, mix(context.key, symbol))
                entry = entries[now[order]]
                if position:
                    if new_longer:
                        context.c += 1
                        context.d += discount(entry.b + 1) - discount(entry.b)
                        entry.b += 1
                    new_longer = entry.a == 0
                    entry.a += 1
            for order in range(1, longest + 1):
                before[order] = now[order]


def new_memo() -> Array:
    """Recent answers, which fit the processor's cache as the table does not. Zero it when the table changes."""
    return no_records(record(key="i8", score="f4", first="i4", second="i4", third="i4"), MEMO)


@step
def advance(entries: Array, memo: Array, states: Array, row: int, model: int, symbol: int) -> float:
    """The log probability of a symbol. `states[row, model]` holds the slots of the contexts, and moves on."""
    state = states[row, model]
    longest = state[3] if state[3] >= 0 else state[2] if state[2] >= 0 else state[1] if state[1] >= 0 else state[0]
    key = mix(longest, symbol)
    known = memo[key >> 20 & (MEMO - 1)]
    if known.key != key:
        known.key, known.score = key, _look_up(entries, states, row, model, symbol)
        known.first, known.second, known.third = state[1], state[2], state[3]
    state[1], state[2], state[3] = known.first, known.second, known.third
    return float(known.score)


@step
def _look_up(entries: Array, states: Array, row: int, model: int, symbol: int) -> float:
    probability = UNSEEN
    context = states[row, model, 0]
    found = True
    for order in range(1, ORDER + 1):
        slot = -1
        if context >= 0:
            count = 0.0
            if found:
                slot = slot_of(entries, mix(entries[context].key, symbol))
                found = entries[slot].key != 0
                count = entries[slot].b
            if entries[context].c > 0:
                probability = (count - discount(count) + entries[context].d * probability) / entries[context].c
        if order < ORDER:
            context = states[row, model, order]
            states[row, model, order] = slot if found else -1
    return math.log(probability)


@step
def forget(entries: Array, states: Array, row: int) -> None:
    """Set a state to the empty context."""
    for model in range(MODELS):
        states[row, model, 0] = slot_of(entries, root_of(model))
        for order in range(1, ORDER):
            states[row, model, order] = -1

"""What an example's links say about its tokens: twins, strongest links, chunks and adaptability."""

from ebmt_cat.kernels import Array, kernel, step, wide
from ebmt_cat.learn import chunks
from ebmt_cat.learn.chunks import SOURCE, TARGET, Chunking
from ebmt_cat.learn.index.layouts import MEMBER, PLACEABLE, STRAY
from ebmt_cat.learn.index.vocabulary import DECIMAL, RESTYLED

# A token's strongest link counts from here, out of 255.
LINKED = 64


@step
def _find_twins(source: Array, n: int, target: Array, m: int, tokens: Array, taken: Array) -> None:
    """Pair placeables of the same value: those that are linked first, then the rest in order."""
    for i in range(n):
        taken[i] = 0
    for any_place in range(2):
        for j in range(m):
            for i in range(n if target[j].kind >= MEMBER and not tokens[j].twin else 0):
                same = source[i].kind == target[j].kind and source[i].identity == target[j].identity
                if same and not taken[i] and (any_place or tokens[j].link == i + 1):
                    taken[i] = 1
                    tokens[j].twin = tokens[j].link = i + 1
                    tokens[j].key = target[j].key
                    if target[j].key == DECIMAL and source[i].stem != target[j].stem:
                        tokens[j].key = RESTYLED
                    break
            if any_place and target[j].kind == PLACEABLE and not tokens[j].twin:
                tokens[j].shape |= STRAY


@kernel
def annotate(
    examples: Array,
    source: Array,
    target: Array,
    links: Array,
    source_forms: Array,
    target_forms: Array,
    follow: Array,
    words: Array,
    chunking: Chunking,
) -> None:
    """Complete the records of new examples and of their tokens. `words` is scratch space for two sentences."""
    for example in examples:
        n, m = wide(example.source_length), wide(example.target_length)
        if n == 0:
            continue
        tokens = target[example.target :]
        for i in range(n):
            words[SOURCE, i] = source_forms[source[example.source + i].word]
        for j in range(m):
            words[TARGET, j] = target_forms[tokens[j].form]
        own = links[example.links : example.links + example.link_count]
        example.structure = chunks.link(words[SOURCE], n, words[TARGET], m, own, follow, chunking)
        for row in range(len(own)):
            if own[row, 2] >= LINKED and own[row, 2] == chunking.strength[TARGET, own[row, 1]]:
                tokens[own[row, 1]].link = own[row, 0] + 1
        for i in range(n):
            source[example.source + i].chunk = chunking.chunk[SOURCE, i]
            source[example.source + i].adaptability = chunking.adaptability[SOURCE, chunking.chunk[SOURCE, i]]
            source[example.source + i].group = chunking.group[SOURCE, chunking.chunk[SOURCE, i]] + 1
        for j in range(m):
            tokens[j].group = chunking.group[TARGET, chunking.chunk[TARGET, j]] + 1
        _find_twins(words[SOURCE], n, words[TARGET], m, tokens, chunking.size[SOURCE])

"""Examples with the same source, or the same structure, form a chain from the newest to the oldest."""

from collections.abc import Iterator

from ebmt_cat.arrays import Array
from ebmt_cat.kernels import kernel, mix, quick_kernel, step, wide
from ebmt_cat.learn.index.contents import Index
from ebmt_cat.learn.index.example_text import source_hash
from ebmt_cat.learn.index.table import claim, slot_of
from ebmt_cat.learn.index.view import IndexView

SAME_TEXT, SAME_STRUCTURE = _KINDS = range(1, 3)


@step
def _key(kind: int, value: int) -> int:
    return mix(mix(kind, 0), value)


@step
def _prepend(chains: Array, used: Array, kind: int, value: int, number: int) -> int:
    """Make an example the start of its chain, and return the one that was, or -1."""
    chain = chains[claim(chains, used, _key(kind, value))]
    previous = wide(chain.newest) - 1
    chain.newest = number + 1
    return previous


@kernel
def _chain(chains: Array, used: Array, examples: Array, numbers: Array) -> None:
    for number in numbers:
        example = examples[number]
        example.same_text = _prepend(chains, used, SAME_TEXT, example.text_hash, number)
        example.same_structure = _prepend(chains, used, SAME_STRUCTURE, wide(example.structure), number)


def chain_examples(index: Index, numbers: Array) -> None:
    index.chains.reserve(len(_KINDS) * len(numbers))
    _chain(index.chains.entries, index.chains.used, index.examples.filled, numbers)


@quick_kernel
def newest_with(chains: Array, kind: int, value: int) -> int:
    """The start of the chain of examples with this text or structure, or -1."""
    return wide(chains[slot_of(chains, _key(kind, value))].newest) - 1


def with_source_hash(view: IndexView, text: str) -> Iterator[int]:
    """The numbers of the examples whose source hashes as this text does, the newest first."""
    number = newest_with(view.chains, SAME_TEXT, source_hash(text))
    while number >= 0:
        yield number
        number = int(view.examples["same_text"][number])

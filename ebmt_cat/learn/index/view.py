"""An index for reading. A view serves one state of it: after examples are added, take a new one."""

from bisect import bisect_left
from typing import NamedTuple

from ebmt_cat.arrays import Array, read_only
from ebmt_cat.learn.index.contents import Index
from ebmt_cat.learn.index.example_text import deserialised, origin_in
from ebmt_cat.model import Example
from ebmt_cat.text.facts.style import Style
from ebmt_cat.text.markers import markers_follow
from ebmt_cat.text.tokens import folded

# The ratio of the languages' lengths starts from this many tokens on each side, so that it is 1 in an empty memory.
_PRIOR_TOKENS = 20


class IndexArrays(NamedTuple):
    """What the kernels of a search read."""

    examples: Array
    source: Array
    target: Array
    links: Array
    target_forms: Array
    suffixes: Array
    recent_suffixes: Array
    lexicon: Array
    ngrams: Array
    context_weights: Array


class ExampleTokens(NamedTuple):
    source: Array
    target: Array
    links: Array


class IndexView:
    def __init__(self, index: Index) -> None:
        self.languages = index.languages
        self.statistics = index.statistics
        self.style = Style(index.languages, index.statistics.habits)
        self.source_words = index.source_words.frozen()
        self.target_words = index.target_words.frozen()
        self.arrays = IndexArrays(
            examples=read_only(index.examples.filled),
            source=read_only(index.source.filled),
            target=read_only(index.target.filled),
            links=read_only(index.links.filled),
            target_forms=self.target_words.forms,
            suffixes=read_only(index.suffixes),
            recent_suffixes=read_only(index.recent_suffixes),
            lexicon=read_only(index.lexicon.entries),
            ngrams=read_only(index.ngrams.entries),
            context_weights=read_only(index.context_weights),
        )
        self.examples = self.arrays.examples
        self.spacing = read_only(index.spacing.entries)
        self.chains = read_only(index.chains.entries)
        self.order_weights = read_only(index.order_weights)
        self.edge_weights = read_only(index.edge_weights)
        self.context_vectors, self.form_vectors = read_only(index.context_vectors), read_only(index.form_vectors)
        self.determiners = index.determiners
        self.jumps = read_only(index.jumps)
        self.source_markers_follow = markers_follow(index.languages.source)
        # Target tokens for each source token. The edges do not count.
        source_tokens, target_tokens = index.source.size - len(index), index.target.size - len(index)
        self.length_ratio = (target_tokens + _PRIOR_TOKENS) / (source_tokens + _PRIOR_TOKENS)
        self._texts = read_only(index.texts.filled)
        # Some fields of the examples, which are read at once much quicker than one by one.
        self._headings = self.examples[["text", "text_size", "id", "reviewed", "feedback"]]
        self._extents = self.examples[["source", "source_length", "target", "target_length", "links", "link_count"]]
        self._member_targets = {folded(member.source): member.target for member in index.classes}

    def __len__(self) -> int:
        return len(self.examples)

    def number_of(self, example_id: int) -> int:
        """An example's place in the index. Raises KeyError if it has none."""
        ids = self.examples["id"]
        number = bisect_left(ids, example_id)
        if number == len(ids) or ids[number] != example_id:
            raise KeyError(example_id)
        return number

    def id_of(self, number: int) -> int:
        return int(self.examples["id"][number])

    def example(self, number: int) -> Example:
        start, size, id_, reviewed, feedback = self._headings.item(number)
        return deserialised(self._texts[start : start + size].tobytes(), id_, bool(reviewed), feedback)

    def origin_of(self, number: int) -> str:
        start, size, *_ = self._headings.item(number)
        return origin_in(self._texts[start : start + size].tobytes())

    def tokens(self, number: int) -> ExampleTokens:
        source, source_length, target, target_length, links, link_count = self._extents.item(number)
        return ExampleTokens(
            self.arrays.source[source : source + source_length],
            self.arrays.target[target : target + target_length],
            self.arrays.links[links : links + link_count],
        )

    def member_target(self, text: str) -> str:
        """The translation of a word in one of the user's classes."""
        return self._member_targets[folded(text)]

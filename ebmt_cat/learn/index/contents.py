"""Everything that is learned from a memory, in arrays that can be added to."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from ebmt_cat.align.words.aligner import Alignment
from ebmt_cat.align.words.hmm import MAX_WORDS, first_jumps
from ebmt_cat.kernels import Array, in_threads, offsets_of
from ebmt_cat.learn import context, counts, encoding, language_model
from ebmt_cat.learn.annotation import annotate
from ebmt_cat.learn.casing import count_capitals, true_case
from ebmt_cat.learn.chunks import new_chunking
from ebmt_cat.learn.encoding import Batch, Text
from ebmt_cat.learn.index import layouts
from ebmt_cat.learn.index.growing import Growing
from ebmt_cat.learn.index.suffixes import sorted_suffixes
from ebmt_cat.learn.index.table import Table
from ebmt_cat.learn.index.vocabulary import RESTYLED, Vocabulary
from ebmt_cat.learn.order import WEIGHTS
from ebmt_cat.model import ClassMember, Example, LanguagePair
from ebmt_cat.text.markers import markers_follow, markers_for
from ebmt_cat.text.tokens import folded

# What a pair that aligns as badly as can be still weighs.
LEAST_WEIGHT = 0.15
# A much-used example shares the blame for many edits, so feedback counts no further than this.
WORST_FEEDBACK = 9
# Endings and classes are few, so their models gain nothing from more examples than this.
ENOUGH_FOR_CLASSES = 60_000
_COUNTED_AT_ONCE = 2_000


@dataclass
class Facts:
    """The few things learned that are not arrays."""

    learned: int = 0  # the examples that the models were trained on
    typical_evidence: float = 0.0  # the median, over the pairs, of the aligner's evidence
    # By the `casing.opening` of a source: how many targets start without a capital, and how many with one.
    capitals: list[int] = field(default_factory=lambda: [0] * 16)
    separators: dict[str, int] = field(default_factory=dict)  # a source's separator of digits and its target's
    calibration: list[float] = field(default_factory=list)


class Index:
    def __init__(self, languages: LanguagePair, classes: Sequence[ClassMember]) -> None:
        self.languages = languages
        self.classes = tuple(classes)
        self._member_targets = {folded(member.source): member.target for member in classes}
        members = [(folded(m.source), folded(m.target), (m.name, folded(m.source))) for m in classes]
        self.source_words = Vocabulary(markers_for(languages.source), {word: of for word, _, of in members})
        self.target_words = Vocabulary(markers_for(languages.target), {word: of for _, word, of in members})
        self.markers_follow = np.array([markers_follow(language) for language in languages])
        self.examples = Growing(layouts.no_records(layouts.EXAMPLE))
        self.texts = Growing(np.zeros(0, np.uint8))
        self.source = Growing(layouts.no_records(layouts.SOURCE_TOKEN, 1), 1)
        self.target = Growing(layouts.no_records(layouts.TARGET_TOKEN, 1), 1)
        self.links = Growing(np.zeros((0, 3), np.uint8))
        self.counts = Table()
        self.ngrams = Table()
        # The positions that were there when the memory was learned, and those added since.
        self.suffixes = np.zeros(0, np.int32)
        self.recent = np.zeros(0, np.int32)
        self.source_stems = self.target_stems = np.zeros((2, 0), np.int32)
        self.order = np.zeros((WEIGHTS, 1), np.float32)
        self.context = np.zeros(context.WEIGHTS, np.float32)
        self.jumps = first_jumps(1)[:, 0]
        self.facts = Facts()

    def __len__(self) -> int:
        return self.examples.size

    def example(self, number: int) -> Example:
        row = self.examples.room[number]
        start = row["text"]
        return encoding.deserialised(self.texts.room[start : start + row["text_size"]].tobytes(), row)

    def member_target(self, text: str) -> str:
        """The translation of a word in one of the user's classes."""
        return self._member_targets[folded(text)]

    def tokens(self, number: int) -> tuple[Array, Array, Array]:
        """An example's source tokens, target tokens and links."""
        row = self.examples.room[number]
        source, target, links = int(row["source"]), int(row["target"]), int(row["links"])
        return (
            self.source.room[source : source + int(row["source_length"])],
            self.target.room[target : target + int(row["target_length"])],
            self.links.room[links : links + int(row["link_count"])],
        )

    @property
    def length_ratio(self) -> float:
        """Target tokens for each source token."""
        return (self.target.size - len(self) + 20) / (self.source.size - len(self) + 20)

    def append(self, batch: Batch, alignment: Alignment, quality: Array) -> Array:
        """Store aligned examples and return their numbers. They stay hidden until they are counted."""
        numbers = np.arange(len(self), len(self) + len(batch.examples))
        rows = self.examples.grow(len(numbers))
        rows[:] = batch.examples
        rows["text"] += self.texts.size
        rows["links"] = self.links.size + alignment.starts[:-1]
        rows["link_count"] = np.diff(alignment.starts)
        rows["quality"] = quality
        rows["corrected"][list(batch.corrections)] = 1
        self.texts.grow(len(batch.texts))[:] = np.frombuffer(batch.texts, np.uint8)
        self.links.grow(len(alignment.links))[:] = alignment.links

        rows["source"], places = _lay_out(self.source, batch.source)
        for name in ("key", "word"):
            self.source.room[name][places] = self.source_words.forms.room[name][batch.source.forms]
        self.source.room["owner"][places] = np.repeat(numbers.astype(np.int32), rows["source_length"])
        rows["target"], places = _lay_out(self.target, batch.target)
        self.target.room["form"][places] = self.target.room["key"][places] = true_case(batch.target, self.target_words)
        self.target.room["shape"][rows["target"]] |= layouts.FIRST
        self.facts.capitals = (
            self.facts.capitals + count_capitals(batch, self.source_words, self.target_words)
        ).tolist()
        self.target.room["gap"][places] = batch.target.gaps

        forms = self.source_words.forms.room, self.target_words.forms.room
        scratch = np.zeros((2, MAX_WORDS), layouts.FORM), new_chunking()
        annotate(rows, self.source.room, self.target.room, self.links.room, *forms, self.markers_follow, *scratch)
        self._note_separators(rows, places[self.target.room["key"][places] == RESTYLED])
        return numbers

    def count(self, numbers: Array, jobs: int | None = 1, *beside: Callable[[], None]) -> None:
        """Add stored examples to the lexicon and the language models, while other tasks run beside them."""
        self.weigh(numbers)
        tasks: list[Callable[[], None]] = [
            lambda: self._count_ngrams(numbers),
            *beside,
            lambda: self._count_words(numbers),
        ]
        list(in_threads(lambda task: task(), tasks, jobs))
        rows = self.examples.room
        older = rows["same_text"][numbers[rows["reviewed"][numbers] > 0]]
        while len(older := older[(older >= 0) & (rows["superseded"][older] == 0)]):
            rows["superseded"][older] = 1
            self.weigh(older)
            older = rows["same_text"][older]

    def weigh(self, numbers: Array) -> None:
        """An example is believed if it aligns well or was reviewed, and less as its feedback falls."""
        rows = self.examples.room
        quality = np.maximum(rows["quality"][numbers], rows["reviewed"][numbers])
        belief = LEAST_WEIGHT + (1 - LEAST_WEIGHT) * quality * (1 - rows["superseded"][numbers])
        rows["weight"][numbers] = belief / np.sqrt(np.clip(-rows["feedback"][numbers], 1, WORST_FEEDBACK))

    def sort_all(self) -> None:
        self.suffixes = sorted_suffixes(self.source.filled, 0)

    def sort_recent(self) -> None:
        self.recent = sorted_suffixes(self.source.filled, len(self.suffixes) + self.facts.learned)

    def _count_words(self, numbers: Array) -> None:
        rows, table = self.examples.room, self.counts
        arrays = self.source.room, self.target.room, self.links.room
        forms = self.source_words.forms.room, self.target_words.forms.room
        for start in range(0, len(numbers), _COUNTED_AT_ONCE):
            some = numbers[start : start + _COUNTED_AT_ONCE]
            table.reserve(
                int(4 * rows["link_count"][some].sum() + 4 * rows["target_length"][some].sum()) + 2 * len(some)
            )
            counts.count_examples(table.entries, table.used, rows, some, *arrays, *forms)

    def _count_ngrams(self, numbers: Array) -> None:
        rows, table = self.examples.room, self.ngrams
        slots = np.zeros((2, language_model.ORDER + 1), np.int64)
        for model in range(language_model.MODELS):
            every = 1 if model == language_model.WORDS else len(numbers) // ENOUGH_FOR_CLASSES + 1
            chosen = numbers[::every].copy()
            for start in range(0, len(chosen), _COUNTED_AT_ONCE):
                some = chosen[start : start + _COUNTED_AT_ONCE]
                table.reserve(language_model.ORDER * (int(rows["target_length"][some].sum()) + 2 * len(some)))
                arrays = (
                    self.target.room,
                    self.target_words.forms.room,
                    self.source.room,
                    self.source_words.forms.room,
                    rows,
                )
                language_model.count_ngrams(table.entries, table.used, *arrays, some, model, slots)

    def _note_separators(self, rows: Array, restyled: Array) -> None:
        seen = Counter(self.facts.separators)
        for place in restyled[:1000].tolist():
            row, token = rows[rows["target"].searchsorted(place, "right") - 1], self.target.room[place]
            source = self.source_words.texts[self.source.room["word"][row["source"] + token["twin"] - 1]]
            target = self.target_words.texts[token["form"]]
            if len(source) == len(target):
                seen.update(one + other for one, other in zip(source, target, strict=True) if one != other)
        self.facts.separators = dict(seen)


def _lay_out(tokens: Growing, text: Text) -> tuple[Array, Array]:
    """Add room for sentences with an edge after each; return where each starts and where each token goes."""
    lengths = np.diff(text.starts)
    starts = tokens.size + offsets_of(lengths + 1)[:-1]
    places = np.repeat((starts - text.starts[:-1]).astype(np.int32), lengths)
    places += np.arange(len(places), dtype=np.int32)
    tokens.grow(len(places) + len(lengths))
    tokens.room["shape"][places] = text.shapes
    return starts, places

"""The templates of one example for one input.

They run from Gaijin's keyhole edit of just the words that differ, through one that takes their neighbours too, to
the graft of whole chunks. The search fills the slots, and may re-inflect or drop the kept words beside them.
"""

from collections.abc import Callable, Iterator, Mapping

from ebmt_cat.arrays import Array
from ebmt_cat.learn.index import layouts
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.text.tokens import PAIRED_MARKS
from ebmt_cat.translate.lattice.arcs import NONE, Arc, ArcWord
from ebmt_cat.translate.lattice.comparison import Comparison
from ebmt_cat.translate.lattice.features import Feature
from ebmt_cat.translate.lattice.templates import Difference, Slot, Step, Template

# Kept words this near a slot may change their form.
NEIGHBOURHOOD = 2
# Words whose source has gone may stay, if neither they nor what replaces their source are more than this many.
LONGEST_RETAINED = 4
# What replaces a repeated name has at most so many words, which is as many arcs as a search allows for a target word.
LONGEST_REPEATED = 2
# A template keeps at least this share of its example's source.
LEAST_KEPT = 0.2
# A slot replaces the largest run of its words, in which a content word counts as this many markers.
CONTENT_WORTH = 3
# A slot is tried in up to so many other gaps.
MOST_GAPS = 4

# The other forms of a target form.
OtherForms = Callable[[int], list[int]]


class Repairer(Comparison):
    def __init__(
        self,
        view: IndexView,
        number: int,
        keys: list[int],
        forms: Array,
        other_forms: OtherForms,
        banned: frozenset[int],
    ) -> None:
        super().__init__(view, number, keys, forms, banned)
        self.other_forms = other_forms
        self.must_go = self.unwanted | self.stale | self.keywords
        self._alternatives: dict[int, list[Arc]] = {}  # see `_choices`

    def templates(self, forced: frozenset[int]) -> Iterator[Template]:
        """`forced` are the input positions that a check has found lacking. A marker stays by its neighbours."""
        edges = {k for item in self.edits for k in (item.first - 1, item.last) if 0 <= k < len(self.same)}
        chunks = {self.chunks[k] for k in self.changed or edges}
        tried: list[set[int]] = []
        for wider in (set(), edges, {k for k, chunk in enumerate(self.chunks) if chunk in chunks}):
            removed = self.closed(self.changed | wider)
            if removed not in tried and len(removed) <= (1 - LEAST_KEPT) * len(self.same):
                tried.append(removed)
                yield self._template(removed, self.differences(removed))
        if tried:
            differences = self.differences(tried[0])
            echoes = self.echoes(differences) if len(differences) > 1 else []
            needed = [item for item in differences if item not in echoes and not self.is_trivial_addition(item)]
            if len(needed) < len(differences):
                template = self._template(tried[0], needed)
                template.features[Feature.TRIVIAL] = len(differences) - len(needed)
                yield template
            if movable := frozenset(i for i in forced if not self.forms["marker"][i]):
                yield from self._with_moved_slots(tried[0], differences, movable)

    def _with_moved_slots(
        self, removed: set[int], differences: list[Difference], forced: frozenset[int]
    ) -> Iterator[Template]:
        """A search may have left a word out because its slot is in the wrong place.

        The links show no sure one for a slot that adds words, or whose old words are none or scattered.
        """
        for difference, runs in zip(differences, self.runs(differences), strict=True):
            start, end, first, last = difference
            if forced.isdisjoint(range(start, end)) or (len(runs) == 1 and end - start <= last - first):
                continue
            main = max(runs, key=self._bulk, default=[])
            usual = [*main, main[-1] + 1] if main else [self.place(first, last)]
            gaps = dict.fromkeys([*(run[0] for run in runs), *self.gaps_beside(first, last)])
            for gap in [gap for gap in gaps if gap not in usual][:MOST_GAPS]:
                template = self._template(removed, differences, {difference: gap})
                template.features[Feature.MOVED] = 1
                yield template

    def untouched(self) -> Template | None:
        """The example as it stands, but for its facts. They must be the input's."""
        carried = sorted(word.twin for word, twin in zip(self.words, self.twins, strict=True) if twin != NONE)
        differences = self.edits
        if not differences or carried != [i for i, is_fact in enumerate(self.is_fact) if is_fact]:
            return None
        if self.unwanted:
            return None
        ignored = sum(max(end - start, last - first) for start, end, first, last in differences)
        features = {
            Feature.UNTOUCHED: 1.0,
            Feature.UNREPAIRED: ignored,
            Feature.TEMPLATE_SOURCE: len(self.same) - len(self.changed),
        }
        return Template(
            self.number,
            [[self._arc(self.words)]],
            differences,
            differences,
            self.same,
            self.adaptability(differences),
            features,
        )

    def _bulk(self, run: list[int]) -> int:
        return sum(1 if self.markers[j] else CONTENT_WORTH for j in run)

    def _may_stay(self, run: list[int]) -> bool:
        """Whether words whose source has gone are worth a second look: the link may be wrong, or the change empty."""
        return 0 < len(run) <= LONGEST_RETAINED and all(
            self.kinds[j] < layouts.MEMBER and j not in self.must_go and self.twins[j] == NONE for j in run
        )

    def _arc(self, words: list[ArcWord], kind: Feature = Feature.KEPT) -> Arc:
        return Arc(0, 0, words, kind, self.number)

    def _template(
        self, removed: set[int], differences: list[Difference], moved: Mapping[Difference, int] = {}
    ) -> Template:
        """`moved` has the gap of a slot that is not where the links would have it."""
        adaptability = self.adaptability(differences)
        features = dict.fromkeys((Feature.SLOTS, Feature.UNPLACED, Feature.SCATTERED, Feature.TRIVIAL), 0.0)
        features |= {
            Feature.TEMPLATE: 1,
            Feature.TEMPLATE_SOURCE: len(self.same) - len(removed),
            Feature.ADAPTABILITY: adaptability,
        }
        template = Template(self.number, [], differences, self.edits, self.same, adaptability, features)
        inserted: dict[int, list[Step]] = {}
        gone = set(self.unwanted)
        for difference, runs in zip(differences, self.runs(differences), strict=True):
            start, end, first, last = difference
            gone.update(j for run in runs for j in run)
            main = max(runs, key=self._bulk, default=[]) if end > start else []
            is_name_swap = last - first == 1 and end - start <= LONGEST_REPEATED and not any(self.is_fact[start:end])
            repeats = self.repeats(main, first) if is_name_swap else []
            if end > start:
                place = main[0] if main else self.place(first, last)
                slot = Slot(start, end, self.offset + place, self.offset + place + len(main))
                for gap in (moved.get(difference, place), *repeats):
                    inserted.setdefault(gap, []).append(slot)
                gone.update(repeats)
                features[Feature.SLOTS] += 1
                features[Feature.UNPLACED] += not main
                features[Feature.SCATTERED] += sum(map(len, runs)) - len(main)
            if self._may_stay(main) and end - start <= LONGEST_RETAINED and not any(self.is_fact[start:end]):
                links = (start + at * (end - start) // len(main) for at in range(len(main)))
                words = tuple(
                    self.words[j]._replace(gap=NONE, twin=NONE, link=link) for j, link in zip(main, links, strict=True)
                )
                template.retained.append(Arc(start, end, words, Feature.RETAINED, self.number))
            for run in runs:
                if run is not main and self._may_stay(run) and set(run).isdisjoint(repeats):
                    old = [self.words[j]._replace(gap=NONE) for j in run]
                    inserted.setdefault(run[0], []).append([self._arc([]), self._arc(old, Feature.RETAINED)])
        template.steps = self._steps(gone, inserted)
        return template

    def _steps(self, gone: set[int], inserted: dict[int, list[Step]]) -> list[Step]:
        """The kept words in runs, between what is inserted; a word that may change is a step of its own."""
        cuts = {j + side for j in gone for side in (0, 1)} | inserted.keys()
        near = {j for cut in cuts for j in range(cut - NEIGHBOURHOOD, cut + NEIGHBOURHOOD)}
        steps: list[Step] = []
        run: list[ArcWord] | None = None
        for j, word in enumerate(self.words):
            if j in cuts:
                steps += inserted.get(j, ())
                run = None
            if j in gone:
                continue
            kept = word._replace(gap=NONE) if j in cuts or not j else word
            if j in near and j not in self._alternatives:
                self._alternatives[j] = self._choices(j)
            if j in near and (choices := self._alternatives[j]):
                steps.append([self._arc([kept]), *choices])
                run = None
            elif run is None:
                run = [kept]  # the words that follow are added to this arc
                steps.append([self._arc(run)])
            else:
                run.append(kept)
        return steps + inserted.get(len(self.words), [])

    def _choices(self, j: int) -> list[Arc]:
        """What else a kept word beside a slot may become: another of its forms or, if it has no link, nothing."""
        word = self.words[j]
        forms = self.other_forms(word.form) if word.twin == NONE else []
        if self.banned:
            forms = [form for form in forms if self.view.target_words.forms["word"][form] not in self.banned]
        choices = [
            self._arc([ArcWord(form, form, NONE, word.shape, NONE, word.link)], Feature.INFLECTED) for form in forms
        ]
        # The brackets or quotes that a translator put around one word suit the next as well.
        is_spare = word.link == NONE and self.view.target_words.texts[word.form] not in PAIRED_MARKS
        return [self._arc([], Feature.DROPPED), *choices] if is_spare and self.may_go(j) else choices

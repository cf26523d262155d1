"""Templates: an example's target, with slots where its source differs from the input.

Each example gives up to three, from Gaijin's keyhole edit of just the words that differ, through one that takes
their neighbours too, to the graft of whole chunks. The search fills the slots, and may re-inflect or drop the
kept words beside them.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from rapidfuzz.distance import Indel

from ebmt_cat.kernels import Array
from ebmt_cat.learn import records
from ebmt_cat.learn.index import Index
from ebmt_cat.translate.features import F
from ebmt_cat.translate.lattice import NONE, Arc, Word

# Out of 255: weaker links are ignored, and a target word held this firmly by both sides cannot be split.
WEAK, FIRM = 50, 110
# Kept words this near a slot may change their form.
NEIGHBOURHOOD = 2
LONGEST_RETAINED = 4

# The differing spans: of the input, then of the example's source.
Difference = tuple[int, int, int, int]


@dataclass(frozen=True, slots=True)
class Slot:
    start: int  # the span of the input that fills it
    end: int
    replaced: int = 0  # the memory's target tokens that it stands in for
    replaced_end: int = 0


@dataclass(slots=True)
class Template:
    example: int
    steps: list[Slot | list[Arc]]  # a list holds the choices for some kept words
    differences: list[Difference]
    adaptability: int
    features: dict[F, float] = field(default_factory=dict)
    retained: list[Arc] = field(default_factory=list)  # arcs that fill a slot with the words that were there
    leftovers: list[int] = field(default_factory=list)  # source positions of the example whose translation may remain


class Repairer:
    """One example, compared with one input."""

    def __init__(self, index: Index, number: int, keys: list[int], forms: Array) -> None:
        """A key that no token has, such as -1, forces a slot."""
        self.index, self.number, self.n = index, number, len(keys)
        source, target, links = index.tokens(number)
        self.source, self.target = source.tolist(), target.tolist()
        self.links = [link for link in links.tolist() if link[2] >= WEAK]
        self.first = int(index.examples.room["target"][number])
        target_forms = index.target_words.forms.room.take(target["form"])
        self.kinds, self.markers = target_forms["kind"].tolist(), target_forms["marker"].tolist()
        words, self.placeable = forms["word"].tolist(), (forms["kind"] >= records.MEMBER).tolist()
        twins = {token[4] - 1 for token in self.target}
        # Which input position each source token of the example is, or NONE.
        self.same = [NONE] * len(self.source)
        for block in Indel.opcodes(keys, [token[0] for token in self.source]).as_matching_blocks():
            for i, k in zip(range(block.a, block.a + block.size), range(block.b, block.b + block.size), strict=True):
                is_class = self.source[k][0] != self.source[k][1]
                if k in twins or not is_class or (self.source[k][1] == words[i] and self._is_spelled_out(k)):
                    self.same[k] = i

    def _is_spelled_out(self, position: int) -> bool:
        """Whether a placeable without a twin may stay so: a number may be a word in the target."""
        return bool(self.index.source_words.forms.room["kind"][self.source[position][1]] != records.PLACEABLE)

    def templates(
        self, other_forms: Callable[[int], list[int]], accounts_for: Callable[[int, int], bool]
    ) -> Iterator[Template]:
        """`accounts_for` says whether a target form translates the word at an input position."""
        changed = {k for k, i in enumerate(self.same) if i == NONE}
        differences = self._differences(changed)
        edges = {k for _, _, start, end in differences for k in (start - 1, end) if 0 <= k < len(self.source)}
        chunks = {self.source[k][4] for k in changed} | {self.source[k][4] for k in edges if not changed}
        tried: list[set[int]] = []
        for wider in (set(), edges, {k for k, token in enumerate(self.source) if token[4] in chunks}):
            removed = self._closed(changed | wider)
            if removed not in tried and len(removed) <= 0.75 * len(self.source):
                tried.append(removed)
                yield self._template(removed, other_forms)
        added = [(start, end) for start, end, first, last in differences if first == last and end - start == 1]
        present = [
            i
            for i, _ in added
            if not self.placeable[i] and any(accounts_for(token[0], i) for token in self.target if not token[4])
        ]
        if present and tried:
            yield self._template(tried[0], other_forms, frozenset(present))

    def untouched(self) -> Template | None:
        """The example as it stands, but for its placeables. They must be the input's."""
        words = [self._word(j) for j in range(len(self.target))]
        placeables = [i for i, placeable in enumerate(self.placeable) if placeable]
        if sorted(word.twin for word, token in zip(words, self.target, strict=True) if token[4]) != placeables:
            return None
        changed = [k for k, i in enumerate(self.same) if i == NONE]
        differences = self._differences(set(changed))
        if not differences or any(self._is_stray(j) for j in range(len(words))):
            return None
        ignored = sum(max(end - start, last - first) for start, end, first, last in differences)
        features = {F.UNTOUCHED: 1.0, F.UNREPAIRED: ignored, F.TEMPLATE_SOURCE: len(self.source) - len(changed)}
        steps: list[Slot | list[Arc]] = [[Arc(0, 0, words, F.KEPT, self.number)]]
        return Template(self.number, steps, differences, self._adaptability(differences), features, [], changed)

    def _may_stay(self, run: list[int]) -> bool:
        """Whether words whose source has gone are worth a second look: the link may be wrong, or the change empty."""
        return len(run) <= LONGEST_RETAINED and all(self.kinds[j] < records.MEMBER for j in run)

    def _is_stray(self, j: int) -> bool:
        """A placeholder that the example's own source lacks."""
        return bool(self.target[j][3] & records.STRAY)

    def _differences(self, removed: set[int]) -> list[Difference]:
        found, last_input, last_source = [], -1, -1
        for k, i in [*((k, i) for k, i in enumerate(self.same) if k not in removed), (len(self.same), self.n)]:
            if i - last_input > 1 or k - last_source > 1:
                found.append((last_input + 1, i, last_source + 1, k))
            last_input, last_source = i, k
        return found

    def _closed(self, removed: set[int]) -> set[int]:
        """A target word that translates a removed word and a kept one, as a compound does, takes both with it."""
        going = {j for i, j, strength in self.links if i in removed and strength >= FIRM and not self.markers[j]}
        return removed | {i for i, j, strength in self.links if j in going and strength >= FIRM}

    def _adaptability(self, differences: list[Difference]) -> int:
        last = len(self.source) - 1
        places = [min(k, last) for _, _, start, end in differences for k in range(start, max(end, start + 1))]
        return min((self.source[k][6] for k in places), default=3)

    def _word(self, j: int) -> Word:
        form, key, gap, shape, twin, link, _ = self.target[j]
        return Word(
            key,
            form,
            gap if j else NONE,
            shape,
            self.same[twin - 1] if twin else NONE,
            self.same[link - 1] if link else NONE,
        )

    def _owners(self, differences: list[Difference]) -> list[int]:
        """For each target token, the difference that takes it away, or NONE."""
        of_source = [NONE] * len(self.source)
        for number, (_, _, first, last) in enumerate(differences):
            of_source[first:last] = [number] * (last - first)
        owners, held = [NONE] * len(self.target), [0] * len(self.target)
        for i, j, strength in self.links:
            if strength > held[j]:
                owners[j], held[j] = of_source[i], strength
        previous = NONE
        for j, token in enumerate(self.target):
            if token[4]:
                owners[j] = of_source[token[4] - 1]
            if held[j] or token[4]:
                if previous != NONE and owners[j] != NONE and owners[previous] != NONE:
                    owners[previous + 1 : j] = [owners[j]] * (j - previous - 1)
                previous = j
        return owners

    def _place(self, first: int, last: int) -> int:
        """Where in the target to insert what has no words to replace: by the translation of a neighbour."""
        if last >= len(self.source):
            return len(self.target)
        if first == 0:
            return 0
        for reach in range(len(self.source)):
            before = [j for i, j, _ in self.links if i == first - 1 - reach]
            after = [j for i, j, _ in self.links if i == last + reach]
            if before or after:
                return int(max(before) + 1 if before else min(after))
        return len(self.target)

    def _template(
        self, removed: set[int], other_forms: Callable[[int], list[int]], trivial: frozenset[int] = frozenset()
    ) -> Template:
        differences = [item for item in self._differences(removed) if item[0] not in trivial or item[2] < item[3]]
        owners = self._owners(differences)
        features = dict.fromkeys((F.SLOTS, F.UNPLACED, F.SCATTERED), 0.0)
        slots: dict[int, list[Slot]] = {}
        leftovers: list[int] = []
        retained: list[Arc] = []
        optional: dict[int, list[int]] = {}
        for number, (start, end, first, last) in enumerate(differences):
            runs: list[list[int]] = []
            for j, owner in enumerate(owners):
                if owner == number and runs and runs[-1][-1] == j - 1:
                    runs[-1].append(j)
                elif owner == number:
                    runs.append([j])
            linked = {i for i, j, _ in self.links if owners[j] != NONE}
            leftovers += [k for k in range(first, last) if k not in linked and self.same[k] == NONE]
            main = max(
                runs if end > start else [], key=lambda run: sum(1 if self.markers[j] else 3 for j in run), default=[]
            )
            optional |= {run[0]: run for run in runs if run is not main and self._may_stay(run)}
            if start == end:
                continue
            if main and end - start <= LONGEST_RETAINED and self._may_stay(main) and not any(self.placeable[start:end]):
                words = [self._word(j)._replace(link=start + (j - main[0]) * (end - start) // len(main)) for j in main]
                retained.append(Arc(start, end, (words[0]._replace(gap=NONE), *words[1:]), F.RETAINED, self.number))
            place = main[0] if main else self._place(first, last)
            slots.setdefault(place, []).append(Slot(start, end, self.first + place, self.first + place + len(main)))
            features[F.SLOTS] += 1
            features[F.UNPLACED] += not main
            features[F.SCATTERED] += sum(map(len, runs)) - len(main)

        cuts = {j + side for j, owner in enumerate(owners) if owner != NONE for side in (0, 1)} | slots.keys()
        near = {j for cut in cuts for j in range(cut - NEIGHBOURHOOD, cut + NEIGHBOURHOOD)}
        steps: list[Slot | list[Arc]] = []
        run: list[Word] = []
        for j in range(len(self.target) + 1):
            kept = j < len(self.target) and owners[j] == NONE and not self._is_stray(j)
            choices = self._choices(j, other_forms) if kept and j in near else []
            if run and (choices or not kept or j in slots):
                steps.append([Arc(0, 0, run, F.KEPT, self.number)])
                run = []
            steps += slots.get(j, ())
            if j in optional:
                old = [self._word(k)._replace(gap=NONE) for k in optional[j]]
                steps.append([Arc(0, 0, (), F.KEPT, self.number), Arc(0, 0, old, F.RETAINED, self.number)])
            if kept:
                word = self._word(j)._replace(gap=NONE) if j in cuts else self._word(j)
                if choices:
                    steps.append([Arc(0, 0, (word,), F.KEPT, self.number), *choices])
                else:
                    run.append(word)
        adaptability = self._adaptability(differences)
        features |= {F.TEMPLATE: 1, F.TEMPLATE_SOURCE: len(self.source) - len(removed), F.ADAPTABILITY: adaptability}
        features[F.TRIVIAL] = len(trivial)
        return Template(self.number, steps, differences, adaptability, features, retained, leftovers)

    def _choices(self, j: int, other_forms: Callable[[int], list[int]]) -> list[Arc]:
        """What else a kept word beside a slot may become: nothing, if it has no link, or another of its forms."""
        word = self._word(j)
        if word.twin != NONE:
            return []
        choices = [Arc(0, 0, (), F.DROPPED, self.number)] if word.link == NONE else []
        for form in other_forms(word.form):
            choices.append(Arc(0, 0, (Word(form, form, NONE, word.shape, NONE, word.link),), F.INFLECTED, self.number))
        return choices

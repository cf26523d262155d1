"""The templates of one example for one input.

They run from Gaijin's keyhole edit of just the words that differ, through one that takes their neighbours too, to
the graft of whole chunks. The search fills the slots, and may re-inflect or drop the kept words beside them.
"""

from collections.abc import Callable, Iterator

from rapidfuzz.distance import Indel

from ebmt_cat.align.words.links import FAINT, FIRM
from ebmt_cat.arrays import Array
from ebmt_cat.learn.chunks import SAFE
from ebmt_cat.learn.index import layouts
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.learn.lexicon import pair_counts
from ebmt_cat.translate.lattice.arcs import NONE, Arc, ArcWord
from ebmt_cat.translate.lattice.features import Feature
from ebmt_cat.translate.lattice.templates import Difference, Slot, Step, Template
from ebmt_cat.translate.match.evidence import is_content

# Kept words this near a slot may change their form.
NEIGHBOURHOOD = 2
# Words whose source has gone may stay, if neither they nor what replaces their source are more than this many.
LONGEST_RETAINED = 4
# A template keeps at least this share of its example's source.
LEAST_KEPT = 0.2
# A word is trivially added when the example's target has one that it translates as with this probability.
TRIVIAL = 0.1
# A slot replaces the largest run of its words, in which a content word counts as this many markers.
CONTENT_WORTH = 3

# The other forms of a target form.
OtherForms = Callable[[int], list[int]]


class Repairer:
    """Positions are `i` in the input, `k` in the example's source and `j` in its target."""

    def __init__(
        self,
        view: IndexView,
        number: int,
        keys: list[int],
        forms: Array,
        other_forms: OtherForms,
        banned: frozenset[int],
    ) -> None:
        """`keys` and `forms` describe the input. A key that no token has, such as NONE, forces a slot.

        The target words that are `banned` go, as strays do.
        """
        self.view, self.number, self.forms, self.other_forms = view, number, forms, other_forms
        source, target, links = view.tokens(number)
        self.offset = int(view.examples["target"][number])
        self.links: list[tuple[int, int, int]] = links[links["strength"] >= FAINT].tolist()
        self.chunks: list[int] = source["chunk"].tolist()
        self.grades: list[int] = source["adaptability"].tolist()
        self.twins: list[int] = [twin - 1 for twin in target["twin"].tolist()]
        self.bound: list[int] = (target["shape"] & layouts.BOUND).nonzero()[0].tolist()
        self.kinds: list[int] = view.target_words.forms["kind"][target["form"]].tolist()
        self.markers: list[int] = view.target_words.forms["marker"][target["form"]].tolist()
        # A number that the target lacks, such as a page's, is linked to some marker by chance.
        is_fact = (view.source_words.forms["kind"][source["word"]] >= layouts.MEMBER).tolist()
        self.links = [
            link for link in self.links if not is_fact[link[0]] or link[0] in self.twins or not self.markers[link[1]]
        ]
        self.is_fact: list[bool] = (forms["kind"] >= layouts.MEMBER).tolist()
        self.same = self._same_tokens(keys, source)
        self.changed = {k for k, i in enumerate(self.same) if i == NONE}
        self.edits = self._differences(self.changed)
        unlinked = sorted(self.changed - {k for k, _, strength in self.links if strength >= FIRM})
        self.has_lost_unlinked_word = is_content(view.source_words.forms.take(source["word"][unlinked])).any()
        place = [NONE, *self.same]  # by source position, counted from 1
        self.words = [
            ArcWord(key, form, gap, shape, place[twin], place[link])
            for form, key, shape, gap, twin, link, _ in target.tolist()
        ]
        words = view.target_words.forms["word"][target["form"]].tolist()
        self.unwanted = {
            j
            for j, word in enumerate(self.words)
            if word.shape & layouts.STRAY or (words[j] in banned and self.twins[j] == NONE)
        }
        self.banned = banned

    def _same_tokens(self, keys: list[int], source: Array) -> list[int]:
        """Which input position each source token is, or NONE. A number that the target spells out must be the same."""
        same = [NONE] * len(source)
        kinds, words, old_words = self.forms["kind"].tolist(), self.forms["word"].tolist(), source["word"].tolist()
        for block in Indel.opcodes(keys, source["key"].tolist()).as_matching_blocks():
            for i, k in enumerate(range(block.b, block.b + block.size), block.a):
                unchanged = old_words[k] == words[i] and kinds[i] != layouts.PLACEHOLDER
                if not self.is_fact[i] or k in self.twins or unchanged:
                    same[k] = i
        return same

    def templates(self) -> Iterator[Template]:
        edges = {k for item in self.edits for k in (item.first - 1, item.last) if 0 <= k < len(self.same)}
        chunks = {self.chunks[k] for k in self.changed or edges}
        tried: list[set[int]] = []
        for wider in (set(), edges, {k for k, chunk in enumerate(self.chunks) if chunk in chunks}):
            removed = self._closed(self.changed | wider)
            if removed not in tried and len(removed) <= (1 - LEAST_KEPT) * len(self.same):
                tried.append(removed)
                yield self._template(removed, self._differences(removed))
        if tried:
            differences = self._differences(tried[0])
            needed = [item for item in differences if not self._is_trivial_addition(item)]
            if len(needed) < len(differences):
                template = self._template(tried[0], needed)
                template.features[Feature.TRIVIAL] = len(differences) - len(needed)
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
            self._adaptability(differences),
            features,
        )

    def _is_trivial_addition(self, difference: Difference) -> bool:
        """One added word, whose translation a content word of the target already is."""
        start, end, first, last = difference
        if first != last or end - start != 1 or self.is_fact[start]:
            return False
        content = [
            word.form for j, word in enumerate(self.words) if self.kinds[j] == layouts.WORD and not self.markers[j]
        ]
        counts = pair_counts(self.view, self.forms[start:end], self.view.target_words.forms.take(content))
        return bool((counts["words"] > TRIVIAL * (self.forms["links"][start] + 1)).any())

    def _differences(self, removed: set[int]) -> list[Difference]:
        found, last_i, last_k = [], -1, -1
        for k, i in enumerate([*self.same, len(self.forms)]):
            if k not in removed:
                if i - last_i > 1 or k - last_k > 1:
                    found.append(Difference(last_i + 1, i, last_k + 1, k))
                last_i, last_k = i, k
        return found

    def _closed(self, removed: set[int]) -> set[int]:
        """A target word that translates a removed word and a kept one, as a compound does, takes both with it."""
        going = {j for k, j, strength in self.links if k in removed and strength >= FIRM and not self.markers[j]}
        return removed | {k for k, j, strength in self.links if j in going and strength >= FIRM}

    def _adaptability(self, differences: list[Difference]) -> int:
        places = (
            min(k, len(self.grades) - 1)
            for _, _, first, last in differences
            for k in range(first, max(last, first + 1))
        )
        return min((self.grades[k] for k in places), default=SAFE)

    def _runs(self, differences: list[Difference]) -> list[list[list[int]]]:
        """For each difference, the runs of target positions that go with it, and the unlinked words within them."""
        of_source = [NONE] * len(self.same)
        for number, (_, _, first, last) in enumerate(differences):
            of_source[first:last] = [number] * (last - first)
        # A target word goes with its strongest link, which comes last, or with its twin, or else with the rest of
        # its hyphenated word.
        owners = {j: of_source[k] for k, j, _ in sorted(self.links, key=lambda link: link[2])}
        owners |= {j: of_source[twin] for j, twin in enumerate(self.twins) if twin != NONE}
        for j in self.bound:
            owners |= {j: owners[j - 1]} if j - 1 in owners and j not in owners else {}
        for j in reversed(self.bound):
            owners |= {j - 1: owners[j]} if j in owners and j - 1 not in owners else {}
        runs: list[list[list[int]]] = [[] for _ in differences]
        previous, previous_owner = NONE, NONE
        for j, owner in sorted(owners.items()):
            if owner != NONE:
                positions = [j] if previous_owner == NONE else list(range(previous + 1, j + 1))
                if owner == previous_owner:
                    runs[owner][-1] += positions
                else:
                    runs[owner].append(positions)
            previous, previous_owner = j, owner
        return runs

    def _place(self, first: int, last: int) -> int:
        """Where in the target to insert what has no words to replace: by the translation of a neighbour."""
        if first == 0 and last < len(self.same):
            return 0
        if last == len(self.same):
            return len(self.words)
        for reach in range(len(self.same)):
            before = [j for k, j, _ in self.links if k == first - 1 - reach]
            after = [j for k, j, _ in self.links if k == last + reach]
            if before or after:
                return max(before) + 1 if before else min(after)
        return len(self.words)

    def _bulk(self, run: list[int]) -> int:
        return sum(1 if self.markers[j] else CONTENT_WORTH for j in run)

    def _may_stay(self, run: list[int]) -> bool:
        """Whether words whose source has gone are worth a second look: the link may be wrong, or the change empty."""
        return 0 < len(run) <= LONGEST_RETAINED and all(
            self.kinds[j] < layouts.MEMBER and j not in self.unwanted and self.twins[j] == NONE for j in run
        )

    def _repeats(self, run: list[int], k: int) -> list[int]:
        """Where else the target has a name that the source has once, as in "like X, and as safe as X"."""
        if len(run) != 1 or self.kinds[run[0]] != layouts.WORD or self.markers[run[0]]:
            return []
        source, target, _ = self.view.tokens(self.number)
        copies = self.view.target_words.forms["identity"][target["form"]]
        own = (self.view.source_words.forms["identity"][source["word"]] == copies[run[0]]).nonzero()[0].tolist()
        is_name = own == [k] and source["shape"][k] & layouts.CASE_BITS
        return [j for j in (copies == copies[run[0]]).nonzero()[0].tolist() if j != run[0]] if is_name else []

    def _arc(self, words: list[ArcWord], kind: Feature = Feature.KEPT) -> Arc:
        return Arc(0, 0, words, kind, self.number)

    def _template(self, removed: set[int], differences: list[Difference]) -> Template:
        adaptability = self._adaptability(differences)
        features = dict.fromkeys((Feature.SLOTS, Feature.UNPLACED, Feature.SCATTERED, Feature.TRIVIAL), 0.0)
        features |= {
            Feature.TEMPLATE: 1,
            Feature.TEMPLATE_SOURCE: len(self.same) - len(removed),
            Feature.ADAPTABILITY: adaptability,
        }
        template = Template(self.number, [], differences, self.edits, self.same, adaptability, features)
        inserted: dict[int, list[Step]] = {}
        gone = set(self.unwanted)
        for (start, end, first, last), runs in zip(differences, self._runs(differences), strict=True):
            gone.update(j for run in runs for j in run)
            main = max(runs, key=self._bulk, default=[]) if end > start else []
            repeats = self._repeats(main, first) if last - first == 1 else []
            if end > start:
                place = main[0] if main else self._place(first, last)
                inserted.setdefault(place, []).append(
                    Slot(start, end, self.offset + place, self.offset + place + len(main))
                )
                for again in repeats:
                    inserted.setdefault(again, []).append(inserted[place][-1])
                    gone.add(again)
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
            if j in near and (choices := self._choices(word)):
                steps.append([self._arc([kept]), *choices])
                run = None
            elif run is None:
                run = [kept]  # the words that follow are added to this arc
                steps.append([self._arc(run)])
            else:
                run.append(kept)
        return steps + inserted.get(len(self.words), [])

    def _choices(self, word: ArcWord) -> list[Arc]:
        """What else a kept word beside a slot may become: another of its forms or, if it has no link, nothing.

        A content word goes only if it may have translated one that is gone. A script without spaces has endings too
        among its words.
        """
        forms = self.other_forms(word.form) if word.twin == NONE else []
        if self.banned:
            forms = [form for form in forms if self.view.target_words.forms["word"][form] not in self.banned]
        choices = [
            self._arc([ArcWord(form, form, NONE, word.shape, NONE, word.link)], Feature.INFLECTED) for form in forms
        ]
        own = self.view.target_words.forms[word.form]
        has_meaning = own["script"] == layouts.SPACED_SCRIPT and not own["marker"]
        may_go = word.link == NONE and (self.has_lost_unlinked_word or not has_meaning)
        return [self._arc([], Feature.DROPPED), *choices] if may_go else choices

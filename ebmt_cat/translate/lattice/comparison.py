"""One example beside one input: where their sources differ, and which of the target's words go with that."""

from functools import cached_property

from rapidfuzz.distance import Indel

from ebmt_cat.align.words.links import FAINT, FIRM
from ebmt_cat.arrays import Array
from ebmt_cat.learn.chunks import SAFE
from ebmt_cat.learn.index import layouts
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.learn.index.vocabulary import NEGATION, PREPOSITION
from ebmt_cat.learn.lexicon import pair_counts
from ebmt_cat.translate.lattice.arcs import NONE, ArcWord
from ebmt_cat.translate.lattice.templates import Difference
from ebmt_cat.translate.match.company import company_of
from ebmt_cat.translate.match.evidence import NEGATIVE, is_content, is_operator, needs_rendering, negativity

# A word is trivially added when the example's target has one that it translates as with this probability.
TRIVIAL = 0.1
# A word is part of another's translation if this share of that word's examples have it.
SETTLED = 0.65


def _has_label(kinds: Array, shapes: Array) -> bool:
    """Whether some tokens start with a number, and a sentence starts after it."""
    return len(kinds) > 1 and kinds[0] == layouts.NUMERAL and shapes[1] & layouts.CASE_BITS == layouts.TITLE


class Comparison:
    """Positions are `i` in the input, `k` in the example's source and `j` in its target."""

    def __init__(self, view: IndexView, number: int, keys: list[int], forms: Array, banned: frozenset[int]) -> None:
        """`keys` and `forms` describe the input. A key that no token has, such as NONE, forces a slot.

        The target words that are `banned` go, as strays do.
        """
        self.view, self.number, self.forms = view, number, forms
        source, target, links = view.tokens(number)
        self.offset = int(view.examples["target"][number])
        self.links: list[tuple[int, int, int]] = [link for link in links.tolist() if link[2] >= FAINT]
        self.chunks: list[int] = source["chunk"].tolist()
        self.grades: list[int] = source["adaptability"].tolist()
        self.twins: list[int] = [twin - 1 for twin in target["twin"].tolist()]
        self.bound: list[int] = (target["shape"] & layouts.BOUND).nonzero()[0].tolist()
        self.kinds: list[int] = view.target_words.forms["kind"][target["form"]].tolist()
        self.markers: list[int] = view.target_words.forms["marker"][target["form"]].tolist()
        self.had_label = _has_label(view.source_words.forms["kind"][source["word"][:2]], source["shape"])
        self.has_label = _has_label(forms["kind"], forms["case"])
        self.links = self._without_chance_links(source, target)
        self.is_fact: list[bool] = (forms["kind"] >= layouts.MEMBER).tolist()
        self.ends_in_mark = bool(view.source_words.forms["pause"][source["word"][-1]])
        self.same = self._same_tokens(keys, source)
        self.changed = {k for k, i in enumerate(self.same) if i == NONE}
        self.edits = self.differences(self.changed)
        self.links += self._rests_of_terms(source, target)
        self.copies = self._copies(source, target)
        self.keywords = self._keywords(source, target)
        self.stale = self._usual_translations(source, target)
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
        self.unwanted |= {j + 1 for j in self.unwanted if self._has_suffix(j)}
        self.banned = banned

    def _has_suffix(self, j: int) -> bool:
        """Whether a number runs into letters, as in "90th"."""
        if self.kinds[j] != layouts.NUMERAL or j + 1 == len(self.words) or self.words[j + 1].gap != layouts.NO_GAP:
            return False
        return bool(self.view.target_words.forms["script"][self.words[j + 1].form] == layouts.SPACED_SCRIPT)

    @cached_property
    def has_lost_unlinked_word(self) -> bool:
        return any(
            is_content(self._source_words(self.changed - {k for k, _, strength in self.links if strength >= FIRM}))
        )

    @cached_property
    def has_lost_negation(self) -> bool:
        gone = self._source_words(self.changed)
        return any((gone["marker"] == NEGATION) | (negativity(gone) >= NEGATIVE))

    def _source_words(self, positions: set[int]) -> Array:
        return self.view.source_words.forms.take(self.view.tokens(self.number).source["word"][list(positions)])

    def _without_chance_links(self, source: Array, target: Array) -> list[tuple[int, int, int]]:
        """A fact that the target lacks, such as a page's number, gets linked to a marker or another word's own."""
        old, new = self.view.source_words.forms, self.view.target_words.forms
        kinds = old["kind"][source["word"]].tolist()
        lone = {k for k, kind in enumerate(kinds) if kind >= layouts.MEMBER and k not in self.twins}
        if not lone:
            return self.links
        words = new.take(new["word"][target["form"]])
        is_taken = is_content(words) & is_content(old)[words["partner"]] & (words["also"] == 0)
        return [
            (k, j, strength)
            for k, j, strength in self.links
            if k not in lone
            or not (self.markers[j] or (kinds[k] == layouts.NUMERAL and is_taken[j]) or (self.had_label and not k))
        ]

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

    def _rests_of_terms(self, source: Array, target: Array) -> list[tuple[int, int, int]]:
        """Links for the "de page" of "pied de page", where "footer" has changed. The aligner links only "pied"."""
        view, links, strongest = self.view, list[tuple[int, int, int]](), target["link"].tolist()
        for j in range(2, len(target)):
            k = strongest[j - 2] - 1
            if strongest[j] or k not in self.changed or self.markers[j - 1] != PREPOSITION or self.markers[j - 2]:
                continue
            old, new = source["word"][k], view.target_words.forms[target["form"][j]]
            if new["content"] and view.source_words.forms["content"][old]:
                company = company_of(view, view.source_words.texts[old], "word", new["word"], but=self.number)
                links += [(k, j, FAINT)] if company.share >= SETTLED else []
        return links

    def _copies(self, source: Array, target: Array) -> dict[int, int]:
        """The target's copies of changed names, with their source positions. A rare name may be linked to any word."""
        names = [k for k in self.changed if source["shape"][k] & layouts.CASE_BITS]
        if not names:
            return {}
        old = self.view.source_words.forms["identity"][source["word"]].tolist()
        new = self.view.target_words.forms["identity"][target["form"]].tolist()
        pairs = [(new.index(old[k]), k) for k in names if old.count(old[k]) == new.count(old[k]) == 1]
        return {j: k for j, k in pairs if not self.markers[j]}

    def _keywords(self, source: Array, target: Array) -> set[int]:
        """The target's copies of changed symbols and words in capitals. Nothing else can stand for those."""
        texts, forms = self.view.source_words.texts, self.view.target_words.texts
        changed = [(texts[source["word"][k]], source["shape"][k] & layouts.CASE_BITS) for k in self.changed]
        gone = {text.upper() for text, case in changed if case == layouts.UPPER or is_operator(text)}
        return {j for j, form in enumerate(target["form"].tolist()) if forms[form] in gone} if gone else set()

    def _usual_translations(self, source: Array, target: Array) -> set[int]:
        """The target words that plainly translate a deleted word. A check would miss one that the input has again."""
        deleted = {k for start, end, first, last in self.edits if start == end for k in range(first, last)}
        if not deleted:
            return set()
        old = self.view.source_words.forms.take(source["word"])
        words, is_needed = self.view.target_words.forms["word"][target["form"]], needs_rendering(self.view, old)
        return {j for k, j, _ in self.links if k in deleted and is_needed[k] and words[j] == old["partner"][k]}

    def differences(self, removed: set[int]) -> list[Difference]:
        found, last_i, last_k = [], -1, -1
        for k, i in enumerate([*self.same, len(self.forms)]):
            if k not in removed:
                if i - last_i > 1 or k - last_k > 1:
                    found.append(Difference(last_i + 1, i, last_k + 1, k))
                last_i, last_k = i, k
        if found:
            found[-1:] = self._with_own_end_mark(found[-1])
            found[:1] = self._with_own_label(found[0])
        return found

    def _with_own_label(self, difference: Difference) -> list[Difference]:
        """So that the number of a page or an item starts the target, wherever the words after it go."""
        start, end, first, last = difference
        cut = int(self.had_label and last > 0)
        if start or first or not (self.has_label or self.had_label) or not end:
            return [difference]
        label, rest = Difference(0, int(self.has_label), 0, cut), Difference(int(self.has_label), end, cut, last)
        return [own for own in (label, rest) if own.size]

    def _with_own_end_mark(self, difference: Difference) -> list[Difference]:
        """A new closing mark is a difference of its own, since the words before it may not end the target."""
        start, end, first, last = difference
        if end < len(self.forms) or end - start < 2 or not self.forms["pause"][-1]:
            return [difference]
        cut = last - (last > first and self.ends_in_mark)
        return [Difference(start, end - 1, first, cut), Difference(end - 1, end, cut, last)]

    def closed(self, removed: set[int]) -> set[int]:
        """A target word that translates a removed word and a kept one, as a compound does, takes both with it."""
        going = {j for k, j, strength in self.links if k in removed and strength >= FIRM and not self.markers[j]}
        return removed | {k for k, j, strength in self.links if j in going and strength >= FIRM}

    def adaptability(self, differences: list[Difference]) -> int:
        places = (
            min(k, len(self.grades) - 1)
            for _, _, first, last in differences
            for k in range(first, max(last, first + 1))
        )
        return min((self.grades[k] for k in places), default=SAFE)

    def runs(self, differences: list[Difference]) -> list[list[list[int]]]:
        """For each difference, the runs of target positions that go with it, and the unlinked words within them."""
        of_source = [NONE] * len(self.same)
        for number, (_, _, first, last) in enumerate(differences):
            of_source[first:last] = [number] * (last - first)
        # A target word goes with its strongest link, which comes last, or with what it is a twin or a copy of,
        # or else with the rest of its hyphenated word.
        owners = {j: of_source[k] for k, j, _ in sorted(self.links, key=lambda link: link[2])}
        owners |= {j: of_source[twin] for j, twin in enumerate(self.twins) if twin != NONE}
        owners |= {j: of_source[k] for j, k in self.copies.items()}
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
                else:  # a word between two slots, such as a verb before the closing mark, belongs to neither
                    runs[owner].append(positions if all(map(self.may_go, positions[:-1])) else [j])
            previous, previous_owner = j, owner
        return runs

    def may_go(self, j: int) -> bool:
        """Whether an unlinked word has no meaning to lose, or may have translated a word that is gone.

        A script without spaces has endings too among its words. A negation goes only with one of the source.
        """
        if self.markers[j] == NEGATION:
            return self.has_lost_negation
        script = self.view.target_words.forms["script"][self.words[j].form]
        return bool(self.markers[j] or script != layouts.SPACED_SCRIPT or self.has_lost_unlinked_word)

    def place(self, first: int, last: int) -> int:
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

    def gaps_beside(self, first: int, last: int) -> list[int]:
        """Other places to insert at: either side of what translates each neighbour, and then each one's chunk."""
        neighbours = [k for k in (last, first - 1) if 0 <= k < len(self.same)]
        chunks = [[k for k, chunk in enumerate(self.chunks) if chunk == self.chunks[own]] for own in neighbours]
        runs = ([j for k, j, _ in self.links if k in group] for group in (*([k] for k in neighbours), *chunks))
        return [j for run in runs if run for j in (min(run), max(run) + 1) if j not in self.bound]

    def repeats(self, run: list[int], k: int) -> list[int]:
        """Where else the target has a name that the source has once, as in "like X, and as safe as X"."""
        if len(run) != 1 or self.kinds[run[0]] != layouts.WORD or self.markers[run[0]]:
            return []
        source, target, _ = self.view.tokens(self.number)
        copies = self.view.target_words.forms["identity"][target["form"]]
        own = (self.view.source_words.forms["identity"][source["word"]] == copies[run[0]]).nonzero()[0].tolist()
        is_name = own == [k] and source["shape"][k] & layouts.CASE_BITS
        return [j for j in (copies == copies[run[0]]).nonzero()[0].tolist() if j != run[0]] if is_name else []

    def echoes(self, differences: list[Difference]) -> list[Difference]:
        """The swaps that repeat another, where the example's target has the word only for that other."""
        source, target, _ = self.view.tokens(self.number)
        old, new = source["word"].tolist(), self.forms["word"].tolist()
        swaps: dict[tuple[int, ...], list[Difference]] = {}
        for item in differences:
            if item.start < item.end and item.first < item.last and not any(self.is_fact[item.start : item.end]):
                swaps.setdefault((*old[item.first : item.last], NONE, *new[item.start : item.end]), []).append(item)
        echoes = []
        for same in (same for same in swaps.values() if len(same) > 1):
            stems = self.view.target_words.forms["stem"][target["form"]].tolist()
            content = [
                [stems[j] for run in runs for j in run if self.kinds[j] == layouts.WORD and not self.markers[j]]
                for runs in self.runs(same)
            ]
            if any(content) and all(stems.count(stem) == 1 for own in content for stem in own):
                echoes += [item for item, own in zip(same, content, strict=True) if not own]
        return echoes

    def is_trivial_addition(self, difference: Difference) -> bool:
        """One added word, whose translation a content word of the target already is."""
        start, end, first, last = difference
        if first != last or end - start != 1 or self.is_fact[start]:
            return False
        content = [
            word.form for j, word in enumerate(self.words) if self.kinds[j] == layouts.WORD and not self.markers[j]
        ]
        counts = pair_counts(self.view, self.forms[start:end], self.view.target_words.forms.take(content))
        return bool((counts["words"] > TRIVIAL * (self.forms["links"][start] + 1)).any())

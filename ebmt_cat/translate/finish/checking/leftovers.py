"""Every content word of the target has a source: none is left over, and none is invented."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from ebmt_cat.arrays import Array, among, positions_of
from ebmt_cat.concerns import quoted
from ebmt_cat.learn.index.layouts import BOUND
from ebmt_cat.learn.index.vocabulary import DETERMINER, PRONOUN
from ebmt_cat.model import Concern, Origin
from ebmt_cat.translate.finish.checking.findings import Finding
from ebmt_cat.translate.finish.checking.names import added_names, invented_names
from ebmt_cat.translate.finish.checking.words import WordCheck
from ebmt_cat.translate.lattice.arcs import NONE
from ebmt_cat.translate.lattice.constraints import Constraints
from ebmt_cat.translate.match.company import company_of
from ebmt_cat.translate.match.evidence import ELIDABLE, elidability, is_content, needs_rendering
from ebmt_cat.translate.match.pairing import Pairing, example_pairing

# A target word is taken to mean something if it is unlinked less often than this, and has been seen this often.
INSERTABLE, FAMILIAR = 0.25, 2
# It is invented if no word of the input has even this probability with it.
TRACE = 0.01
# Where such words are more than the first share of an example's content words, its translator added something. Past
# the second, the pair is misaligned. Any example may have a few, however short it is.
FREE, MISALIGNED, FEW = 0.3, 0.55, 1
# A word without a link still belongs to a word of the input if it is in this share of its examples, and so many.
TOGETHER, FEWEST_TOGETHER = 1 / 3, 2
# It stands in the place of a source word if its linked neighbours translate one that is at most this far from that.
NEAR = 2


class LeftoverCheck:
    def __init__(self, check: WordCheck) -> None:
        self.view, self.draft, self.source, self.texts = check.view, check.draft, check.source, check.texts
        self.pairing, self.example, self.renders = check.pairing, check.example, check.renders

    def findings(self) -> Iterator[Finding]:
        yield from self._unaccounted()
        yield from self._added_names()

    def _unaccounted(self) -> Iterator[Finding]:
        pairing, target = self.pairing, self.pairing.target
        telling = target["telling"]
        unaccounted = (is_content(target) | telling) & ~self.renders.any(axis=1)
        for j, word in enumerate(self.draft.words[1:], 1):
            if word.shape & BOUND and word.gap != NONE and self.renders[j - 1 : j + 1].any():
                unaccounted[j - 1 : j + 1] = False  # one part of a word stands for the whole
        if not unaccounted.any():
            return
        invented = np.maximum(pairing.forward, pairing.backward).max(axis=1) < TRACE
        suspect = unaccounted & invented & ~telling & (elidability(target) < INSERTABLE) & (target["count"] >= FAMILIAR)
        # A pronoun that stood for one thing in its example stands for another here.
        for j in positions_of(unaccounted & is_content(target)):
            markers = self.source["marker"][slice(*self.draft.words[j].span)]
            suspect[j] |= len(markers) == 1 and markers[0] in (PRONOUN, DETERMINER)
        added = unsure = np.zeros_like(suspect)
        if self.example:
            share, own = _share_added(self.example), among(target["word"], self.example.target["word"])
            added = suspect & own & (FREE < share <= MISALIGNED) & among(target["word"], _added(self.example))
            suspect &= ~own | ((share > MISALIGNED) & among(target["word"], _added(self.example)))
            surely, perhaps = (unaccounted & among(target["word"], own) for own in self._of_gone_words(self.example))
            unsure = perhaps & ~surely & ~suspect
            suspect |= surely | perhaps
        places = [j for j in self._outside_compounds(suspect) if not self._belongs_to_its_phrase(j)]
        places = [j for j in places if not self._keeps_company(j)]
        if places:
            banned = frozenset(int(target["word"][j]) for j in places if not unsure[j])
            yield Finding(self._concern("leftover", places), tuple(places), Constraints(banned=banned))
        # A translator's addition is part of the sentence, which would break if the words were merely taken out.
        if places := self._outside_compounds(added & ~suspect):
            yield Finding(self._concern("stray", places), tuple(places))

    def _concern(self, kind: str, places: list[int]) -> Concern:
        return Concern(kind, f"Nothing in the source stands for {quoted(self.pairing.texts[j] for j in places)}.")

    def _outside_compounds(self, flags: Array) -> list[int]:
        places = positions_of(flags)
        content = positions_of(is_content(self.source)) if places else []
        compounds = {j for i in content for j in self.pairing.renders_within(i, places)}
        return [j for j in places if j not in compounds]

    def _belongs_to_its_phrase(self, j: int) -> bool:
        """Whether a word came with a fragment whose example has no other use for it: "sous-formulaire", "subform"."""
        word = self.draft.words[j]
        repaired = self.draft.template.example if self.draft.template else NONE
        if word.origin is Origin.KEPT or word.example in (NONE, repaired):
            return False
        example = example_pairing(self.view, word.example)
        rows = np.flatnonzero(example.target["word"] == self.pairing.target["word"][j])
        absent = is_content(example.source) & ~among(example.source["stem"], self.source["stem"])
        if not len(rows) or example.renders[rows][:, absent].any(axis=1).all() or _share_added(example) > FREE:
            return False
        links = self.view.tokens(word.example).target["link"][rows].astype(int)
        is_linked = bool((~absent[links[links > 0] - 1]).any())
        return is_linked or not (absent & ~example.renders.any(axis=0)).any()

    def _keeps_company(self, j: int) -> bool:
        """Whether other examples often have a word with one of the input, and less often with any that is gone."""
        number = self.draft.template.example if self.draft.template else self.draft.words[j].example
        company = partial(company_of, self.view, field="stem", value=self.pairing.target["stem"][j], but=number)
        found = [company(self.texts[i]) for i in positions_of(is_content(self.source))]
        best = max((own.share for own in found if own.together >= FEWEST_TOGETHER), default=0)
        gone = [self.example.source_texts[k] for k in positions_of(self._gone(self.example))] if self.example else []
        return best >= TOGETHER and all(company(text).share < best for text in gone)

    def _gone(self, example: Pairing) -> Array:
        old = example.source
        return np.asarray((is_content(old) | old["telling"]) & ~among(old["word"], self.source["word"]))

    def _added_names(self) -> Iterator[Finding]:
        names = added_names(self.view, self.texts, self.pairing.texts)
        yield from invented_names(self.pairing, [j for j in names if not self.draft.words[j].carried])

    def _of_gone_words(self, example: Pairing) -> tuple[Array, Array]:
        """The words that surely translated those that are gone, and the words that may have.

        If the links do not show what translated one, it is taken to be a word in its place that has no source. But
        that may as well be for one that stays, if that has no translation either, and the sentence would break without
        it. So it would without a word elsewhere that has no source.
        """
        old, gone = example.source, self._gone(example)
        # A word that was copied needs no other rendering, whatever stood beside it.
        copied = example.same.any(axis=0)
        for_gone = np.where(copied, example.same, example.renders)[:, gone].any(axis=1)
        unlinked, perhaps = needs_rendering(self.view, old) & ~example.renders.any(axis=0), np.zeros_like(for_gone)
        if not all(map(example.renders_within, positions_of(unlinked & gone))):
            perhaps = ~example.renders.any(axis=1) & (elidability(example.target) < ELIDABLE)
            if all(map(example.renders_within, positions_of(unlinked & ~gone & is_content(old)))):
                for_gone |= perhaps & self._in_place_of(np.flatnonzero(unlinked & gone))
        return example.target["word"][for_gone], example.target["word"][perhaps]

    def _in_place_of(self, positions: Array) -> Array:
        """By word of the example's target: whether it stands about where some words of its source would."""
        assert self.draft.template
        links = self.view.tokens(self.draft.template.example).target["link"].astype(int) - 1
        linked = np.flatnonzero(links != NONE)
        if not len(linked):
            return np.ones(len(links), bool)
        is_near = np.abs(links[linked, None] - positions).min(axis=1) <= NEAR
        after = np.searchsorted(linked, np.arange(len(links)))
        return np.asarray(is_near.take(after - 1, mode="clip") | is_near.take(after, mode="clip"))


def _added(example: Pairing) -> Array:
    """The content words of an example's target that have no source."""
    words = example.target
    unexplained = is_content(words) & ~example.renders.any(axis=1)
    return np.asarray(words["word"][unexplained & (elidability(words) < INSERTABLE)])


def _share_added(example: Pairing) -> float:
    added = len(_added(example))
    return added / int(np.count_nonzero(is_content(example.target))) if added > FEW else 0.0

"""No word is left of what the source no longer says, and none is invented."""

from collections.abc import Iterator

import numpy as np

from ebmt_cat.arrays import Array, among
from ebmt_cat.concerns import quoted
from ebmt_cat.learn.index.layouts import BOUND, UPPER, WORD
from ebmt_cat.learn.index.vocabulary import DETERMINER, PRONOUN
from ebmt_cat.learn.lexicon import pair_counts
from ebmt_cat.model import Concern, Origin
from ebmt_cat.translate.finish.checking.findings import Finding
from ebmt_cat.translate.finish.checking.names import added_names
from ebmt_cat.translate.finish.checking.words import WordCheck
from ebmt_cat.translate.lattice.arcs import NONE
from ebmt_cat.translate.lattice.constraints import Constraints
from ebmt_cat.translate.lattice.templates import Template
from ebmt_cat.translate.match.evidence import (
    ELIDABLE,
    USUAL,
    Pairing,
    elidability,
    example_pairing,
    is_content,
    needs_rendering,
)

# A target word is taken to mean something if it is unlinked less often than this, and has been seen this often.
INSERTABLE, FAMILIAR = 0.25, 2
# It is invented if no word of the input has even this probability with it.
TRACE = 0.01
# Where such words are more than the first share of an example's content words, its translator added something. Past
# the second, the pair is misaligned. Any example may have a few, however short it is.
FREE, MISALIGNED, FEW = 0.3, 0.55, 1
# A form does not translate a word that has less than this share of its links with it.
SELDOM = 0.05
# A target word belongs to the word that has this share of its links, and this many times as many as any other.
SETTLED, OUTWEIGHED = 0.4, 2


class LeftoverCheck:
    def __init__(self, check: WordCheck) -> None:
        self.view, self.draft, self.source, self.texts = check.view, check.draft, check.source, check.texts
        self.pairing, self.example, self.renders = check.pairing, check.example, check.renders

    def findings(self) -> Iterator[Finding]:
        yield from self._unaccounted()
        yield from self._added_names()
        if self.example and self.draft.template:
            if (self.pairing.target["case"] >= UPPER).any():
                yield from self._other_names(self.example)
                yield from self._stale_names(self.example)
            yield from self._stale_words(self.example, self.draft.template)
            yield from self._stale_forms(self.example, self.draft.template)
            yield from self._ignored_edits(self.draft.template)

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
        for j in np.flatnonzero(unaccounted & is_content(target)).tolist():
            markers = self.source["marker"][slice(*self.draft.words[j].span)]
            suspect[j] |= len(markers) == 1 and markers[0] in (PRONOUN, DETERMINER)
        added = np.zeros_like(suspect)
        if self.example:
            share, own = _share_added(self.example), among(target["word"], self.example.target["word"])
            added = suspect & own & (FREE < share <= MISALIGNED) & among(target["word"], _added(self.example))
            suspect &= ~own | ((share > MISALIGNED) & among(target["word"], _added(self.example)))
            suspect |= unaccounted & among(target["word"], self._written_for_gone_words(self.example))
        places = [j for j in self._outside_compounds(suspect) if not self._belongs_to_its_phrase(j)]
        if places:
            banned = frozenset(target["word"][places].tolist())
            yield Finding(self._concern("leftover", places), tuple(places), Constraints(banned=banned))
        # A translator's addition is part of the sentence, which would break if the words were merely taken out.
        if places := self._outside_compounds(added & ~suspect):
            yield Finding(self._concern("stray", places), tuple(places))

    def _concern(self, kind: str, places: list[int]) -> Concern:
        return Concern(kind, f"Nothing in the source stands for {quoted(self.pairing.texts[j] for j in places)}.")

    def _outside_compounds(self, flags: Array) -> list[int]:
        places: list[int] = np.flatnonzero(flags).tolist()
        content = np.flatnonzero(is_content(self.source)).tolist() if places else []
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

    def _other_names(self, example: Pairing) -> Iterator[Finding]:
        """A name that the example copied is no rendering of another, however alike: ISERROR is not ISERR."""
        copied = example.same[:, ~among(example.source["identity"], self.source["identity"])].any(axis=1)
        names = example.target[copied & (example.target["kind"] == WORD)]["word"]
        left = among(self.pairing.target["word"], names) & (self.pairing.target["case"] >= UPPER)
        left &= self.pairing.forward[:, self.source["case"] < UPPER].max(axis=1, initial=0) < USUAL
        yield from self._invented(
            [j for j in np.flatnonzero(left).tolist() if self.draft.words[j].origin is Origin.KEPT]
        )

    def _stale_names(self, example: Pairing) -> Iterator[Finding]:
        """Nor is one that it translated: the word for ROUND only begins like the word for ROUNDUP."""
        old, target = example.source, self.pairing.target
        gone = is_content(old) & ~among(old["word"], self.source["word"])
        left = (target["case"] >= UPPER) & ~self.pairing.same.any(axis=1)
        left &= among(target["word"], example.target["word"][example.renders[:, gone].any(axis=1)])
        left &= self.renders[:, self.source["case"] >= UPPER].any(axis=1)
        if left.any():
            seen = pair_counts(self.view, self.source[is_content(self.source)], target)["words"].any(axis=0)
            yield from self._invented(np.flatnonzero(left & ~seen).tolist())

    def _stale_words(self, example: Pairing, template: Template) -> Iterator[Finding]:
        """The settled translation of a replaced word goes, though it begins as that of another word does."""
        target, content = self.pairing.target, self.source[is_content(self.source)]
        for start, end, k, last in template.edits:
            if (end - start, last - k) != (1, 1) or not self.source["count"][start]:
                continue
            old = example.source[k]
            if not is_content(old) or old["word"] in content["word"] or old["stem"] == self.source["stem"][start]:
                continue
            places = np.flatnonzero((target["word"] == old["partner"]) & is_content(target)).tolist()
            if len(places) != 1 or self.draft.words[places[0]].origin is not Origin.KEPT:
                continue
            with_others = pair_counts(self.view, content, target[places])["words"].max(initial=0)
            if old["partner_links"] >= max(SETTLED * target["links"][places[0]], OUTWEIGHED * with_others):
                message = f"“{self.pairing.texts[places[0]]}” stands for “{example.source_texts[k]}”, which is gone."
                banned = frozenset([int(old["partner"])])
                yield Finding(Concern("leftover", message), tuple(places), Constraints(banned=banned))

    def _added_names(self) -> Iterator[Finding]:
        names = added_names(self.view, self.texts, self.pairing.texts)
        yield from self._invented([j for j in names if not self.draft.words[j].carried])

    def _invented(self, places: list[int]) -> Iterator[Finding]:
        if places:
            message = f"The name {quoted(self.pairing.texts[j] for j in places)} is not in the source."
            banned = frozenset(self.pairing.target["word"][places].tolist())
            yield Finding(Concern("identifier", message), tuple(places), Constraints(banned=banned))

    def _stale_forms(self, example: Pairing, template: Template) -> Iterator[Finding]:
        """Where "object" has become "objects", its translation must change too, if the memory's does."""
        target, forms = self.pairing.target, self.view.target_words.forms
        for i, end, k, last in template.edits:
            if (end - i, last - k) != (1, 1) or example.source["stem"][k] != self.source["stem"][i]:
                continue
            own, old = self.source[i], example.source[k]
            places = np.flatnonzero(target["word"] == old["partner"]).tolist()
            usual, former = forms[[own["partner"], old["partner"]]]
            is_other_form = usual["word"] != former["word"] and usual["stem"] == former["stem"]
            if len(places) != 1 or not is_other_form or not is_content(own):
                continue
            if pair_counts(self.view, self.source[i : i + 1], target[places])["words"] < SELDOM * own["links"]:
                stale, was = self.pairing.texts[places[0]], example.source_texts[k]
                concern = Concern("leftover", f"“{stale}” is the form for “{was}”, not for “{self.texts[i]}”.")
                yield Finding(concern, tuple(places), Constraints(banned=frozenset([int(old["partner"])])))

    def _written_for_gone_words(self, example: Pairing) -> Array:
        """If the links do not show what translated a word that is gone, it may be any word that has no source."""
        old = example.source
        gone = (is_content(old) | old["telling"]) & ~among(old["word"], self.source["word"])
        # A word that was copied needs no other rendering, whatever stood beside it.
        copied = example.same.any(axis=0)
        for_gone = np.where(copied, example.same, example.renders)[:, gone].any(axis=1)
        unlinked = gone & needs_rendering(self.view, old) & ~example.renders.any(axis=0)
        if any(not example.renders_within(k) for k in np.flatnonzero(unlinked).tolist()):
            for_gone |= ~example.renders.any(axis=1) & (elidability(example.target) < ELIDABLE)
        return np.asarray(example.target["word"][for_gone])

    def _ignored_edits(self, template: Template) -> Iterator[Finding]:
        """The example's own translation cannot serve a source that has lost a word, or has two the other way round."""
        assert self.example is not None
        old, new = self.example.source, self.source
        if self.example.target["word"].tolist() != self.pairing.target["word"].tolist():
            return
        removed = [k for edit in template.edits if edit.start == edit.end for k in range(edit.first, edit.last)]
        needed = needs_rendering(self.view, old) & self.example.renders.any(axis=0)
        if gone := [k for k in removed if needed[k] and old["word"][k] not in new["word"]]:
            places = np.flatnonzero(self.example.renders[:, gone].any(axis=1) & ~self.renders.any(axis=1))
            words = quoted(self.example.source_texts[k] for k in gone)
            concern = Concern("leftover", f"This is the example's own translation, made for a source with {words}.")
            banned = frozenset(self.pairing.target["word"][places].tolist())
            yield Finding(concern, tuple(places.tolist()), Constraints(banned=banned))
        elif moved := _exchanged(old, new):
            message = f"{quoted(self.texts[i] for i in moved)} have changed places, but the match was not edited."
            yield Finding(Concern("leftover", message), remedy=Constraints(frozenset(moved)))


def _added(example: Pairing) -> Array:
    """The content words of an example's target that have no source."""
    words = example.target
    unexplained = is_content(words) & ~example.renders.any(axis=1)
    return np.asarray(words["word"][unexplained & (elidability(words) < INSERTABLE)])


def _share_added(example: Pairing) -> float:
    added = len(_added(example))
    return added / int(np.count_nonzero(is_content(example.target))) if added > FEW else 0.0


def _exchanged(old: Array, new: Array) -> list[int]:
    """The positions of content words that stand in each other's places, in a source that is otherwise the same."""
    if len(old) != len(new) or sorted(old["word"].tolist()) != sorted(new["word"].tolist()):
        return []
    places: list[int] = np.flatnonzero((old["word"] != new["word"]) & (new["kind"] == WORD)).tolist()
    return places if is_content(new)[places].all() else []

"""What translated a word of the repaired example goes with that word, however like the new one's translation it is."""

from collections.abc import Iterator

import numpy as np

from ebmt_cat.arrays import Array, among, positions_of
from ebmt_cat.concerns import quoted
from ebmt_cat.learn.index.layouts import UPPER, WORD
from ebmt_cat.learn.index.vocabulary import AUXILIARY, NEGATION
from ebmt_cat.learn.lexicon import pair_counts
from ebmt_cat.model import Concern, Origin
from ebmt_cat.text.markers import is_modal
from ebmt_cat.text.tokens import folded
from ebmt_cat.translate.finish.checking.findings import Finding
from ebmt_cat.translate.finish.checking.names import invented_names
from ebmt_cat.translate.finish.checking.words import WordCheck
from ebmt_cat.translate.lattice.constraints import Constraints
from ebmt_cat.translate.lattice.templates import Template
from ebmt_cat.translate.match.evidence import is_content, needs_rendering
from ebmt_cat.translate.match.pairing import USUAL, Pairing

# A form does not translate a word that has less than this share of its links with it.
SELDOM = 0.05
# A target word belongs to the word that has this share of its links, and this many times as many as any other.
SETTLED, OUTWEIGHED = 0.4, 2
# Or to a word that has this share of them, if it suits no word of the input as well.
OWN = 0.3
# Or to a modal verb that has this share of them, since several of those divide one translation between them.
OF_A_MODAL = 0.15


class StaleCheck:
    def __init__(self, check: WordCheck, example: Pairing, template: Template) -> None:
        self.view, self.draft, self.source, self.texts = check.view, check.draft, check.source, check.texts
        self.pairing, self.renders, self.example, self.template = check.pairing, check.renders, example, template

    def findings(self) -> Iterator[Finding]:
        if (self.pairing.target["case"] >= UPPER).any():
            yield from self._other_names()
            yield from self._stale_names()
        yield from dict.fromkeys([*self._stale_words(), *self._unmade_edits()])
        yield from self._stale_forms()
        yield from self._stale_modals()
        yield from self._ignored_edits()
        yield from self._unfound_words()

    def _other_names(self) -> Iterator[Finding]:
        """A name that the example copied is no rendering of another, however alike: ISERROR is not ISERR."""
        copied = self.example.same[:, ~among(self.example.source["identity"], self.source["identity"])].any(axis=1)
        names = self.example.target[copied & (self.example.target["kind"] == WORD)]["word"]
        left = among(self.pairing.target["word"], names) & (self.pairing.target["case"] >= UPPER)
        left &= self.pairing.forward[:, self.source["case"] < UPPER].max(axis=1, initial=0) < USUAL
        yield from invented_names(
            self.pairing, [j for j in positions_of(left) if self.draft.words[j].origin is Origin.KEPT]
        )

    def _stale_names(self) -> Iterator[Finding]:
        """Nor is one that it translated: the word for ROUND only begins like the word for ROUNDUP."""
        old, target = self.example.source, self.pairing.target
        gone = is_content(old) & ~among(old["word"], self.source["word"])
        left = (target["case"] >= UPPER) & ~self.pairing.same.any(axis=1)
        left &= among(target["word"], self.example.target["word"][self.example.renders[:, gone].any(axis=1)])
        left &= self.renders[:, self.source["case"] >= UPPER].any(axis=1)
        if left.any():
            seen = pair_counts(self.view, self.source[is_content(self.source)], target)["words"].any(axis=0)
            yield from invented_names(self.pairing, positions_of(left & ~seen))

    def _stale_words(self) -> Iterator[Finding]:
        """The settled translation of a replaced word goes, though it begins as that of another word does."""
        target, content = self.pairing.target, self.source[is_content(self.source)]
        for i, k in self.template.swaps:
            if not self.source["count"][i]:
                continue
            old = self.example.source[k]
            if not is_content(old) or old["word"] in content["word"] or old["stem"] == self.source["stem"][i]:
                continue
            places = positions_of((target["word"] == old["partner"]) & is_content(target))
            if len(places) != 1 or self.draft.words[places[0]].origin is not Origin.KEPT:
                continue
            with_others = pair_counts(self.view, content, target[places])["words"].max(initial=0)
            if old["partner_links"] >= max(SETTLED * target["links"][places[0]], OUTWEIGHED * with_others):
                yield self._stale(places[0], k)

    def _unmade_edits(self) -> Iterator[Finding]:
        """Where a new word has no translation yet, that of the word which it replaces is likely to be still here.

        A rare one is also counted for its neighbours in the source, which then seem to account for it.
        """
        old, pairing = self.example, self.pairing
        lacking = (is_content(self.source) & ~self.renders.any(axis=0)).tolist()
        replaced = [k for start, end, *span in self.template.edits if any(lacking[start:end]) for k in range(*span)]
        if not replaced:
            return
        needed = needs_rendering(self.view, old.source)
        for k in replaced:
            if not needed[k] or old.source["stem"][k] in self.source["stem"]:
                continue
            suits = old.forward[:, k] * old.backward[:, k] * is_content(old.target)
            best = int(suits.argmax())
            before, now = (positions_of(own.target["word"] == old.target["word"][best]) for own in (old, pairing))
            if len(before) != 1 or len(now) != 1 or self.draft.words[j := now[0]].origin is not Origin.KEPT:
                continue
            is_its_own = old.backward[best, k] >= OWN and suits[best] > max(pairing.forward[j] * pairing.backward[j])
            if is_its_own and not pairing.same[j].any():
                yield self._stale(j, k)

    def _stale(self, j: int, k: int) -> Finding:
        message = f"“{self.pairing.texts[j]}” stands for “{self.example.source_texts[k]}”, which is gone."
        banned = frozenset([int(self.pairing.target["word"][j])])
        return Finding(Concern("leftover", message), (j,), Constraints(banned=banned))

    def _stale_modals(self) -> Iterator[Finding]:
        """The translation of a modal verb that is gone. Its verb would have to change too, so there is no remedy."""
        old, language, texts = self.example, self.view.languages.source, self.view.source_words.texts
        before, now, markers = old.target["word"].tolist(), self.pairing.target["word"].tolist(), self.source["marker"]
        for start, end, first, last in self.template.edits:
            gone = [k for k in range(first, last) if is_modal(old.source_texts[k], language)]
            if not gone or {AUXILIARY, NEGATION} & set(markers[start:end].tolist()):
                continue
            is_its_own = old.renders[:, gone[0]] & (old.backward[:, gone[0]] >= OF_A_MODAL)
            if not any(is_modal(folded(text), language) for text in self.texts):
                is_its_own |= [is_modal(texts[partner], language) for partner in old.target["partner"].tolist()]
            stale = {word for word in old.target["word"][is_its_own].tolist() if now.count(word) >= before.count(word)}
            places = [j for j, word in enumerate(now) if word in stale]
            if places and not self.renders[places, start:end].any():
                yield self._stale(places[0], gone[0])._replace(words=tuple(places), remedy=Constraints())

    def _stale_forms(self) -> Iterator[Finding]:
        """Where "object" has become "objects", its translation must change too, if the memory's does."""
        target, forms = self.pairing.target, self.view.target_words.forms
        for i, k in self.template.swaps:
            if self.example.source["stem"][k] != self.source["stem"][i]:
                continue
            own, old = self.source[i], self.example.source[k]
            places = positions_of(target["word"] == old["partner"])
            usual, former = forms[[own["partner"], old["partner"]]]
            is_other_form = usual["word"] != former["word"] and usual["stem"] == former["stem"]
            if len(places) != 1 or not is_other_form or not is_content(own):
                continue
            if pair_counts(self.view, self.source[i : i + 1], target[places])["words"] < SELDOM * own["links"]:
                stale, was = self.pairing.texts[places[0]], self.example.source_texts[k]
                concern = Concern("leftover", f"“{stale}” is the form for “{was}”, not for “{self.texts[i]}”.")
                yield Finding(concern, tuple(places), Constraints(banned=frozenset([int(old["partner"])])))

    def _ignored_edits(self) -> Iterator[Finding]:
        """The example's own translation cannot serve a source that has lost a word, or has two the other way round."""
        old, new = self.example.source, self.source
        if self.example.target["word"].tolist() != self.pairing.target["word"].tolist():
            return
        needed = needs_rendering(self.view, old) & self.example.renders.any(axis=0)
        if gone := [k for k in self.template.deleted if needed[k] and old["word"][k] not in new["word"]]:
            places = np.flatnonzero(self.example.renders[:, gone].any(axis=1) & ~self.renders.any(axis=1))
            words = quoted(self.example.source_texts[k] for k in gone)
            concern = Concern("leftover", f"This is the example's own translation, made for a source with {words}.")
            banned = frozenset(self.pairing.target["word"][places].tolist())
            yield Finding(concern, tuple(places.tolist()), Constraints(banned=banned))
        elif moved := _exchanged(old, new):
            message = f"{quoted(self.texts[i] for i in moved)} have changed places, but the match was not edited."
            yield Finding(Concern("leftover", message), remedy=Constraints(frozenset(moved)))

    def _unfound_words(self) -> Iterator[Finding]:
        """A new word has come in and none has gone out, since nothing shows what translated the word that it replaces.

        That may be a word with a wrong link, so that the proposal says both: "reduziert vergrößert".
        """
        old, target = self.example, self.pairing.target
        if not among(old.target["stem"][is_content(old.target)], target["stem"]).all():
            return
        is_new, needed = ~among(target["stem"], old.target["stem"]), needs_rendering(self.view, old.source)
        needed &= is_content(old.source) & ~among(old.source["stem"], self.source["stem"])
        for start, end, first, last in self.template.edits:
            places = positions_of(is_new & is_content(target) & self.renders[:, start:end].any(axis=1))
            gone = [k for k in range(first, last) if needed[k]]
            if places and gone and not old.renders[:, gone].any() and not any(map(old.renders_within, gone)):
                message = f"The example's words for {quoted(old.source_texts[k] for k in gone)} may still be here."
                yield Finding(Concern("leftover", message), tuple(places))


def _exchanged(old: Array, new: Array) -> list[int]:
    """The positions of content words that stand in each other's places, in a source that is otherwise the same."""
    if len(old) != len(new) or sorted(old["word"].tolist()) != sorted(new["word"].tolist()):
        return []
    places = positions_of((old["word"] != new["word"]) & (new["kind"] == WORD))
    return places if is_content(new)[places].all() else []

"""A translation has the negations of its source, no more and no fewer.

They are counted by clause, since French and Russian write one with two words. A word that the memory mostly
translates with a negation, such as "failed" or "unknown", may stand for one.
"""

from collections.abc import Iterator
from itertools import compress, pairwise

import numpy as np

from ebmt_cat.arrays import Array, among, positions_of
from ebmt_cat.concerns import quoted
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.learn.index.vocabulary import CONJUNCTION, NEGATION
from ebmt_cat.model import Concern
from ebmt_cat.text.markers import half_negations, markers_for, may_negate, whole_negations, without_negative_prefix
from ebmt_cat.text.tokens import folded
from ebmt_cat.translate.finish.checking.findings import Finding
from ebmt_cat.translate.lattice.constraints import Constraints
from ebmt_cat.translate.match.evidence import PERHAPS_NEGATIVE, is_content, negativity
from ebmt_cat.translate.match.pairing import Pairing

# The words of one negation are at most this far apart.
REACH = 6


def _count(words: Array, flags: Array) -> int:
    """How many negations some flagged words make."""
    count, last = 0, -REACH - 1
    for place in positions_of(flags):
        between = words[max(last, 0) : place]
        new_clause = between["pause"].any() or (between["marker"] == CONJUNCTION).any()
        count += place - last > REACH or bool(new_clause)
        last = place
    return count


class Negations:
    """How many negations each side has for certain, and how many it may have."""

    def __init__(self, pairing: Pairing) -> None:
        self.pairing = pairing
        self.in_source, self.in_target = pairing.source["marker"] == NEGATION, pairing.target["marker"] == NEGATION
        self.source, self.target = _count(pairing.source, self.in_source), _count(pairing.target, self.in_target)
        self.bearers = pairing.negations_in_target() if self.source else self.in_target
        if self.source > self.target:
            self.bearers = self.bearers | self._with_negative_prefix()

    def _with_negative_prefix(self) -> Array:
        """By target word: whether it negates the translation of a negated word, as "unable" does for "not able"."""
        pairing, flags = self.pairing, np.zeros(len(self.in_target), bool)
        for i in positions_of(self.in_source[:-1]):
            for j in positions_of(pairing.renders[:, i + 1] & (negativity(pairing.target) >= PERHAPS_NEGATIVE)):
                if rest := without_negative_prefix(folded(pairing.texts[j]), pairing.view.languages.target):
                    flags[j] = Pairing(pairing.view, pairing.source_texts, pairing.source, [rest]).renders[0, i + 1]
        return flags

    @property
    def lost(self) -> int:
        return max(self.source - self.target - int(np.count_nonzero(self.bearers & ~self.in_target)), 0)

    @property
    def is_unsaid(self) -> bool:
        """Whether nothing stands for a negation of the source, once those for words such as "instead" are set aside."""
        implied = self.pairing.negations_in_source() & ~self.in_source
        return not (self.bearers & ~self.pairing.renders[:, implied].any(axis=1)).any()

    @property
    def added(self) -> int:
        if self.target <= self.source:
            return 0
        implied = np.count_nonzero(self.pairing.negations_in_source() & ~self.in_source)
        wholes = whole_negations(self.pairing.view.languages.source)
        said = max(self.source, sum(folded(text) in wholes for text in self.pairing.source_texts))
        return max(self.target - said - int(implied), 0)

    @property
    def doubled(self) -> Array:
        """By target word: whether it is the first of two negations for one, such as one each for "ne" and "pas"."""
        pairing, (source, target) = self.pairing, self.pairing.view.languages
        wholes, halves = whole_negations(target), half_negations(source)
        places = [j for j in positions_of(self.in_target) if folded(pairing.texts[j]) in wholes]
        flags: Array = np.zeros_like(self.in_target)
        if len(places) > self.target:
            sources = [folded(text) for text in compress(pairing.source_texts, pairing.negations_in_source())]
            if len(places) > max(sum(text not in halves for text in sources), self.source):
                flags[min(pairwise(places), key=lambda pair: pair[1] - pair[0])[0]] = True
        return flags

    def missing(self) -> Finding:
        places = positions_of(self.in_source)
        words = quoted(self.pairing.source_texts[i] for i in places)
        # One in capitals that the memory's targets have too is a keyword, as in "NOT NULL".
        texts, known = self.pairing.source_texts, self.pairing.view.target_words.ids
        keywords = frozenset(i for i in places if texts[i].isupper() and texts[i] in known)
        remedy = Constraints(frozenset(places), copied=keywords)
        return Finding(Concern("negation", f"The negation {words} is missing."), remedy=remedy)

    def surplus(self, flags: Array) -> Finding:
        places = positions_of(flags)
        message = f"The source lacks the negation {quoted(self.pairing.texts[j] for j in places)}."
        banned = frozenset(self.pairing.target["word"][places].tolist())
        return Finding(Concern("negation", message), tuple(places), Constraints(banned=banned))


def negation_findings(pairing: Pairing, example: Pairing | None) -> Iterator[Finding]:
    """`example` is the one that was repaired. Its translator may have put a negation in other words."""
    own = Negations(pairing)
    old = Negations(example) if example else None
    if (doubled := own.doubled).any() and not (old and old.doubled.any()):
        yield own.surplus(doubled)
    if old and old.source != own.source:
        # The edit must have reached the target.
        had = old.bearers | among(old.pairing.target["word"], pairing.target["word"][own.bearers])
        change = np.count_nonzero(own.bearers) - np.count_nonzero(had)
        if own.source > old.source and (own.lost or change <= 0):
            yield own.missing()
        elif own.source < old.source:
            yield from _left_negated(own, old)
    elif own.lost > (old.lost if old and own.target >= old.target else 0):
        yield own.missing()
    elif own.added > (old.added if old and own.target <= old.target else 0):
        yield own.surplus(own.in_target)
    elif old and own.target < old.target and old.target > old.source:
        yield from _left_positive(own, old)
    elif old and own.source and _has_lost_other_words(own, old):
        yield own.missing()


def _has_lost_other_words(own: Negations, old: Negations) -> bool:
    """The example has "switch off" for "do not mark". The negation is lost if that verb is translated afresh."""
    if not own.is_unsaid or not old.is_unsaid:
        return False
    pairing, example = own.pairing, old.pairing
    content = np.flatnonzero(is_content(example.source))
    verbs = [k for negation in np.flatnonzero(old.in_source) for k in content[content > negation][:1]]
    for i in positions_of(among(pairing.source["word"], example.source["word"][verbs])):
        renderings = pairing.target[pairing.renders[:, i] & is_content(pairing.target)]
        if not among(renderings["stem"], example.target["stem"]).all():
            return True
    return False


def _left_positive(own: Negations, old: Negations) -> Iterator[Finding]:
    """The example has "не прошёл" for "failed". A repair that keeps the cause, and no other word for it, keeps that."""
    pairing, example = own.pairing, old.pairing
    # A rare name may have stood beside a negation by chance.
    causes = example.negations_in_source() & ~old.in_source & ~example.same.any(axis=0)
    if not causes.any():
        causes = example.renders[old.in_target].any(axis=0) & is_content(example.source)
    if not causes.any():
        shares = negativity(example.source) * (is_content(example.source) & ~example.same.any(axis=0))
        causes = shares >= max(shares.max(), PERHAPS_NEGATIVE)
    places = positions_of(among(pairing.source["word"], example.source["word"][causes]))
    following = np.roll(old.in_target, 1) & is_content(example.target)
    is_unsaid = not pairing.renders[:, places].any()
    if places and (is_unsaid or among(example.target["stem"][following], pairing.target["stem"]).any()):
        texts = quoted(pairing.source_texts[i] for i in places)
        verbs = frozenset(example.target["word"][following].tolist())
        message = f"The example has a negation for {texts}, which is missing."
        yield Finding(Concern("negation", message), remedy=Constraints(frozenset(places), banned=verbs))


def _left_negated(own: Negations, old: Negations) -> Iterator[Finding]:
    """For a source that has lost a negation: the translation must have lost what stood for it in the example."""
    pairing, example = own.pairing, old.pairing
    reworded = pairing.negations_in_source() & ~among(pairing.source["word"], example.source["word"])
    if (reworded & ~own.in_source).any() and not own.added:  # "denied" for "not allowed"
        return
    bearers = old.bearers
    if not bearers.any():
        language = pairing.view.languages.target
        bearers = np.array([may_negate(folded(text), language) for text in example.texts])
    left = own.in_target | among(pairing.target["word"], example.target["word"][bearers])
    if left.any() and (own.added or np.count_nonzero(left) >= np.count_nonzero(bearers)):
        yield own.surplus(left)
    elif not bearers.any():
        words = quoted(example.source_texts[k] for k in positions_of(old.in_source))
        yield Finding(Concern("negation", f"The example has {words} in other words, which may still be here."))


def stored_negation_findings(view: IndexView, source: list[str], target: list[str]) -> Iterator[Finding]:
    """A translator may put a negation in other words, so a stored pair is doubted only where nothing could be one.

    The pair is itself in the counts, and must not vouch for itself.
    """
    old, new = view.source_words.look_up(source), view.target_words.look_up(target)
    if (NEGATION in old["marker"]) == (NEGATION in new["marker"]) or not all(map(markers_for, view.languages)):
        return
    in_source = NEGATION in old["marker"]
    words, texts, language = (new, target, view.languages.target) if in_source else (old, source, view.languages.source)
    by_memory = (words["negated"] - 1 >= PERHAPS_NEGATIVE * words["count"]) & (words["negated"] > 1)
    if not by_memory.any() and not any(may_negate(folded(text), language) for text in texts):
        negations = Negations(Pairing(view, source, old, target))
        yield negations.missing() if in_source else negations.surplus(negations.in_target)

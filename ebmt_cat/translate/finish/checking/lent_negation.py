"""A word that another example lends must not bring a part of that example's negation, or leave one behind."""

from collections.abc import Iterator

import numpy as np

from ebmt_cat.arrays import positions_of
from ebmt_cat.learn.index.layouts import LONE_NEGATION
from ebmt_cat.learn.index.vocabulary import AUXILIARY, NEGATION
from ebmt_cat.model import Concern, Origin
from ebmt_cat.text.markers import markers_for, may_negate
from ebmt_cat.text.tokens import folded
from ebmt_cat.translate.finish.checking.findings import Finding
from ebmt_cat.translate.finish.checking.negation import Negations
from ebmt_cat.translate.finish.drafts import Draft
from ebmt_cat.translate.lattice.arcs import NONE
from ebmt_cat.translate.lattice.constraints import Constraints
from ebmt_cat.translate.match.evidence import WELL_KNOWN, is_content, is_scrap, negativity
from ebmt_cat.translate.match.pairing import Pairing, example_pairing

# A word needs a negation if the target alone has one in this share of its examples, this near its translation.
USUALLY_NEGATED, NEAR = 0.5, 3
# A word that translates nothing else is taken for a negation if its source alone has one in this share of its examples.
OFTEN_NEGATIVE = 0.2


def lent_negation_findings(draft: Draft, pairing: Pairing) -> Iterator[Finding]:
    for findings in (
        _cut_negation_findings,
        _unsaid_negation_findings,
        _borrowed_negation_findings,
        _stand_in_findings,
    ):
        yield from findings(draft, pairing)


def _cut_negation_findings(draft: Draft, pairing: Pairing) -> Iterator[Finding]:
    """A word that is mostly translated with a negation must not borrow "compatible" from "not quite compatible"."""
    if NEGATION in pairing.target["marker"]:
        return
    view, is_negative = pairing.view, negativity(pairing.source) >= USUALLY_NEGATED
    for word in draft.words:
        if word.origin is Origin.KEPT or NONE in (word.link, word.example) or not is_negative[word.link]:
            continue
        tokens = view.tokens(word.example).target
        near = [tokens[max(j - NEAR, 0) : j + NEAR + 1] for j in np.flatnonzero(tokens["key"] == word.key)]
        lone = [int(token["key"]) for run in near for token in run[run["shape"] & LONE_NEGATION != 0]]
        if lone and not may_negate(folded(word.text), view.languages.target):
            message = f"The example has a negation for “{pairing.source_texts[word.link]}”, which is missing."
            wanted = word.link, int(view.target_words.forms["word"][lone[0]])
            yield Finding(
                Concern("negation", message), remedy=Constraints(frozenset([word.link]), wholes=frozenset([wanted]))
            )
            return


def _unsaid_negation_findings(draft: Draft, pairing: Pairing) -> Iterator[Finding]:
    """Nor may it go untranslated, as "prevents" easily does: its links often lead to nothing but an ending."""
    source, language = pairing.source, pairing.view.languages.target
    for i in positions_of((negativity(source) >= USUALLY_NEGATED) & is_content(source)):
        if source["count"][i] < WELL_KNOWN or NEGATION in pairing.target["marker"]:
            continue
        if is_scrap(pairing.source_texts[i]):  # such as the "o" of the Finnish "n:o", which is "No" in English
            continue
        places = positions_of(pairing.renders[:, i])
        if not any(is_content(pairing.target)[j] or may_negate(folded(pairing.texts[j]), language) for j in places):
            message = f"The memory has a negation for “{pairing.source_texts[i]}”, which is missing."
            yield Finding(Concern("negation", message), remedy=Constraints(frozenset([i])))


def _borrowed_negation_findings(draft: Draft, pairing: Pairing) -> Iterator[Finding]:
    """A source without a negation must not borrow "fehlt" for its "is" from an example that says "is not"."""
    if NEGATION in pairing.source["marker"]:
        return
    suspects = is_content(pairing.target) & (negativity(pairing.target) >= OFTEN_NEGATIVE)
    for j in positions_of(suspects):
        word, has_cause = draft.words[j], pairing.renders[j, pairing.source["marker"] != AUXILIARY].any()
        if word.origin is Origin.KEPT or word.example == NONE or has_cause:
            continue
        lender = Negations(example_pairing(pairing.view, word.example))
        if lender.source > lender.target:
            yield Negations(pairing).surplus(np.arange(len(suspects)) == j)


def _stand_in_findings(draft: Draft, pairing: Pairing) -> Iterator[Finding]:
    """A memory that has "нет доступа" for "permission denied" may link "permission" to the negation. It is none."""
    language, negations = pairing.view.languages.source, positions_of(pairing.target["marker"] == NEGATION)
    if len(negations) <= np.count_nonzero(pairing.source["marker"] == NEGATION):
        return
    for j in negations:
        word, i = draft.words[j], draft.words[j].link
        if word.origin is Origin.KEPT or i == NONE or word.span != (i, i + 1) or not is_content(pairing.source)[i]:
            continue
        is_alone = not (pairing.renders[:, i] & is_content(pairing.target)).any()
        if is_alone and markers_for(language) and not may_negate(folded(pairing.source_texts[i]), language):
            message = f"The negation “{word.text}” does not translate “{pairing.source_texts[i]}”."
            yield Finding(Concern("negation", message), (j,), Constraints(frozenset([i])))

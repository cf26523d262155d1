"""A negation that is hyphenated to a word, as in "non-unique", negates that word's translation and no other."""

from collections.abc import Iterator

from ebmt_cat.arrays import positions_of
from ebmt_cat.learn.index.vocabulary import NEGATION
from ebmt_cat.model import Concern, Origin
from ebmt_cat.text.markers import may_negate, negating_prefix
from ebmt_cat.text.tokens import folded
from ebmt_cat.translate.finish.checking.findings import Finding
from ebmt_cat.translate.finish.drafts import Draft
from ebmt_cat.translate.lattice.constraints import Constraints
from ebmt_cat.translate.match.evidence import is_content
from ebmt_cat.translate.match.pairing import Pairing

# The negation is at most this many tokens from the word.
NEAR = 2


def prefixed_negation_findings(draft: Draft, pairing: Pairing) -> Iterator[Finding]:
    texts, prefix = pairing.source_texts, negating_prefix(pairing.view.languages.target)
    for i in positions_of(pairing.source["marker"][:-2] == NEGATION):
        if texts[i + 1] != "-" or not is_content(pairing.source)[i + 2]:
            continue
        places = positions_of(pairing.renders[:, i + 2])
        own = [j for j, word in enumerate(draft.words) if word.link == i and j not in places]
        is_new = any(draft.words[j].origin is not Origin.KEPT for j in places + own)
        if places and is_new and prefix and not _is_negated(pairing, i, places):
            message = f"The negation of “{''.join(texts[i : i + 3])}” is missing."
            remedy = Constraints(frozenset([i]), copied=frozenset([i]))
            if form := pairing.view.target_words.ids.get(prefix):
                remedy = Constraints(frozenset([i]), wholes=frozenset([(i, form)]), phrases=frozenset([(i, (form,))]))
            yield Finding(Concern("negation", message), tuple(sorted(places + own)), remedy)


def _is_negated(pairing: Pairing, i: int, places: list[int]) -> bool:
    """Whether some target words are negative themselves, or have a negation or an affix such as "非" beside them."""
    language, texts = pairing.view.languages.target, [folded(text) for text in pairing.texts]
    near = {k for j in places for k in range(max(j - NEAR, 0), min(j + NEAR + 1, len(texts)))}
    return (
        any(may_negate(texts[j], language) or pairing.renders[j, i] for j in places)
        or any(pairing.target["marker"][k] == NEGATION or pairing.same[k, i] for k in near)
        or any(len(texts[k]) == 1 and may_negate(texts[k], language) for k in near)
    )

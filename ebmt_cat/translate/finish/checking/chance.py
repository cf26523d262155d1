"""A rare word may be linked by chance to a part of its neighbour's translation. That part does not stand for both."""

from collections.abc import Iterator

import numpy as np

from ebmt_cat.arrays import Array, positions_of
from ebmt_cat.model import Concern
from ebmt_cat.translate.finish.checking.findings import Finding
from ebmt_cat.translate.finish.drafts import Draft
from ebmt_cat.translate.lattice.constraints import Constraints
from ebmt_cat.translate.match.elision import is_within_a_phrase
from ebmt_cat.translate.match.evidence import RARE, is_content, needs_rendering
from ebmt_cat.translate.match.pairing import OWNED, USUAL, Pairing


def borrowed_findings(draft: Draft, pairing: Pairing, edited: Array) -> Iterator[Finding]:
    source, stems = pairing.source, pairing.target["stem"].tolist()
    is_rare = (source["count"] > 0) & (source["count"] <= RARE) & is_content(source) & edited
    for i in positions_of(is_rare):
        places = positions_of(pairing.renders[:, i])
        if not places or any(draft.words[j].parts or draft.words[j].carried for j in places):
            continue
        owners = pairing.backward[places] >= OWNED * pairing.backward[places, i][:, None]
        owners &= (pairing.forward[places] >= USUAL) & (source["stem"] != source["stem"][i]) & is_content(source)
        is_spare = any(stems.count(stems[j]) > np.count_nonzero(row) for j, row in zip(places, owners, strict=True))
        if is_spare or not needs_rendering(pairing.view, source)[i] or pairing.renders_within(i):
            continue
        if not is_within_a_phrase(pairing.view, draft.decoding.passage.query, i, pairing.target):
            concern = Concern("omission", f"Nothing here translates “{pairing.source_texts[i]}”.")
            yield Finding(concern, remedy=Constraints(frozenset([i]), copied=frozenset([i])))

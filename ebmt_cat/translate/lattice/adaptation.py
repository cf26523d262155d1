"""Which examples to repair. After ReVerb, one that is safe to change may win over one that is more similar."""

import numpy as np

from ebmt_cat.arrays import Array
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.stages import Staged
from ebmt_cat.text.tokens import folded
from ebmt_cat.translate.lattice.arcs import NONE
from ebmt_cat.translate.lattice.constraints import Constraints
from ebmt_cat.translate.lattice.features import Feature
from ebmt_cat.translate.lattice.repair import OtherForms, Repairer
from ebmt_cat.translate.lattice.templates import Template
from ebmt_cat.translate.match.glossary import Hit, is_used
from ebmt_cat.translate.match.query import Passage

# An example less similar than this gives fragments, but no template.
LEAST_SIMILARITY = 0.45
# From this similarity, the nearest example is also a candidate as it stands.
UNTOUCHED_SIMILARITY = 0.6
# No example is repaired whose merit is further than this below the best.
MERIT_MARGIN = 0.2
# An example's merit is its similarity by class, and these for each unit of the rest. The same structure counts as
# a point of adaptability.
LIKENESS_WORTH, SAME_VALUES_WORTH, WEIGHT_WORTH, REVIEWED_WORTH, ADAPTABILITY_WORTH = 0.2, 0.02, 0.2, 0.05, 0.02


def templates_for(
    view: IndexView,
    passage: Passage,
    retrieved: Array,
    other_forms: OtherForms,
    constraints: Constraints,
    most: int,
    min_adaptability: int,
    by_adaptability: bool,
) -> Staged[list[Template]]:
    """The templates of the `most` examples that are best to repair, and the nearest example untouched."""
    if not len(retrieved) or retrieved["by_class"].max() < LEAST_SIMILARITY:
        yield  # to keep in step with those that have some
        return []
    rows = view.examples.take(retrieved["example"])
    chosen = _best_to_repair(retrieved, rows, min_adaptability, by_adaptability)[:most]
    repairers = {}
    for place in sorted({0, *chosen}):
        number = int(retrieved["example"][place])
        keys = _keys(view, passage, number, constraints)
        repairers[place] = Repairer(view, number, keys, passage.query.words, other_forms, constraints.banned)
    yield
    templates = []
    for place, repairer in repairers.items():
        similarity = float(retrieved["by_class"][place])
        new = list(repairer.templates(constraints.rendered)) if place in chosen else []
        if place == 0 and similarity >= UNTOUCHED_SIMILARITY and not passage.hits and not constraints:
            new += filter(None, [repairer.untouched()])
        for template in new:
            covered = template.features[Feature.TEMPLATE_SOURCE]
            template.features[Feature.TEMPLATE_REVIEWED] = covered * similarity * bool(rows["reviewed"][place])
            template.features[Feature.TEMPLATE_NEAR] = covered * similarity
            template.features[Feature.TEMPLATE_DOUBT] = covered * (1 - float(rows["weight"][place]))
            skips_a_word = not all(_fills(template, i) for i in constraints.rendered)
            if (
                template.adaptability >= min_adaptability
                and not skips_a_word
                and _keeps_terms_whole(template, passage.hits)
            ):
                templates.append(template)
    return templates


def _best_to_repair(retrieved: Array, rows: Array, min_adaptability: int, by_adaptability: bool) -> list[int]:
    merit = (
        retrieved["by_class"]
        + LIKENESS_WORTH * retrieved["likeness"]
        + SAME_VALUES_WORTH * retrieved["similarity"]
        + WEIGHT_WORTH * rows["weight"]
        + REVIEWED_WORTH * rows["reviewed"]
    )
    if by_adaptability:
        merit += ADAPTABILITY_WORTH * (retrieved["adaptability"] + retrieved["same_structure"])
    merit[(retrieved["by_class"] < LEAST_SIMILARITY) | (retrieved["adaptability"] < min_adaptability)] = 0
    floor = max(merit.max() - MERIT_MARGIN, 0)
    return [place for place in np.argsort(-merit, kind="stable").tolist() if merit[place] > floor]


def _keys(view: IndexView, passage: Passage, number: int, constraints: Constraints) -> list[int]:
    """The input's keys. A word that must be rendered matches nothing, nor does a term that the example lacks."""
    keys: list[int] = passage.query.words["key"].tolist()
    for i in constraints.rendered:
        keys[i] = NONE
    if passage.hits:
        target = [folded(view.target_words.text_of(form)) for form in view.tokens(number).target["form"].tolist()]
        for hit in passage.hits:
            if not is_used(hit, target):
                keys[hit.start : hit.end] = [NONE] * (hit.end - hit.start)
    return keys


def _fills(template: Template, i: int) -> bool:
    return any(difference.start <= i < difference.end for difference in template.differences)


def _keeps_terms_whole(template: Template, hits: list[Hit]) -> bool:
    edges = [edge for difference in template.differences for edge in (difference.start, difference.end)]
    return not any(hit.start < edge < hit.end for hit in hits for edge in edges)

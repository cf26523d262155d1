"""One lattice and one search for a run of source tokens: from their examples to the candidate translations."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from ebmt_cat.kernels import Array
from ebmt_cat.learn import counts
from ebmt_cat.learn.index.contents import Index
from ebmt_cat.learn.index.vocabulary import EDGE, UNKNOWN
from ebmt_cat.text.tokens import folded
from ebmt_cat.translate.lattice import fragments
from ebmt_cat.translate.lattice.arcs import NONE, Arc, Word, add_arcs, new_lattice
from ebmt_cat.translate.lattice.backoff import Backoff
from ebmt_cat.translate.lattice.features import FEATURES, F
from ebmt_cat.translate.lattice.overlap import add_overlaps
from ebmt_cat.translate.lattice.repair import Repairer
from ebmt_cat.translate.lattice.templates import Slot, Template
from ebmt_cat.translate.match.glossary import Hit, is_used
from ebmt_cat.translate.match.query import Query, arrays_of
from ebmt_cat.translate.match.retrieval import Retriever, new_retriever, retrieve
from ebmt_cat.translate.search import beam, candidates, scoring
from ebmt_cat.translate.search.settings import Settings

# An example less similar than this gives fragments, but no template.
LEAST_SIMILARITY = 0.45
# When examples are chosen for repair, a point of adaptability is worth this much similarity; so is the same structure.
ADAPTABILITY_WORTH = 0.02
REPAIRED = 3
# A word is trivially added when the example's target has one that it translates as with this probability.
TRIVIAL = 0.1


class Workspace:
    """The arrays that one thread reuses from segment to segment."""

    def __init__(self) -> None:
        self.lattice = new_lattice()
        self.extractor = fragments.new_extractor()
        self.scorer = scoring.new_scorer()
        self.searcher = beam.new_searcher()
        self.candidates = candidates.new_candidates()
        self.served: object = None  # the decoder whose answers the lattice remembers
        self._retriever = new_retriever(0)

    def retriever(self, examples: int) -> Retriever:
        if len(self._retriever.activation) < examples:
            self._retriever = new_retriever(examples)
        return self._retriever


@dataclass
class Decoding:
    """What a search found. It points into the workspace, so it lasts until that is used again."""

    texts: list[str]
    query: Query
    found: Array  # see `retrieval.retrieve`
    space: Workspace
    hits: list[Hit]
    plans: list[Template | None] = field(default_factory=list)  # None is assembly
    literals: list[str] = field(default_factory=list)  # the glossary's words
    fragments: int = 0  # the lattice's first arcs are these


class Decoder:
    """Serves one state of an index."""

    def __init__(self, index: Index, settings: Settings) -> None:
        self.index, self.settings = index, settings
        self.memory = arrays_of(index)
        self.backoff = Backoff(index)

    def nearest(self, query: Query, space: Workspace) -> Array:
        return retrieve(self.memory, query, bool(self.index.markers_follow[0]), space.retriever(len(self.index)))

    def decode(
        self, texts: list[str], query: Query, hits: list[Hit], min_adaptability: int, space: Workspace
    ) -> Decoding:
        memory, lattice, settings = self.memory, space.lattice, self.settings
        result = Decoding(texts, query, self.nearest(query, space), space, hits)
        retriever = space.retriever(len(self.index))
        alike = result.found.take(
            np.argsort(-result.found["likeness"] - result.found["by_class"], kind="stable")[: fragments.NEAREST]
        )
        lattice.sizes[:] = 0
        if space.served is not self:
            lattice.memo.view(np.uint8)[:], space.served = 0, self
        fragments.extract(
            memory, query, alike["example"].copy(), settings.longest_fragment, retriever, space.extractor, lattice
        )
        result.fragments = int(lattice.sizes[0])
        if settings.overlap:
            add_overlaps(lattice)
        templates = self._templates(result, min_adaptability)
        extra = self.backoff.arcs(texts, query.words, settings.paradigms) + self._glossary_arcs(result)
        extra += dict.fromkeys(arc for template in templates for arc in template.retained)
        free = int(lattice.sizes[0]) + len(extra)

        result.plans = [*templates] if templates and min_adaptability else [None, *templates]
        offset = int(lattice.sizes[0])
        plans = [self._plan(template, result, extra, offset) for template in result.plans]
        add_arcs(lattice, extra)

        scoring.tabulate_order(query, self.index.order, space.scorer, lattice.order)
        scoring.tabulate_near(memory, query, alike, retriever.present, space.scorer, lattice.near)
        scoring.score_arcs(memory, query, self.index.length_ratio, settings.weights, space.scorer, lattice)
        beam.rank_arcs(lattice, self._usable(result, free), len(texts), space.searcher)

        space.candidates.size[0] = 0
        for number, (template, plan) in enumerate(zip(result.plans, plans, strict=True)):
            width, draws = (settings.beam // 2, settings.draws // 8) if template else (settings.beam, settings.draws)
            best = beam.search(memory, query, lattice, plan, width, settings.weights, space.searcher)
            if best != NONE:
                features = np.zeros(FEATURES, np.float32)
                for feature, value in template.features.items() if template else ():
                    features[feature] = value
                found = (
                    memory.forms,
                    query.words,
                    self.index.length_ratio,
                    lattice,
                    space.searcher,
                    best,
                    number,
                    features,
                    settings.weights,
                )
                candidates.draw(*found, draws, settings.temperature, space.candidates)
        return result

    def _templates(self, result: Decoding, min_adaptability: int) -> list[Template]:
        """The templates of the examples that are safest to repair, and the nearest example untouched."""
        found, words = result.found, result.query.words
        if not self.settings.templates or not len(found) or found["by_class"].max() < LEAST_SIMILARITY:
            return []
        rows = self.memory.examples.take(found["example"])
        weight = rows["weight"]
        worth = (found["adaptability"] + found["same_structure"]) * ADAPTABILITY_WORTH * self.settings.adaptability
        merit = (
            found["by_class"]
            + 0.2 * found["likeness"]
            + 0.02 * found["similarity"]
            + 0.2 * weight
            + 0.05 * rows["reviewed"]
            + worth
        )
        merit[(found["by_class"] < LEAST_SIMILARITY) | (found["adaptability"] < min_adaptability)] = 0
        chosen = [
            i for i in np.argsort(-merit, kind="stable")[:REPAIRED].tolist() if merit[i] > max(merit.max() - 0.2, 0)
        ]
        other_forms: Callable[[int], list[int]] = self.backoff.other_forms if self.settings.paradigms else lambda _: []

        def accounts_for(form: int, position: int) -> bool:
            out = np.zeros((4, 1, 1), np.float32)
            counts.pair_counts(
                self.memory.counts, words[position : position + 1], self.memory.forms[form : form + 1], out
            )
            return bool(out[0, 0, 0] > TRIVIAL * (words["links"][position] + 1))

        templates: list[Template] = []
        for place in sorted({0, *chosen}):
            number, near = int(found["example"][place]), float(found["by_class"][place])
            repairer = Repairer(self.index, number, self._keys(result, number), words, other_forms)
            new = list(repairer.templates(accounts_for)) if place in chosen else []
            if place == 0 and near >= 0.6:
                untouched = repairer.untouched()
                new += [untouched] if untouched and not result.hits else []
            for template in new:
                covered = template.features[F.TEMPLATE_SOURCE]
                template.features[F.TEMPLATE_REVIEWED] = covered * near * bool(rows["reviewed"][place])
                template.features[F.TEMPLATE_NEAR] = covered * near
                template.features[F.TEMPLATE_DOUBT] = covered * (1 - float(weight[place]))
            templates += [
                template
                for template in new
                if template.adaptability >= min_adaptability and _keeps_terms_whole(template, result.hits)
            ]
        return templates

    def _keys(self, result: Decoding, number: int) -> list[int]:
        """The input's keys. A term that the example translates otherwise matches nothing."""
        keys: list[int] = result.query.words["key"].tolist()
        if result.hits:
            target = self._folded(self.index.tokens(number)[1]["form"].tolist())
            for hit in result.hits:
                if not is_used(hit, target):
                    keys[hit.start : hit.end] = [NONE] * (hit.end - hit.start)
        return keys

    def _folded(self, forms: list[int]) -> list[str]:
        return [folded(self.index.target_words.text_of(form)) for form in forms]

    def _glossary_arcs(self, result: Decoding) -> list[Arc]:
        arcs, ids = [], self.index.target_words.ids
        for hit in result.hits:
            for target in hit.targets:
                words: list[Word] = []
                for gap, text in target:
                    form, literal = ids.get(text, UNKNOWN), len(result.texts) + len(result.literals)
                    words.append(Word(form, form, int(bool(gap)) if words else NONE, 0, literal, hit.start))
                    result.literals.append(text)
                # A long term is written by its first token, and the rest are then covered by empty arcs.
                arcs.append(Arc(hit.start, hit.start + 1, words, F.GLOSSARY))
            arcs += [Arc(i, i + 1, (), F.GLOSSARY) for i in range(hit.start + 1, hit.end)]
        return arcs

    def _usable(self, result: Decoding, free: int) -> Array:
        """The arcs for free steps. One that touches a term must hold all of it, as the glossary translates it."""
        lattice = result.space.lattice
        arcs, usable = lattice.arcs[:free], np.ones(free, bool)
        for hit in result.hits:
            touching = (arcs["start"] < hit.end) & (arcs["end"] > hit.start) & (arcs["kind"] != F.GLOSSARY)
            whole = usable & touching & (arcs["start"] <= hit.start) & (arcs["end"] >= hit.end)
            usable[touching] = False
            for number in np.flatnonzero(whole).tolist():
                first = arcs["first"][number]
                usable[number] = is_used(
                    hit, self._folded(lattice.words["form"][first : first + arcs["length"][number]].tolist())
                )
        return np.flatnonzero(usable)

    def _plan(self, template: Template | None, result: Decoding, arcs: list[Arc], offset: int) -> Array:
        """A template's steps. Its fixed arcs are added to `arcs`, the first of which will be number `offset`."""
        steps = []
        for part in [
            *(template.steps if template else [Slot(0, len(result.texts))]),
            [Arc(0, 0, (Word(EDGE, EDGE),), F.PLACEABLE)],
        ]:
            if isinstance(part, Slot):
                for start, end in pairwise(_windows(result.query.words, part.start, part.end)):
                    steps.append((start, end, 0, 0, part.replaced, part.replaced_end))
            else:
                steps.append((0, 0, offset + len(arcs), offset + len(arcs) + len(part), 0, 0))
                arcs += part
        return np.array(steps, beam.STEP)


def _keeps_terms_whole(template: Template, hits: list[Hit]) -> bool:
    edges = [edge for start, end, _, _ in template.differences for edge in (start, end)]
    return not any(hit.start < edge < hit.end for hit in hits for edge in edges)


def _windows(words: Array, start: int, end: int) -> list[int]:
    """The cuts that divide a span into free steps: after the last pause that fits, where there is one."""
    cuts = [start]
    while end - cuts[-1] > beam.WIDEST:
        low = cuts[-1] + beam.WIDEST // 3
        pauses = np.flatnonzero(words["pause"][low : cuts[-1] + beam.WIDEST])
        cuts.append(low + int(pauses[-1]) + 1 if len(pauses) else cuts[-1] + beam.WIDEST)
    return [*cuts, end]

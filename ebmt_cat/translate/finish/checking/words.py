"""Every content word of the source is accounted for."""

from collections.abc import Iterable, Iterator

import numpy as np

from ebmt_cat.align.words.links import LINKED
from ebmt_cat.arrays import Array, among, positions_of
from ebmt_cat.concerns import quoted
from ebmt_cat.learn.index.layouts import LOWER, PUNCTUATION, TITLE, UNSPACED_SCRIPT, UPPER, WORD
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.learn.index.vocabulary import AUXILIARY, CONJUNCTION, DETERMINER, NEGATION, PRONOUN
from ebmt_cat.learn.paradigms import are_forms_of_one
from ebmt_cat.model import Concern, Origin
from ebmt_cat.text.tokens import folded
from ebmt_cat.translate.finish.checking.chance import borrowed_findings
from ebmt_cat.translate.finish.checking.findings import Finding
from ebmt_cat.translate.finish.checking.lent_negation import lent_negation_findings
from ebmt_cat.translate.finish.checking.negation import negation_findings
from ebmt_cat.translate.finish.checking.prefixed_negation import prefixed_negation_findings
from ebmt_cat.translate.finish.drafts import Draft
from ebmt_cat.translate.lattice.arcs import NONE
from ebmt_cat.translate.lattice.constraints import Constraints
from ebmt_cat.translate.lattice.features import Feature
from ebmt_cat.translate.lattice.templates import Template
from ebmt_cat.translate.match.elision import has_translation, is_left_out_here, is_within_a_phrase
from ebmt_cat.translate.match.evidence import (
    SHORTEST_WORD,
    WELL_KNOWN,
    elidability,
    is_content,
    is_often_left_out,
    needs_rendering,
)
from ebmt_cat.translate.match.pairing import Pairing, example_pairing

# A word may be left out of a phrase that the memory has without it about this many times, if it is also unlinked this
# often at large.
OFTEN_WITHOUT, ELIDABLE_IN_PHRASE = 1.5, 0.2
# An example is incomplete if so many well-known words have no rendering, beyond the target words that have no source,
# and they are this share of its content words; and if its target has less than this share of the usual length.
FEWEST_LACKING, LACKING_SHARE, SHORT = 2, 0.2, 0.75
# Or if they are this share, rare words included, and two are neighbours, and its target has no word without a source.
PLAINLY_LACKING = 0.3
# So is one that breaks off before its last content words, if they are this many.
CLAUSE = 3
# A word that is unlinked less often than this was put in other words, if the example seems to lack it.
NEARLY_ALWAYS_LINKED = 0.1
# A source of so few content words needs each of them, whatever the memory does with it elsewhere.
HEADING = 2
# An article or a mark that is unlinked less often than this is one that the language cannot do without.
SELDOM_LEFT_OUT = 0.15


class WordCheck:
    """A draft, read against its source and against the example that it repairs."""

    def __init__(self, view: IndexView, draft: Draft, wholes: Iterable[tuple[int, int]] = ()) -> None:
        """`wholes` are the input positions and target words that an earlier check has found to belong together."""
        self.view, self.draft, self.source, self.texts = view, draft, draft.source, draft.decoding.passage.texts
        # The lexicon knows nothing of a form that was made, so the one that it was made from stands in for it.
        self.pairing = Pairing(view, self.texts, self.source, [word.made_from or word.text for word in draft.words])
        self.example = example_pairing(view, draft.template.example) if draft.template else None
        self.renders = self.pairing.renders
        term_ends = {hit.start: hit.end for hit in draft.decoding.passage.hits}
        for j, word in enumerate(draft.words):
            if word.origin is Origin.GLOSSARY:
                self.renders[j, word.link : term_ends[word.link]] = True
            elif word.parts:
                self.renders[j, slice(*word.span)] = True
            elif word.link != NONE and (word.carried or word.origin is Origin.LEXICON):
                self.renders[j, word.link] = True
        for i, whole in wholes:
            self.renders[self.pairing.target["stem"] == view.target_words.forms["stem"][whole], i] = True
        self.edited = np.ones(len(self.source), bool)
        if draft.template:
            self.edited[:] = False
            for edit in draft.template.edits:
                self.edited[edit.start : edit.end] = True

    def checks(self) -> Iterator[Iterator[Finding]]:
        yield negation_findings(self.pairing, self.example)
        yield lent_negation_findings(self.draft, self.pairing)
        yield prefixed_negation_findings(self.draft, self.pairing)
        yield self._omissions()
        yield borrowed_findings(self.draft, self.pairing, self.edited)
        yield self._bare_items()

    def in_usual_phrases(self) -> Array:
        """By input position: whether it is in a fragment that the memory translates so more than once."""
        found, candidate = np.zeros(len(self.source), bool), self.draft.decoding.candidate
        for run, seen in zip(candidate.runs, np.expm1(candidate.run_features[:, Feature.EVIDENCE]), strict=True):
            found[run.start : run.end] = run.end - run.start > 1 and bool(run.words) and seen >= OFTEN_WITHOUT
        return found

    def _omissions(self) -> Iterator[Finding]:
        unrendered = np.asarray(~self.renders.any(axis=0))
        lost = needs_rendering(self.view, self.source) & unrendered
        query = self.draft.decoding.passage.query
        for i in positions_of(unrendered & is_content(self.source) & is_often_left_out(self.source)):
            lost[i] = has_translation(self.view, self.source[i]) and not is_left_out_here(self.view, query, i)
        content = is_content(self.source) & (self.source["size"] >= SHORTEST_WORD)
        if np.count_nonzero(content) <= HEADING:
            lost |= content & unrendered & self.edited
        for i in positions_of(lost & ~self.source["telling"] & (self.source["marker"] != AUXILIARY)):
            lost[i] = not is_within_a_phrase(self.view, query, i, self.pairing.target)
        for i in self._verbs_for_verbs():
            lost[i] |= unrendered[i]
        for i in self._labels():
            lost[i] |= not self.own_renderings(i)
        for i in self._enclosed():
            lost[i] |= not self.own_renderings(i) if self.source["marker"][i] else unrendered[i]
        if not lost.any():
            return
        lost &= ~(self.in_usual_phrases() & (elidability(self.source) >= ELIDABLE_IN_PHRASE))
        if self.example and self.draft.template and (self.pairing.target["kind"] == WORD).any():
            left_out = self._left_out_by(self.example, self.draft.template.example)
            # What the example did without between two other words says nothing of the new ones.
            around = np.pad(self.edited, 1)
            is_stranded = self.source["telling"] & around[:-2] & around[2:]
            lost &= self.edited | is_stranded | ~among(self.source["word"], left_out)
            lost[self._other_forms_of(left_out, self.example, self.draft.template)] = False
        if places := [i for i in positions_of(lost) if not self.pairing.renders_within(i)]:
            concern = Concern("omission", f"Nothing here translates {quoted(self.texts[i] for i in places)}.")
            yield Finding(concern, remedy=Constraints(frozenset(places)))

    def _other_forms_of(self, old: Array, example: Pairing, template: Template) -> list[int]:
        """The edited words that replace another form of themselves, which is one of some words."""
        vocabularies = self.view.source_words, self.view.target_words
        return [
            i
            for i, k in template.swaps
            if example.source["word"][k] in old
            and is_content(self.source[i])
            and are_forms_of_one(*vocabularies, folded(self.texts[i]), example.source_texts[k])
        ]

    def _verbs_for_verbs(self) -> list[int]:
        """Auxiliaries that replace a full verb, as "has" does "contains", whose translation is gone."""
        example, template = self.example, self.draft.template
        if example is None or template is None:
            return []
        swaps = [
            (i, k) for i, k in template.swaps if self.source["marker"][i] == AUXILIARY and example.source["content"][k]
        ]
        if not swaps or not among(self.pairing.target["stem"], example.target["stem"]).all():
            return []
        is_gone = is_content(example.target) & ~among(example.target["stem"], self.pairing.target["stem"])
        return [i for i, k in swaps if example.renders[is_gone, k].any()]

    def _labels(self) -> list[int]:
        """Markers that name something: the "Up" of "Fill - Up" or "Scroll Up", and the "IS" of "IS NULL"."""
        source, cases = self.source, self.source["case"]
        labels = []
        for i in positions_of((source["marker"] != 0) & (cases != LOWER) & self.edited):
            if cases[i] == UPPER and source["size"][i] > 1:
                of_words = cases[(source["kind"] == WORD) & ((cases == LOWER) | (source["size"] > 1))].tolist()
                labels += [i] if of_words.count(LOWER) >= of_words.count(UPPER) else []
            elif cases[i] == TITLE and i and not source["pause"][i - 1]:
                ends_phrase = i == len(source) - 1 or source["kind"][i + 1] == PUNCTUATION
                may_name = source["kind"][i - 1] == PUNCTUATION or source["marker"][i] != PRONOUN
                labels += [i] if ends_phrase and may_name else []
        return labels

    def _enclosed(self) -> list[int]:
        """The edited words that are all there is within a pair of brackets, quotation marks or tags."""
        spans, kinds = self.draft.decoding.passage.query.enclosed, self.source["kind"].tolist()
        places = positions_of(self.edited & (self.source["size"] > 1) & (spans["end"] > 0))
        return [i for i in places if kinds[slice(*spans[i])] in ([WORD], [PUNCTUATION, WORD, PUNCTUATION])]

    def _left_out_by(self, example: Pairing, number: int) -> Array:
        """The words that the example's translator did without, or put in other words that are still here."""
        old, new = example.source, example.target
        missing = np.asarray(~example.renders.any(axis=0))
        needed = missing & needs_rendering(self.view, old)
        for k in positions_of(needed):
            missing[k] = not example.renders_within(k)
        unexplained = is_content(new) & ~example.renders.any(axis=1)
        dropped = unexplained & ~among(new["stem"], self.pairing.target["stem"])
        _, target, links = self.view.tokens(number)
        missing[links["source"][dropped[links["target"]] & (links["strength"] >= LINKED)]] = False
        # "Could not remove" was for the "error" of "error removing" too, which is unsaid without that negation.
        if (
            NEGATION in new["marker"]
            and NEGATION not in old["marker"]
            and NEGATION not in self.pairing.target["marker"]
        ):
            missing &= ~(needed & is_content(old))
        if (dropped & (target["link"] == 0)).any():
            missing &= ~(needed & (elidability(old) < NEARLY_ALWAYS_LINKED) & (old["count"] >= WELL_KNOWN))

        absent = missing & needed & is_content(old)
        well_known = absent & (old["count"] >= WELL_KNOWN)
        lacking = np.count_nonzero(well_known) - np.count_nonzero(unexplained)
        content = np.flatnonzero(is_content(old))
        is_short = len(new) < SHORT * self.view.length_ratio * len(old)
        breaks_off = len(content) > CLAUSE and missing[content[-CLAUSE:]].all()
        if lacking >= FEWEST_LACKING and (breaks_off or (is_short and lacking >= LACKING_SHARE * len(content))):
            missing &= ~well_known
        # Where every word of the target has its source, even a rare word cannot have been put in other words.
        is_plain = well_known.any() and not unexplained.any() and (new["script"] != UNSPACED_SCRIPT).all()
        has_phrase = (absent[:-1] & absent[1:]).any()
        if is_plain and has_phrase and np.count_nonzero(absent) >= PLAINLY_LACKING * len(content):
            missing &= ~absent
        return np.asarray(old["word"][missing])

    def own_renderings(self, i: int) -> int:
        """How many words render a sign or a marker, but for those that the draft has for something else."""
        own, words = self.texts[i], [self.draft.words[j] for j in positions_of(self.renders[:, i])]
        return sum(
            word.text == own or (self.texts[word.link] == own if word.link != NONE else not word.text.isalpha())
            for word in words
        )

    def _bare_items(self) -> Iterator[Finding]:
        """In "the size and the color" the second article stays, where the memory seldom does without one."""
        markers, runs = self.source["marker"], self.draft.decoding.candidate.runs
        dropped = [run.start for run in runs if run.end - run.start == 1 and not run.words and run.start]
        places = [i for i in dropped if markers[i] == DETERMINER and markers[i - 1] == CONJUNCTION]
        if places := [i for i in places if elidability(self.source)[i] < SELDOM_LEFT_OUT]:
            concern = Concern("omission", f"Nothing here translates {quoted(self.texts[i] for i in places)}.")
            yield Finding(concern, remedy=Constraints(frozenset(places)))

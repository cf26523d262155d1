"""Every content word and symbol of the source is accounted for."""

from collections.abc import Iterator

import numpy as np

from ebmt_cat.align.words.links import LINKED
from ebmt_cat.arrays import Array, among
from ebmt_cat.concerns import quoted
from ebmt_cat.learn.index.layouts import LOWER, NUMERAL, PUNCTUATION, SPACED_SCRIPT, TITLE, UNSPACED_SCRIPT, UPPER, WORD
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.learn.index.vocabulary import CONJUNCTION, DETERMINER, PRONOUN
from ebmt_cat.learn.paradigms import are_forms_of_one
from ebmt_cat.model import Concern, Origin
from ebmt_cat.text.tokens import CLOSING_QUOTE, folded
from ebmt_cat.translate.finish.checking.findings import Finding
from ebmt_cat.translate.finish.checking.negation import (
    borrowed_negation_findings,
    cut_negation_findings,
    negation_findings,
    stand_in_findings,
)
from ebmt_cat.translate.finish.drafts import Draft
from ebmt_cat.translate.lattice.arcs import NONE
from ebmt_cat.translate.lattice.constraints import Constraints
from ebmt_cat.translate.lattice.features import Feature
from ebmt_cat.translate.lattice.templates import Template
from ebmt_cat.translate.match.elision import has_translation, is_left_out_here
from ebmt_cat.translate.match.evidence import (
    WELL_KNOWN,
    Pairing,
    elidability,
    example_pairing,
    is_content,
    is_often_left_out,
    is_symbol,
    needs_rendering,
)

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
# An article that is unlinked less often than this is one that the language cannot do without.
SELDOM_LEFT_OUT = 0.15
_DASHES = frozenset("-–−")
_QUOTES = frozenset([*'"“”„«»「」', CLOSING_QUOTE])
_ENDINGS = frozenset(["!", "?", ":", "…", "..."])


def _is_variable(word: Array) -> bool:
    return bool(word["content"] and word["size"] == 1 and word["script"] == SPACED_SCRIPT and word["case"] == LOWER)


class WordCheck:
    """A draft, read against its source and against the example that it repairs."""

    def __init__(self, view: IndexView, draft: Draft) -> None:
        self.view, self.draft, self.source, self.texts = view, draft, draft.source, draft.decoding.passage.texts
        self.pairing = Pairing(view, self.texts, self.source, [word.text for word in draft.words])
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
        self.edited = np.ones(len(self.source), bool)
        if draft.template:
            self.edited[:] = False
            for edit in draft.template.edits:
                self.edited[edit.start : edit.end] = True

    def findings(self) -> Iterator[Finding]:
        yield from negation_findings(self.pairing, self.example)
        yield from cut_negation_findings(self.draft, self.pairing)
        yield from borrowed_negation_findings(self.draft, self.pairing)
        yield from stand_in_findings(self.draft, self.pairing)
        yield from self._omissions()
        yield from self._lost_symbols()
        yield from self._fused_items()
        yield from self._bare_items()
        yield from self._empty_quotes()

    def _omissions(self) -> Iterator[Finding]:
        unrendered = np.asarray(~self.renders.any(axis=0))
        lost = needs_rendering(self.view, self.source) & unrendered
        query = self.draft.decoding.passage.query
        for i in np.flatnonzero(unrendered & is_content(self.source) & is_often_left_out(self.source)).tolist():
            lost[i] = has_translation(self.view, self.source[i]) and not is_left_out_here(self.view, query, i)
        for i in self._labels():
            lost[i] |= not self._own_renderings(i)
        if not lost.any():
            return
        in_fragment = np.zeros(len(lost), bool)
        candidate = self.draft.decoding.candidate
        for run, seen in zip(candidate.runs, np.expm1(candidate.run_features[:, Feature.EVIDENCE]), strict=True):
            in_fragment[run.start : run.end] = run.end - run.start > 1 and bool(run.words) and seen >= OFTEN_WITHOUT
        lost &= ~(in_fragment & (elidability(self.source) >= ELIDABLE_IN_PHRASE))
        if self.example and self.draft.template and (self.pairing.target["kind"] == WORD).any():
            left_out = self._left_out_by(self.example, self.draft.template.example)
            lost &= self.edited | ~among(self.source["word"], left_out)
            lost[self._other_forms_of(left_out, self.example, self.draft.template)] = False
        if places := [i for i in np.flatnonzero(lost).tolist() if not self.pairing.renders_within(i)]:
            concern = Concern("omission", f"Nothing here translates {quoted(self.texts[i] for i in places)}.")
            yield Finding(concern, remedy=Constraints(frozenset(places)))

    def _other_forms_of(self, old: Array, example: Pairing, template: Template) -> list[int]:
        """The edited words that replace another form of themselves, which is one of some words."""
        vocabularies = self.view.source_words, self.view.target_words
        return [
            i
            for i, end, k, last in template.edits
            if (end - i, last - k) == (1, 1)
            and example.source["word"][k] in old
            and is_content(self.source[i])
            and are_forms_of_one(*vocabularies, folded(self.texts[i]), example.source_texts[k])
        ]

    def _labels(self) -> list[int]:
        """Markers that name something: the "Up" of "Fill - Up" or "Scroll Up", and the "IS" of "IS NULL"."""
        source, cases = self.source, self.source["case"]
        labels = []
        for i in np.flatnonzero((source["marker"] != 0) & (cases != LOWER) & self.edited).tolist():
            if cases[i] == UPPER and source["size"][i] > 1:
                of_words = cases[(source["kind"] == WORD) & ((cases == LOWER) | (source["size"] > 1))].tolist()
                labels += [i] if of_words.count(LOWER) >= of_words.count(UPPER) else []
            elif cases[i] == TITLE and i and not source["pause"][i - 1]:
                ends_phrase = i == len(source) - 1 or source["kind"][i + 1] == PUNCTUATION
                may_name = source["kind"][i - 1] == PUNCTUATION or source["marker"][i] != PRONOUN
                labels += [i] if ends_phrase and may_name else []
        return labels

    def _left_out_by(self, example: Pairing, number: int) -> Array:
        """The words that the example's translator did without, or put in other words that are still here."""
        old, new = example.source, example.target
        missing = np.asarray(~example.renders.any(axis=0))
        needed = missing & needs_rendering(self.view, old)
        for k in np.flatnonzero(needed).tolist():
            missing[k] = not example.renders_within(k)
        unexplained = is_content(new) & ~example.renders.any(axis=1)
        dropped = unexplained & ~among(new["stem"], self.pairing.target["stem"])
        _, target, links = self.view.tokens(number)
        missing[links["source"][dropped[links["target"]] & (links["strength"] >= LINKED)]] = False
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

    def _lost_symbols(self) -> Iterator[Finding]:
        """Symbols, a last mark that differs from the example's, and single capitals, as in "vitamin A"."""
        texts, last, written = self.texts, len(self.texts) - 1, self.pairing.texts
        marks = np.flatnonzero((self.source["kind"] == PUNCTUATION) & ~self.renders.any(axis=0)).tolist()
        symbols = [i for i in marks if is_symbol(texts[i]) or (i == last and self.edited[i] and texts[i] in _ENDINGS)]
        # Each must be there as often, and a dash that stands apart from its number may be its sign.
        signs = [i for i in range(len(texts)) if self.edited[i] and (is_symbol(texts[i]) or self._may_be_minus(i))]
        symbols += [i for i in signs if i not in symbols and self._is_scarce(i, signs)]
        letters = [i for i in range(1, len(texts)) if self._is_letter(i)]
        letters = [i for i in letters if written.count(texts[i]) < sum(texts[other] == texts[i] for other in letters)]
        joined = [text for text in written if not text.isalpha() and text not in texts] if letters else []
        letters = [i for i in letters if not any(texts[i] in text for text in joined)]
        if symbols or letters:
            concern = Concern("symbol", f"The proposal lacks {quoted(texts[i] for i in sorted(symbols + letters))}.")
            yield Finding(concern, remedy=Constraints(frozenset(symbols + letters), copied=frozenset(letters)))

    def _may_be_minus(self, i: int) -> bool:
        """Whether a dash is between a marker and a number, or between a number and a variable such as "x"."""
        if self.texts[i] not in _DASHES or not 0 < i < len(self.texts) - 1:
            return False
        before, after = self.source[i - 1], self.source[i + 1]
        if after["kind"] == NUMERAL:
            return bool(before["marker"] or _is_variable(before))
        return bool(before["kind"] == NUMERAL and _is_variable(after))

    def _is_scarce(self, i: int, signs: list[int]) -> bool:
        """Whether the draft has a sign less often than the source, and nothing else for it."""
        return self._own_renderings(i) < sum(self.texts[other] == self.texts[i] for other in signs)

    def _own_renderings(self, i: int) -> int:
        """How many words render a sign or a marker, but for those that the draft has for something else."""
        own, words = self.texts[i], [self.draft.words[j] for j in np.flatnonzero(self.renders[:, i]).tolist()]
        return sum(
            word.text == own or (self.texts[word.link] == own if word.link != NONE else not word.text.isalpha())
            for word in words
        )

    def _fused_items(self) -> Iterator[Finding]:
        """Two items of a list must not run together into one phrase, as they do where a comma is lost."""
        source, target = self.source, self.pairing.target
        commas = [i for i, text in enumerate(self.texts) if text == "," and self.edited[i]]
        lost = [i for i in commas if not self.renders[:, i].any()]
        if not lost:
            return
        separates = (source["pause"] != 0) | (source["marker"] == CONJUNCTION)
        links, content = [word.link for word in self.draft.words], is_content(target)
        for j in np.flatnonzero(content[:-1] & content[1:] & (target["script"][1:] == SPACED_SCRIPT)).tolist():
            i = links[j]
            is_item = i != NONE and links[j + 1] == i + 2 and separates[i + 1] and is_content(source)[[i, i + 2]].all()
            if is_item and np.count_nonzero(separates[max(i - 1, 0) : i + 4]) > 1:
                message = f"Nothing parts “{self.pairing.texts[j]}” from “{self.pairing.texts[j + 1]}”."
                yield Finding(Concern("symbol", message), (j, j + 1), Constraints(frozenset(lost)))
                return

    def _bare_items(self) -> Iterator[Finding]:
        """In "the size and the color" the second article stays, where the memory seldom does without one."""
        markers, runs = self.source["marker"], self.draft.decoding.candidate.runs
        dropped = [run.start for run in runs if run.end - run.start == 1 and not run.words and run.start]
        places = [i for i in dropped if markers[i] == DETERMINER and markers[i - 1] == CONJUNCTION]
        if places := [i for i in places if elidability(self.source)[i] < SELDOM_LEFT_OUT]:
            concern = Concern("omission", f"Nothing here translates {quoted(self.texts[i] for i in places)}.")
            yield Finding(concern, remedy=Constraints(frozenset(places)))

    def _empty_quotes(self) -> Iterator[Finding]:
        """What the source quotes must not be written beside its quotation marks."""
        marks = [j for j, text in enumerate(self.pairing.texts) if text in _QUOTES]
        own = [i for i, text in enumerate(self.texts) if text in _QUOTES]
        empty = [pair for pair in zip(marks[::2], marks[1::2], strict=False) if pair[1] == pair[0] + 1]
        if empty and len(marks) == len(own) and 1 not in np.diff(own):
            yield Finding(Concern("symbol", "The quotation marks enclose nothing."), empty[0])

    def _is_letter(self, i: int) -> bool:
        """Whether a token is a capital that names something, and is not a word such as "I" or a sentence's "A"."""
        text = self.texts[i]
        if len(text) > 1 or not "A" <= text <= "Z":
            return False
        if i > 1 and text != "I" and self.source["kind"][i - 1] == NUMERAL and self.source["case"][i - 2] == TITLE:
            return True  # "Article 2A"
        if not self.source["marker"][i]:
            return bool(self.source["partner"][i] == 0 or self.edited[i])
        following = self.texts[i + 1] if i + 1 < len(self.texts) else "."
        if self.source["pause"][i - 1] or following[0] in "'’":
            return False
        is_after_noun = text != "I" and is_content(self.source)[i - 1] and self.source["case"][i - 1] == TITLE
        return not following[0].isalpha() or bool(
            is_after_noun and self.source["marker"][i + 1] and following.islower()
        )

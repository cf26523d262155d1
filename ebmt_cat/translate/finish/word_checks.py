"""Every content word of the source is accounted for, and none is left of what the source no longer says."""

from collections.abc import Iterator

import numpy as np

from ebmt_cat.arrays import Array
from ebmt_cat.concerns import quoted
from ebmt_cat.learn.index.layouts import PUNCTUATION, WORD
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.model import Concern, Origin
from ebmt_cat.text.languages import language_of
from ebmt_cat.translate.finish.checks import Finding
from ebmt_cat.translate.finish.drafts import Draft, DraftWord
from ebmt_cat.translate.finish.negation import negation_findings
from ebmt_cat.translate.lattice.arcs import NONE
from ebmt_cat.translate.lattice.constraints import Constraints
from ebmt_cat.translate.lattice.templates import Template
from ebmt_cat.translate.match.evidence import ELIDABLE, Pairing, elidability, is_content, is_symbol, needs_rendering

# Within a phrase that the memory has without it, a word may be left out if it is unlinked this often at large.
ELIDABLE_IN_PHRASE = 0.2
# The links of a word that has been seen this often show how it is translated.
WELL_KNOWN = 5
# An example is incomplete if such words without a rendering are more than this share of its content words.
INCOMPLETE = 0.3
# So is one with this many of them in a row.
CLAUSE = 3
# A free translation may have this many words without a source, however short it is.
FEW = 1
# A target word is taken to mean something if it is unlinked less often than this, and has been seen this often.
INSERTABLE, FAMILIAR = 0.25, 2
# It is invented if no word of the input has even this probability with it.
TRACE = 0.01
_NOUNS_IN_CAPITALS = frozenset({"de", "gsw", "lb"})
_ENDINGS = frozenset(["!", "?", ":", "…", "..."])


def example_pairing(view: IndexView, number: int) -> Pairing:
    """An example's own two sides."""
    source, target, _ = view.tokens(number)
    texts = [view.source_words.texts[word] for word in source["word"].tolist()]
    forms = view.source_words.forms.take(source["word"])
    return Pairing(view, texts, forms, [view.target_words.texts[form] for form in target["form"].tolist()])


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
            elif word.link != NONE and (word.carried or word.origin is Origin.LEXICON):
                self.renders[j, word.link] = True
        self.edited = np.ones(len(self.source), bool)
        if draft.template:
            self.edited[:] = False
            for edit in draft.template.edits:
                self.edited[edit.start : edit.end] = True

    def findings(self) -> Iterator[Finding]:
        yield from negation_findings(self.pairing, self.example)
        yield from self._omissions()
        yield from self._lost_symbols()
        yield from self._leftovers()
        if self.draft.template:
            yield from self._ignored_edits(self.draft.template)
        yield from self._copies_and_guesses()

    def _omissions(self) -> Iterator[Finding]:
        lost = needs_rendering(self.view, self.source) & ~self.renders.any(axis=0)
        if not lost.any():
            return
        in_fragment = np.zeros(len(lost), bool)
        for run in self.draft.decoding.candidate.runs:
            in_fragment[run.start : run.end] = run.end - run.start > 1 and bool(run.words)
        lost &= ~(in_fragment & (elidability(self.source) >= ELIDABLE_IN_PHRASE))
        if self.example:
            lost &= self.edited | ~np.isin(self.source["word"], self._left_out_by(self.example))
        if places := [i for i in np.flatnonzero(lost).tolist() if not self.pairing.renders_within(i)]:
            concern = Concern("omission", f"Nothing here translates {quoted(self.texts[i] for i in places)}.")
            yield Finding(concern, remedy=Constraints(frozenset(places)))

    def _left_out_by(self, example: Pairing) -> Array:
        """The words that the example's translator did without, unless so many are missing that it is incomplete."""
        old = example.source
        missing = ~example.renders.any(axis=0)
        well_known = needs_rendering(self.view, old) & is_content(old) & (old["count"] >= WELL_KNOWN)
        if np.count_nonzero(missing & well_known) > INCOMPLETE * np.count_nonzero(is_content(old)):
            missing &= ~well_known
        # A clause that it leaves out shows as a run of such words with no rendered word among them.
        runs = np.cumsum(is_content(old) & ~missing)
        missing &= np.bincount(runs[missing & well_known], minlength=runs[-1] + 1)[runs] < CLAUSE
        return np.asarray(old["word"][missing])

    def _lost_symbols(self) -> Iterator[Finding]:
        """Symbols, a last mark that differs from the example's, and single capitals, as in "vitamin A"."""
        texts, last, written = self.texts, len(self.texts) - 1, self.pairing.texts
        marks = np.flatnonzero((self.source["kind"] == PUNCTUATION) & ~self.renders.any(axis=0)).tolist()
        symbols = [i for i in marks if is_symbol(texts[i]) or (i == last and self.edited[i] and texts[i] in _ENDINGS)]
        letters = [i for i in range(1, len(texts)) if self._is_letter(i) and texts[i] not in written]
        letters = [i for i in letters if not any(texts[i] in text and not text.isalpha() for text in written)]
        if symbols or letters:
            concern = Concern("symbol", f"The proposal lacks {quoted(texts[i] for i in sorted(symbols + letters))}.")
            yield Finding(concern, remedy=Constraints(frozenset(symbols + letters), copied=frozenset(letters)))

    def _is_letter(self, i: int) -> bool:
        """Whether a token is a capital that names something, and is not a word such as "I" or a sentence's "A"."""
        text = self.texts[i]
        if len(text) > 1 or not "A" <= text <= "Z":
            return False
        if not self.source["marker"][i]:
            return bool(self.source["partner"][i] == 0 or self.edited[i])
        following = self.texts[i + 1] if i + 1 < len(self.texts) else "."
        return not following[0].isalpha() and following[0] not in "'’" and not self.source["pause"][i - 1]

    def _leftovers(self) -> Iterator[Finding]:
        pairing, words = self.pairing, self.draft.words
        unaccounted = is_content(pairing.target) & ~self.renders.any(axis=1)
        if not unaccounted.any():
            return
        target, invented = pairing.target, np.maximum(pairing.forward, pairing.backward).max(axis=1) < TRACE
        suspect = invented & (elidability(target) < INSERTABLE) & (target["count"] >= FAMILIAR)
        if self.example:
            suspect &= ~np.isin(target["word"], _added_by(self.example))
            suspect |= np.isin(target["word"], self._written_for_gone_words(self.example))
        places = np.flatnonzero(unaccounted & suspect).tolist()
        if places:
            content = np.flatnonzero(is_content(self.source)).tolist()
            compounds = {j for i in content for j in pairing.renders_within(i, places)}
            places = [j for j in places if j not in compounds]
        if places:
            concern = Concern("leftover", f"Nothing in the source stands for {quoted(words[j].text for j in places)}.")
            yield Finding(concern, tuple(places), Constraints(banned=frozenset(target["word"][places].tolist())))

    def _written_for_gone_words(self, example: Pairing) -> Array:
        """If the links do not show what translated a word that is gone, it may be any word that has no source."""
        gone = is_content(example.source) & ~np.isin(example.source["word"], self.source["word"])
        for_gone = example.renders[:, gone].any(axis=1)
        unlinked = gone & needs_rendering(self.view, example.source) & ~example.renders.any(axis=0)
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

    def _copies_and_guesses(self) -> Iterator[Finding]:
        words = self.draft.words
        passed = [j for j, word in enumerate(words) if word.origin is Origin.UNKNOWN and word.text[0].isalnum()]
        if ordinary := [j for j in passed if not _is_name(words[j], self.view.languages.source)]:
            concern = Concern("untranslated", f"Left untranslated: {quoted(words[j].text for j in ordinary)}.")
            yield Finding(concern, tuple(ordinary))
        if names := [j for j in passed if j not in ordinary]:
            yield Finding(Concern("name", f"Carried over as a name: {quoted(words[j].text for j in names)}."))
        guessed = [j for j, w in enumerate(words) if w.origin is Origin.LEXICON and not self.source["count"][w.link]]
        if guessed:
            sources = quoted(self.texts[words[j].link] for j in guessed)
            yield Finding(Concern("guess", f"Guessed from related words: {sources}."), tuple(guessed))


def _added_by(example: Pairing) -> Array:
    """The words that a translator was free to write: all, unless so many have no source that the pair is misaligned."""
    words = example.target
    strays = is_content(words) & ~example.renders.any(axis=1) & (elidability(words) < INSERTABLE)
    is_misaligned = np.count_nonzero(strays) > max(INCOMPLETE * np.count_nonzero(is_content(words)), FEW)
    return np.asarray(words["word"][~strays] if is_misaligned else words["word"])


def _exchanged(old: Array, new: Array) -> list[int]:
    """The positions of content words that stand in each other's places, in a source that is otherwise the same."""
    if len(old) != len(new) or sorted(old["word"].tolist()) != sorted(new["word"].tolist()):
        return []
    places: list[int] = np.flatnonzero((old["word"] != new["word"]) & (new["kind"] == WORD)).tolist()
    return places if is_content(new)[places].all() else []


def _is_name(word: DraftWord, language: str) -> bool:
    """Whether a word has digits, is a single letter, or has a capital that an ordinary word would not have there."""
    first_tells = word.link > 0 and language_of(language) not in _NOUNS_IN_CAPITALS
    capitals = any(map(str.isupper, word.text if first_tells else word.text[1:]))
    return capitals or not word.text.isalpha() or (len(word.text) == 1 and word.text.isascii())

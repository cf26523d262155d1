"""Every symbol and sign of the source is accounted for, and so is each mark without which it would be misread."""

from collections.abc import Iterator

import numpy as np

from ebmt_cat.arrays import Array, positions_of
from ebmt_cat.concerns import quoted
from ebmt_cat.learn.index.layouts import LOWER, NUMERAL, PUNCTUATION, SPACED_SCRIPT, TITLE, WORD
from ebmt_cat.learn.index.vocabulary import CONJUNCTION
from ebmt_cat.model import Concern
from ebmt_cat.text.tokens import APOSTROPHES, CLOSING_QUOTE
from ebmt_cat.translate.finish.checking.findings import Finding
from ebmt_cat.translate.finish.checking.words import SELDOM_LEFT_OUT, WordCheck
from ebmt_cat.translate.lattice.arcs import NONE
from ebmt_cat.translate.lattice.constraints import Constraints
from ebmt_cat.translate.match.evidence import elidability, is_content, is_symbol

_DASHES = frozenset("-–−")
_QUOTES = frozenset([*'"“”„«»「」', CLOSING_QUOTE])
_ENDINGS = frozenset(["!", "?", ":", "…", "..."])


def _is_variable(word: Array) -> bool:
    return bool(word["content"] and word["size"] == 1 and word["script"] == SPACED_SCRIPT and word["case"] == LOWER)


class MarkCheck:
    def __init__(self, check: WordCheck) -> None:
        self.draft, self.source, self.texts, self.edited = check.draft, check.source, check.texts, check.edited
        self.pairing, self.renders, self.own_renderings = check.pairing, check.renders, check.own_renderings
        swaps, old = (check.draft.template.swaps, check.example) if check.draft.template else ([], None)
        # The article "A" is a letter where it replaces one.
        self._for_letters = {i for i, k in swaps if old and _is_variable(old.source[k])}

    def findings(self) -> Iterator[Finding]:
        yield from self._lost_symbols()
        yield from self._fused_items()
        yield from self._empty_quotes()

    def _lost_symbols(self) -> Iterator[Finding]:
        """Symbols, a last mark that differs from the example's, quoted marks, and capitals as in "vitamin A"."""
        texts, last, written = self.texts, len(self.texts) - 1, self.pairing.texts
        marks = positions_of((self.source["kind"] == PUNCTUATION) & ~self.renders.any(axis=0))
        symbols = [i for i in marks if is_symbol(texts[i]) or (i == last and self.edited[i] and texts[i] in _ENDINGS)]
        # Each must be there as often, and a dash that stands apart from its number may be its sign.
        signs = [i for i in range(len(texts)) if self.edited[i] and self._is_sign(i)]
        symbols += [i for i in signs if i not in symbols and self._is_scarce(i, signs)]
        wanted = [i for i in range(1, len(texts)) if self._is_letter(i) or self._is_quoted_mark(i)]
        literals = [i for i in wanted if written.count(texts[i]) < sum(texts[other] == texts[i] for other in wanted)]
        joined = [text for text in written if not text.isalpha() and text not in texts] if literals else []
        literals = [i for i in literals if not any(texts[i] in text for text in joined)]
        if symbols or literals:
            concern = Concern("symbol", f"The proposal lacks {quoted(texts[i] for i in sorted(symbols + literals))}.")
            yield Finding(concern, remedy=Constraints(frozenset(symbols + literals), copied=frozenset(literals)))

    def _is_sign(self, i: int) -> bool:
        """Whether a token is a symbol, a minus, other syntax, or a mark that names a key, as in "Ctrl+,"."""
        is_key = i > 1 and self.texts[i - 1] == "+" and self.source["pause"][i] and self.source["case"][i - 2] != LOWER
        return bool(is_key) or is_symbol(self.texts[i]) or self._may_be_minus(i) or self._is_syntax(i)

    def _is_syntax(self, i: int) -> bool:
        """A "/" or "&" that joins no words; a square bracket; a leading or double dash; a star that is no bullet."""
        if self.texts[i] in ("/", "&"):
            return WORD not in self.source["kind"][max(i - 1, 0) : i + 2]
        if self.texts[i] in ("[", "]"):
            return bool(elidability(self.source[i]) < SELDOM_LEFT_OUT)
        if self.texts[i] in _DASHES:
            return i == 0 or self.texts[max(i - 1, 0) : i + 2].count("-") > 1
        return self.texts[i] == "*" and i > 0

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
        return self.own_renderings(i) < sum(self.texts[other] == self.texts[i] for other in signs)

    def _fused_items(self) -> Iterator[Finding]:
        """Two items of a list must not run together into one phrase, as they do where a comma is lost."""
        source, target = self.source, self.pairing.target
        commas = [i for i, text in enumerate(self.texts) if text == "," and self.edited[i]]
        lost = [i for i in commas if not self.renders[:, i].any()]
        if not lost:
            return
        separates = (source["pause"] != 0) | (source["marker"] == CONJUNCTION)
        links, content = [word.link for word in self.draft.words], is_content(target)
        for j in positions_of(content[:-1] & content[1:] & (target["script"][1:] == SPACED_SCRIPT)):
            i = links[j]
            is_item = i != NONE and links[j + 1] == i + 2 and separates[i + 1] and is_content(source)[[i, i + 2]].all()
            if is_item and np.count_nonzero(separates[max(i - 1, 0) : i + 4]) > 1:
                message = f"Nothing parts “{self.pairing.texts[j]}” from “{self.pairing.texts[j + 1]}”."
                yield Finding(Concern("symbol", message), (j, j + 1), Constraints(frozenset(lost)))
                return

    def _empty_quotes(self) -> Iterator[Finding]:
        """What the source quotes must not be written beside its quotation marks."""
        marks = [j for j, text in enumerate(self.pairing.texts) if text in _QUOTES]
        own = [i for i, text in enumerate(self.texts) if text in _QUOTES]
        empty = [pair for pair in zip(marks[::2], marks[1::2], strict=False) if pair[1] == pair[0] + 1]
        if empty and len(marks) == len(own) and 1 not in np.diff(own):
            yield Finding(Concern("symbol", "The quotation marks enclose nothing."), empty[0])

    def _is_quoted_mark(self, i: int) -> bool:
        """Whether a new mark is alone in quotation marks, as in `expected "}"`. No other can stand for it."""
        if self.texts[i - 1] not in _QUOTES or self.source["kind"][i] != PUNCTUATION or not self.edited[i]:
            return False
        return bool(self.draft.decoding.passage.query.enclosed.item(i) == (i - 1, i + 2))

    def _is_letter(self, i: int) -> bool:
        """Whether a token is a capital that names something, and is not a word such as "I" or a sentence's "A"."""
        text = self.texts[i]
        if len(text) > 1 or not "A" <= text <= "Z":
            return False
        if i > 1 and text != "I" and self.source["kind"][i - 1] == NUMERAL and self.source["case"][i - 2] == TITLE:
            return True  # "Article 2A"
        if not self.source["marker"][i] or i in self._for_letters:
            return bool(self.source["partner"][i] == 0 or self.edited[i])
        following = self.texts[i + 1] if i + 1 < len(self.texts) else "."
        if self.source["pause"][i - 1] or following[0] in APOSTROPHES:
            return False
        is_after_noun = text != "I" and is_content(self.source)[i - 1] and self.source["case"][i - 1] == TITLE
        return not following[0].isalpha() or bool(
            is_after_noun and self.source["marker"][i + 1] and following.islower()
        )

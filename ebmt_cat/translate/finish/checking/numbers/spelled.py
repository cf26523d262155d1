"""A number that an example's translator wrote out in words."""

from collections.abc import Iterator

from ebmt_cat.arrays import positions_of
from ebmt_cat.concerns import quoted
from ebmt_cat.learn.index.layouts import NUMERAL
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.model import Concern
from ebmt_cat.text.tokens import folded
from ebmt_cat.translate.finish.checking.findings import Finding
from ebmt_cat.translate.finish.checking.words import WordCheck
from ebmt_cat.translate.lattice.arcs import NONE
from ebmt_cat.translate.lattice.constraints import Constraints
from ebmt_cat.translate.match.evidence import is_content, is_scrap
from ebmt_cat.translate.match.pairing import example_pairing


def spelled_number_findings(check: WordCheck) -> Iterator[Finding]:
    """Such a word goes with its number, and is not said more often than the input says it.

    The index knows every number as one class, so nothing in the lexicon says that "sechzehnte" is not for "30th".
    """
    view, words, target = check.view, check.draft.words, check.pairing.target
    examples = {word.example for word in words if word.example != NONE and not word.carried}
    for own, number in (item for example in sorted(examples) for item in _spelled_in(view, example)):
        places = [j for j in positions_of(target["word"] == own) if words[j].example != NONE]
        said = len(places) + sum(word.text == number for word in words)
        if places and said > _times_in(check, number) and not _has_source(check, places):
            message = f"{quoted([words[places[0]].text])} stands for the “{number}” of an example."
            yield Finding(Concern("number", message), tuple(places), Constraints(banned=frozenset([own])))
            return


def _times_in(check: WordCheck, number: str) -> int:
    """How often the input has a number, in digits or in words."""
    values = check.view.source_words.conventions.number_words
    return sum(str(values.get(folded(text), text)) == number for text in check.texts)


def _has_source(check: WordCheck, places: list[int]) -> bool:
    """Whether a full word of the input accounts for it."""
    full = [i for i in positions_of(is_content(check.source)) if not is_scrap(check.texts[i])]
    return bool(check.renders[places][:, full].any())


def _spelled_in(view: IndexView, example: int) -> Iterator[tuple[int, str]]:
    """Each target word that stands for a number which the source has in digits, with those digits."""
    source, target, _ = view.tokens(example)
    twins, kinds = target["twin"].tolist(), view.source_words.forms["kind"][source["word"]]
    lone = [i for i in positions_of(kinds == NUMERAL) if i + 1 not in twins]
    if not lone:
        return
    pairing, values = example_pairing(view, example), view.target_words.conventions.number_words
    for i in lone:
        number, links = pairing.source_texts[i], target["link"].astype(int) - 1
        # The "th" of "16th" is a token of its own, and likelier to be linked than the number is.
        has_suffix = i + 1 < len(source) and pairing.source["content"][i + 1] and is_scrap(pairing.source_texts[i + 1])
        for j in positions_of(is_content(pairing.target)):
            is_linked = has_suffix and links[j] in (i, i + 1) and not is_scrap(pairing.texts[j])
            if is_linked or str(values.get(folded(pairing.texts[j]))) == number:
                yield int(pairing.target["word"][j]), number

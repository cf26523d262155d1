"""From a draft's words to text: capitals and spacing as the memory has them, and placeholders that may move."""

from ebmt_cat.arrays import Array
from ebmt_cat.concerns import quoted
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.model import Concern, Origin
from ebmt_cat.text.facts import placeholders
from ebmt_cat.text.facts.kinds import Kind, kind_of
from ebmt_cat.text.parted import Parted
from ebmt_cat.translate.finish.capitals import cased
from ebmt_cat.translate.finish.checking.findings import Finding
from ebmt_cat.translate.finish.codes import PlacedWord
from ebmt_cat.translate.finish.drafts import DraftWord
from ebmt_cat.translate.finish.gaps import gaps_of


def written(
    view: IndexView, source: Parted, forms: Array, words: list[DraftWord], nearest: list[int]
) -> tuple[list[PlacedWord], list[Finding]]:
    """The words as they are to be read. `forms` has the source's records; for `nearest`, see `cased`."""
    texts, findings = cased(view, source, forms, words, nearest), []
    arguments = [j for j, word in enumerate(words) if word.carried and placeholders.takes_next_argument(word.text)]
    in_order = sorted(arguments, key=lambda j: words[j].link)
    if arguments != in_order:
        old = [texts[j] for j in in_order]
        if not all(map(placeholders.can_be_numbered, old)):
            new, in_order = old, arguments
            message = f"The placeholders {quoted(old)} keep the source's order, which may not suit the words."
            findings.append(Finding(Concern("placeholder", message), tuple(arguments)))
        else:
            new = placeholders.numbered(old)
            findings.append(
                Finding(Concern("numbered", f"The placeholders {quoted(old)} changed order, so they were numbered."))
            )
        for j, text in zip(in_order, new, strict=True):
            texts[j] = text
    for j, word in enumerate(words):
        is_date = word.carried and word.origin is Origin.PLACEABLE and kind_of(source.texts[word.link]) is Kind.DATE
        if is_date and (doubt := view.style.restyled(source.texts[word.link]).doubt):
            findings.append(Finding(Concern("number", f"Check the date “{word.text}”: {doubt}."), (j,)))
    gaps = gaps_of(view, source, words)
    return [
        PlacedWord(gap, text, word.link, word.shape) for gap, text, word in zip(gaps, texts, words, strict=True)
    ], findings

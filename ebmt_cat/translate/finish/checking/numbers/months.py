"""A date keeps its month, though the memory may know the word only as another, or not at all."""

from collections.abc import Iterator

from ebmt_cat.arrays import positions_of
from ebmt_cat.model import Concern
from ebmt_cat.text.facts.months import has_month, month_at
from ebmt_cat.translate.finish.checking.findings import Finding
from ebmt_cat.translate.finish.checking.words import WordCheck
from ebmt_cat.translate.lattice.constraints import Constraints


def month_findings(check: WordCheck) -> Iterator[Finding]:
    style = check.view.style
    for i in positions_of(check.edited) if style.target.month_names else ():
        number = month_at(check.texts, i, style.source)
        if number and not has_month(check.pairing.texts, number, style.target):
            concern = Concern("number", f"The month “{check.texts[i]}” is missing or changed.")
            yield Finding(concern, remedy=Constraints(frozenset([i]), copied=frozenset([i])))

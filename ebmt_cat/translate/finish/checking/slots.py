"""An example whose facts do not pair off lends no slot for them.

If it converts 10 ft to 3 m, a new length cannot be copied in. If it has the same number twice, it does not show which
is which.
"""

from collections.abc import Iterator

from ebmt_cat.arrays import positions_of
from ebmt_cat.concerns import quoted
from ebmt_cat.learn.index.layouts import NAME, NUMERAL, STRAY
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.model import Concern
from ebmt_cat.text.facts.kinds import Kind, kind_of
from ebmt_cat.text.facts.units import may_be_unit
from ebmt_cat.translate.finish.checking.findings import Finding
from ebmt_cat.translate.finish.checking.words import WordCheck
from ebmt_cat.translate.finish.drafts import Draft
from ebmt_cat.translate.lattice.arcs import NONE
from ebmt_cat.translate.match.evidence import is_content
from ebmt_cat.translate.match.pairing import Pairing

# A number's neighbour shows where it belongs if that word's translation is this near the number in the target,
# and has been seen this often.
NEAR, FAMILIAR = 2, 3


def slot_findings(view: IndexView, draft: Draft, check: WordCheck) -> Iterator[Finding]:
    if draft.template is None or check.example is None:
        return
    target = view.tokens(draft.template.example).target
    old = check.example
    yield from _broken_addresses(check, old)
    numerals = positions_of(old.source["kind"] == NUMERAL)
    if not numerals:
        return
    texts, twins = old.source_texts, (target["twin"].astype(int) - 1).tolist()
    strays = positions_of((target["shape"] & STRAY != 0) & (old.target["kind"] == NUMERAL))
    converted = [k for k in numerals if k not in twins and any(map(may_be_unit, texts[max(k - 1, 0) : k + 2]))]
    if converted and strays:
        was, became = quoted(texts[k] for k in converted), quoted(old.texts[j] for j in strays)
        message = f"The example has {became} for {was}, so the number may need converting."
        yield Finding(Concern("number", message), _numerals_of(check))
        return

    for k in numerals:
        is_changed = k not in twins and draft.template.positions[k] == NONE and kind_of(texts[k]) is Kind.DECIMAL
        if is_changed and (target["link"][is_content(old.target)] == k + 1).any():
            message = f"The example has “{texts[k]}” in words, of which some may still be here."
            yield Finding(Concern("number", message), _numerals_of(check))
    by_value: dict[int, list[int]] = {}
    for k in numerals:
        by_value.setdefault(old.source["identity"][k], []).append(k)
    for equal in by_value.values():
        now = [i for k in equal if (i := draft.template.positions[k]) != NONE]
        if len({check.source["identity"][i] for i in now}) > 1 and not _are_in_place(draft, check, now):
            message = (
                f"The example has “{texts[equal[0]]}” more than once, so it does not show where each of "
                f"{quoted(check.texts[i] for i in now)} belongs."
            )
            yield Finding(Concern("number", message), _numerals_of(check))


def _broken_addresses(check: WordCheck, example: Pairing) -> Iterator[Finding]:
    """An address that has spaces in the source alone is no twin of the target's, and must not be lost as a stray."""
    for j in positions_of(example.target["kind"] == NAME):
        text = example.texts[j]
        is_broken = text not in check.texts and text in "".join(check.texts) and kind_of(text) is Kind.ADDRESS
        if is_broken and text not in "".join(check.pairing.texts):
            yield Finding(Concern("identifier", f"The address “{text}” is missing or changed."))


def _numerals_of(check: WordCheck) -> tuple[int, ...]:
    return tuple(positions_of(check.pairing.target["kind"] == NUMERAL))


def _are_in_place(draft: Draft, check: WordCheck, numbers: list[int]) -> bool:
    """Whether all the numbers, or all but one, stand beside the translation of a word that they stood beside."""
    places = {word.link: j for j, word in enumerate(draft.words) if word.carried}
    known = (check.source["count"] >= FAMILIAR) & check.pairing.renders | check.pairing.same

    def is_anchored(i: int) -> bool:
        beside = [other for other in (i - 1, i + 1) if 0 <= other < len(check.texts)]
        return i in places and bool(known[max(places[i] - NEAR, 0) : places[i] + NEAR + 1][:, beside].any())

    return sum(not is_anchored(i) for i in numbers) <= 1

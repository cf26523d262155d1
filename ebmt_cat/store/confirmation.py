"""Whether confirmed translations would change what a memory answers.

A store and a TMX decide this alike, so that reimporting a job twice adds nothing, while confirming an older
translation again makes it win again.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from ebmt_cat.formats.memories.code_pairs import renumbered
from ebmt_cat.formats.memories.tmx_properties import now
from ebmt_cat.model import INITIAL_FEEDBACK, Example, LanguagePair
from ebmt_cat.store.records import Review, source_text
from ebmt_cat.text.languages import normalise

Wording = tuple[tuple[object, ...], ...]


def wording(example: Example) -> Wording:
    """The two texts and the pattern of their codes, which is all that a job and a memory can share."""
    sides = (example.source, example.target)
    return tuple(tuple(item if isinstance(item, str) else (item.kind, item.id) for item in side) for side in sides)


def prepared(reviews: Sequence[Review]) -> list[Review]:
    """The reviews with their examples as they will be kept: reviewed, dated and with codes numbered from 1."""
    date = now()

    def confirmed(example: Example, name: str) -> Example:
        stamped = replace(example, origin=example.origin or name, date=example.date or date)
        return renumbered(replace(stamped, reviewed=True, feedback=INITIAL_FEEDBACK))

    return [
        replace(
            review,
            languages=LanguagePair(*map(normalise, review.languages)),
            examples=[confirmed(example, review.name) for example in review.examples],
        )
        for review in reviews
    ]


def by_source(reviews: Iterable[Review]) -> dict[tuple[LanguagePair, str], list[Example]]:
    groups = defaultdict(list)
    for review in reviews:
        for example in review.examples:
            groups[review.languages, source_text(example.source)].append(example)
    return groups


def already_win(confirmed: Sequence[Example], known: Sequence[Example]) -> bool:
    """Whether, among the known examples of one source, each confirmed translation is the one that a job gets.

    That is so when it is the reviewed winner in its context, and the last of them wins elsewhere.
    """
    ranked = sorted(known, key=lambda example: (example.reviewed, example.feedback, example.date, example.id))
    winners = {example.context: wording(example) for example in ranked if example.reviewed}
    wanted = {example.context: wording(example) for example in confirmed}
    return wanted.items() <= winners.items() and wording(ranked[-1]) == wording(confirmed[-1])


def winning_date(examples: Iterable[Example]) -> str:
    """The date to give confirmed examples so that none of these outranks them, even if a clock was wrong."""
    return max(example.date for example in examples if example.reviewed)

"""The name of a month in a date. Beside a number, "May" is no verb."""

import re
from collections.abc import Sequence

from ebmt_cat.text.facts.conventions import Conventions

# An inflected name still begins with this many of its letters.
_STEM = 4
_IN_DIGITS = re.compile(r"(\d{1,4})[./-](\d{1,4})([./-]\d{0,4})?")


def month_at(texts: Sequence[str], i: int, conventions: Conventions) -> int:
    """The number of the month that a token names, or 0."""
    number = conventions.months.get(texts[i].lower(), 0)
    if not number or (texts[i].islower() and not conventions.month_names[number - 1].islower()):
        return 0
    return number if any(text[0].isdigit() for text in texts[max(i - 1, 0) : i + 2]) else 0


def has_month(texts: Sequence[str], number: int, conventions: Conventions) -> bool:
    """Whether some tokens give a month by its name, whole or shortened, or as a part of a date in digits."""
    name = conventions.month_names[number - 1].lower()
    if name[0].isdigit():
        return any("".join(texts[j : j + 2]).startswith(name) for j in range(len(texts)))
    has_stem = name.isalpha() and len(name) > _STEM
    words = [text.lower() for text in texts]
    return any(
        conventions.number_words.get(word) == number != conventions.cardinals.get(word)
        or (has_stem and word.startswith(name[:_STEM]))
        or _month_in_digits(word, conventions) == number
        for word in words
    )


def _month_in_digits(word: str, conventions: Conventions) -> int:
    if not (date := _IN_DIGITS.fullmatch(word)):
        return 0
    first, second, _ = date.groups()
    is_second = len(first) > 2 or (conventions.day_comes_first and len(second) <= 2)
    return int(second if is_second else first)

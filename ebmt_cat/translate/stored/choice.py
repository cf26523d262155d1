"""The examples that have a segment's text: which of them fits best, and whether anything settles that."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from ebmt_cat.learn.chains import with_source_hash
from ebmt_cat.learn.index.example_text import normalised
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.model import Example, Request, codes_of, plain
from ebmt_cat.text.surface import key_in, outline
from ebmt_cat.translate.stored.soundness import is_sound

# Of the examples with one source, this many of the newest are compared.
MOST_COMPARED = 200
# A segment of more characters is not even hashed.
LONGEST = 1_000_000
# The categories whose forms a plural outside any plural entry usually takes.
_GENERAL_PLURALS = ("", "one", "other", "many")


class Stored(NamedTuple):
    example: Example
    links: list[int]  # for each target token, the source token of its strongest link, or NONE
    is_sound: bool


class Fit(NamedTuple):
    """How well an example suits a request, by what counts most."""

    plural: int
    reviewed: bool
    key: bool
    neighbours: bool
    general: bool  # neither has a key
    is_sound: bool
    feedback: int


def stored_at(view: IndexView, number: int) -> Stored:
    example, links = view.example(number), view.tokens(number).target["link"].tolist()
    return Stored(example, [link - 1 for link in links], is_sound(view, number))


def alike(view: IndexView, text: str) -> Iterator[Stored]:
    """The newest examples whose source may be this text, or differ from it in its surface alone."""
    found = (stored_at(view, number) for number in _numbers_for(view, text))
    return (stored for stored in found if plain(stored.example.target).strip())


def is_held(view: IndexView, text: str) -> bool:
    """Whether the memory has a translation of this very text."""
    found = map(view.example, _numbers_for(view, text))
    return any(normalised(plain(own.source)) == normalised(text) and plain(own.target).strip() for own in found)


def _numbers_for(view: IndexView, text: str) -> Iterable[int]:
    return islice(with_source_hash(view, text), MOST_COMPARED) if len(text) <= LONGEST else ()


def with_text(found: Iterable[Stored], text: str) -> list[Stored]:
    wanted = normalised(text)
    return [stored for stored in found if normalised(plain(stored.example.source)) == wanted]


def ranked(found: list[Stored], request: Request) -> list[Stored]:
    """The best first. A copy of the source gives way to a translation, unless a key or a review speaks for it."""
    if len(found) < 2:
        return found
    if request.key and any(stored.example.key == request.key for stored in found):
        found = [stored for stored in found if stored.example.key in ("", request.key)]
    kinds = [code.kind for code in codes_of(request.source)]

    def merit(stored: Stored) -> tuple[object, ...]:
        example, fit = stored.example, _fit(stored, request)
        same_codes = [code.kind for code in codes_of(example.source)] == kinds
        is_translated = example.reviewed or outline(_wording(example)) != outline(normalised(plain(example.source)))
        return fit.plural, fit.reviewed, fit.key, is_translated, fit, same_codes, example.date, example.id

    return sorted(found, key=merit, reverse=True)


def rivals_of(found: list[Stored], request: Request) -> list[Example]:
    """Among ranked examples, those with another translation than the first that suit the request as well."""
    best, *others = found
    return [
        other.example
        for other in others
        if _wording(other.example) != _wording(best.example)
        and _fit(other, request) >= _fit(best, request)
        and not _corrects(best.example, other.example)
    ]


def in_context(example: Example, request: Request) -> bool:
    return _has_neighbours_of(example, request) or bool(request.key and example.key == request.key)


def _has_neighbours_of(example: Example, request: Request) -> bool:
    pairs = (example.previous, request.previous), (example.following, request.following)
    return bool(example.previous or example.following) and all(
        normalised(one) == normalised(other) for one, other in pairs
    )


def _fit(stored: Stored, request: Request) -> Fit:
    example = stored.example
    if request.plural:
        plural = 2 if example.plural == request.plural else int(not example.plural)
    else:
        plural = int(example.plural in _GENERAL_PLURALS)
    same_key, general = bool(request.key) and example.key == request.key, not request.key and not example.key
    neighbours = _has_neighbours_of(example, request)
    return Fit(plural, example.reviewed, same_key, neighbours, general, stored.is_sound, example.feedback)


def _wording(example: Example) -> str:
    """A target without its accelerator key, which two labels may have in different places and still agree."""
    text = normalised(plain(example.target))
    key = key_in(text)
    return text[: key.start] + text[key.end :] if key else text


def _corrects(newer: Example, older: Example) -> bool:
    """A later review corrects an earlier one. Two translations of one review, or of two keys, are both meant."""
    if not older.reviewed or (older.key and newer.key and older.key != newer.key):
        return False
    return newer.context == older.context or (newer.origin, newer.date) != (older.origin, older.date)

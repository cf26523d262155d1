"""Weblate's markers. It hides each placeholder and tag of a string as `[X11X]`, numbered by its offset.

A memory holds what the markers hide, as codes or as text such as `%s`, so both readings are tried. Weblate puts back
each placeholder unchanged: two that are filled by their order must therefore not change places.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from ebmt_cat.formats.client_markup import write_letter_tags
from ebmt_cat.model import Code, CodeKind, Proposal, Segment, codes_of, plain
from ebmt_cat.text.facts.placeholders import PLACEHOLDER, takes_next_argument

_MARKER = re.compile(r"(\[X[0-9]{1,6}X\])")
_PLACEHOLDER = re.compile(PLACEHOLDER)
_POSITION = re.compile(r"(?<=^%)([0-9]+)\$")


def has_markers(text: str) -> bool:
    return _MARKER.search(text) is not None


def translate_marked(text: str, translate: Callable[[Segment], Proposal]) -> Proposal | None:
    """The best proposal that has each marker once, in its plain text; None if there is no safe one."""
    pieces = _MARKER.split(text)
    markers = pieces[1::2]
    codes = [Code(CodeKind.ALONE, str(number), data=marker) for number, marker in enumerate(markers, 1)]
    with_codes = translate(_woven(pieces, codes))
    nearest = with_codes.matches[0].example.source if with_codes.matches else ()

    stand_ins = _PLACEHOLDER.findall(plain(nearest))
    if len(stand_ins) != len(markers):
        stand_ins = ["%s"] * len(markers)
    with_text = translate((plain(_woven(pieces, stand_ins)),))

    readings = [
        (
            with_text,
            _restored(plain(with_text.target), stand_ins, markers),
            not any(map(takes_next_argument, stand_ins)),
        ),
        (with_codes, write_letter_tags(with_codes.target), len(codes_of(nearest)) == len(markers)),
    ]
    safe = [
        replace(proposal, target=(target,))
        for proposal, target, may_move in readings
        if _MARKER.findall(target) == markers or (may_move and sorted(_MARKER.findall(target)) == sorted(markers))
    ]
    return max(safe, key=lambda proposal: proposal.confidence, default=None)


def _woven(pieces: list[str], replacements: Sequence[str | Code]) -> Segment:
    items: list[str | Code] = list(pieces)
    items[1::2] = replacements
    return tuple(item for item in items if item)


def _restored(target: str, stand_ins: list[str], markers: list[str]) -> str:
    """The target with a marker for each stand-in; empty if it has a stand-in too many."""
    unused = dict(enumerate(stand_ins))
    pieces = []
    done = 0
    for found in _PLACEHOLDER.finditer(target):
        written, position = found[0], _POSITION.search(found[0])
        if written in stand_ins:
            place = next((place for place, stand_in in unused.items() if stand_in == written), -1)
        elif position:  # a moved `%s` has become `%2$s`
            place = int(position[1]) - 1
        else:
            continue
        if unused.pop(place, None) is None:
            return ""
        pieces += [target[done : found.start()], markers[place]]
        done = found.end()
    return "".join([*pieces, target[done:]])

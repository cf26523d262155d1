"""From an example's tokens to the characters of its text."""

from collections.abc import Iterable

from ebmt_cat.learn.reading.sides import token_ends
from ebmt_cat.model import Segment, plain
from ebmt_cat.text.tokens import split_segment

# Start and end offsets into a text without its tags.
Marks = tuple[tuple[int, int], ...]


def marks_of(learned: Segment, positions: Iterable[int]) -> Marks:
    """The tokens at these rising positions, with neighbours as one mark."""
    pieces, ends = split_segment(learned)[0], token_ends(learned).tolist()
    marks: list[tuple[int, int]] = []
    previous = None
    for position in positions:
        start = marks.pop()[0] if previous == position - 1 else ends[position] - len(pieces[position].lstrip())
        marks.append((start, ends[position]))
        previous = position
    return tuple(marks)


def as_written(marks: Marks, learned: Segment, written: Segment) -> Marks:
    """The marks in the text that still has its accelerator key."""
    bare, whole = plain(learned), plain(written)
    shift = len(whole) - len(bare)
    if not shift:
        return marks
    cut = next((offset for offset, letter in enumerate(bare) if letter != whole[offset]), len(bare))
    return tuple((start + shift * (start >= cut), end + shift * (end > cut)) for start, end in marks)

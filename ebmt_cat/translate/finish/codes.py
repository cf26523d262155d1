"""Putting a job's own codes into a target: each once, nested as in the source, around the words that they mark."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ebmt_cat.learn.index.layouts import AFTER_CODE, INSIDE
from ebmt_cat.model import Code, CodeKind, Segment
from ebmt_cat.text.parted import Parted
from ebmt_cat.text.scripts import has_unspaced
from ebmt_cat.text.tokens import MARKUP, PlacedCode
from ebmt_cat.translate.lattice.arcs import NONE

# What a word adds to a run's claim on a pair of codes: if it is linked into the pair, or out of it; if it has no
# link but was within codes in its example, or was not.
LINKED_IN, LINKED_OUT, WAS_INSIDE, WAS_OUTSIDE = 1, -0.6, 0.2, -0.1


class PlacedWord(NamedTuple):
    """What codes need to know of a target word."""

    gap: str
    text: str
    link: int  # the source token that it translates, or NONE
    shape: int = 0  # whether it was within codes in its example


@dataclass
class _Node:
    """A code, or a pair with the codes within it."""

    first: PlacedCode
    last: PlacedCode | None = None
    children: list["_Node"] = field(default_factory=list)

    @property
    def span(self) -> tuple[int, int]:
        return self.first.position, (self.last or self.first).position


def _tree(codes: Sequence[PlacedCode]) -> list[_Node]:
    """The codes, nested. Those of a pair that overlaps another, or lacks a half, stand alone."""
    nodes: list[_Node] = []
    waiting: list[int] = []
    for placed in codes:
        if placed.code.kind is CodeKind.CLOSE and waiting and nodes[waiting[-1]].first.code.id == placed.code.id:
            at = waiting.pop()
            nodes[at:] = [_Node(nodes[at].first, placed, nodes[at + 1 :])]
            continue
        if placed.code.kind is CodeKind.OPEN:
            waiting.append(len(nodes))
        nodes.append(_Node(placed))
    return nodes


class _Placer:
    def __init__(self, words: Sequence[PlacedWord], pins: Mapping[Code, int], source: Parted) -> None:
        self.words, self.pins, self.source = words, pins, source

    def arrange(self, nodes: list[_Node], within: tuple[int, int], low: int, high: int) -> list[tuple[int, int, _Node]]:
        """Give sibling codes, which lie `within` a source span, disjoint spans of the target from `low` to `high`."""
        spans: list[tuple[int, int, int]] = []
        taken: set[int] = set()
        # Halves of pairs and other lone codes keep their order, which the file's format may depend on.
        loose = any(node.last is None and node.first.code.kind is not CodeKind.ALONE for node in nodes)
        for number, node in enumerate(nodes):
            if node.span[0] < node.span[1] and not loose:
                start, end = (low, high) if node.span == within else self._span(node, low, high, taken)
                if start < end:
                    taken.update(range(start, end))
                    spans.append((start, end, number))
        wide, floor = list(spans), low
        for number, node in enumerate(nodes):
            if all(number != other for _, _, other in wide):
                point = max(self._point(node.first, within, low, high), floor)
                floor = point = next((end for start, end, _ in wide if start < point < end), point)
                if loose and node.last:
                    floor = max(self._point(node.last, within, low, high), point)
                spans.append((point, floor, number))
        return [(start, end, nodes[number]) for start, end, number in sorted(spans)]

    def _span(self, node: _Node, low: int, high: int, taken: set[int]) -> tuple[int, int]:
        """The run of free words with most links into a pair and fewest out of it; empty if none has any."""
        if node.last and node.first.code in self.pins and node.last.code in self.pins:
            start, end = self.pins[node.first.code], self.pins[node.last.code]
            if low <= start < end <= high and taken.isdisjoint(range(start, end)):
                return start, end
        first, last = node.span
        best, found, total, start = 0.0, (0, 0), 0.0, low
        for j in range(low, high):
            word = self.words[j]
            if total <= 0:
                total, start = 0, j
            if j in taken:
                total = 0
            elif word.link == NONE:
                total += WAS_INSIDE if word.shape & INSIDE and word.text[:1].isalnum() else WAS_OUTSIDE
            elif first <= word.link < last:
                total += LINKED_IN
            else:
                total += LINKED_OUT
            if total > best:
                best, found = total, (start, j + 1)
        return found

    def _point(self, placed: PlacedCode, within: tuple[int, int], low: int, high: int) -> int:
        """Where a lone code goes: beside the translation of the nearest word, first on the side that it touches."""
        position = placed.position
        if placed.code in self.pins:
            return min(max(self.pins[placed.code], low), high)
        if position in within:
            return low if position == within[0] else high
        touches_previous = placed.offset == 0 and (
            bool(self.source.gaps[position]) or placed.code.kind is CodeKind.CLOSE
        )
        # For each linked word: how far its source is from the code, then the place after it or, for a later one,
        # before it. Among equals the place nearest to the code's side wins, which for those after is the last.
        options = []
        for j in range(low, high):
            link = self.words[j].link
            if link != NONE and link < position:
                options.append((position - 1 - link, not touches_previous, -(j + 1)))
            elif link != NONE:
                options.append((link - position, touches_previous, j))
        if options:
            point = abs(min(options)[-1])
        else:
            point = low + (high - low) * (position - within[0]) // (within[1] - within[0])
        # A word nearby that followed a lone code in its own example shows the place better.
        nearby = (point + distance for distance in (0, 1, -1, 2, -2))
        return next((j for j in nearby if low < j < high and self.words[j].shape & AFTER_CODE), point)


def _codes_by_place(
    source: Parted, words: Sequence[PlacedWord], pins: Mapping[Code, int]
) -> dict[int, list[PlacedCode]]:
    """The codes that go before each word, and after the last."""
    at: dict[int, list[PlacedCode]] = {}
    placer = _Placer(words, pins, source)
    waiting: list[tuple[int, int, _Node | PlacedCode]] = []
    waiting += reversed(placer.arrange(_tree(source.codes), (0, len(source.texts)), 0, len(words)))
    while waiting:
        start, end, item = waiting.pop()
        at.setdefault(start, []).append(item.first if isinstance(item, _Node) else item)
        if isinstance(item, _Node) and item.last:
            waiting += [(end, end, item.last), *reversed(placer.arrange(item.children, item.span, start, end))]
    return at


def _within_gap(source: Parted, words: Sequence[PlacedWord], j: int, gap: str, placed: PlacedCode) -> tuple[str, int]:
    """The gap before word j once a code stands in it, and how much of it comes before the code."""
    code, position, offset = placed
    source_gap, at_edge = source.gaps[position], j in (0, len(words))
    same_edge = (j, position) in ((0, 0), (len(words), len(source.texts)))
    if same_edge or (not at_edge and len(gap) > 1 and gap == source_gap):
        return gap, offset
    if at_edge:
        return gap, 0 if j else len(gap)
    if 0 < offset < len(source_gap) and gap == " ":
        return "  ", 1  # it stands like a word
    if offset and code.kind is CodeKind.ALONE and not gap and not has_unspaced(words[j - 1].text):
        return " ", 1
    return gap, len(gap) if offset or (not source_gap and code.kind is CodeKind.OPEN) else 0


def with_codes(source: Parted, words: Sequence[PlacedWord], pins: Mapping[Code, int] | None = None) -> Segment:
    """The target, with the source's codes and edge white space. `pins` has the places of codes that are known."""
    n, m, at = len(source.texts), len(words), _codes_by_place(source, words, pins or {})
    items: list[str | Code] = []
    text = ""
    for j in range(m + 1):
        gap = source.gaps[n] if j == m else words[j].gap if j else source.gaps[0]
        done = 0
        for placed in at.get(j, ()):
            code = placed.code
            gap, cut = _within_gap(source, words, j, gap, placed)
            text += gap[done:cut]
            done = max(done, cut)
            if code.type == MARKUP:
                text += code.data
            else:
                items += [text, code] if text else [code]
                text = ""
        text += gap[done:] + (words[j].text if j < m else "")
    return (*items, text) if text else tuple(items)

"""Read XLIFF's inline content, of any version, as text and codes.

A `Content` remembers the markup behind each code, so that a target can be built from copies of it. Codes are
numbered in reading order, because the ids in a file may repeat or be missing. Paired codes that truly overlap,
and halves whose partner is in another segment, become single codes that must keep their order.
"""

import re
from collections import defaultdict, deque
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import groupby
from typing import Literal

from ebmt_cat.formats.files.safe_xml import Element, local_name
from ebmt_cat.model import Code, CodeKind, Segment, joined

# One step in rebuilding markup: literal text, a whole element, or one end of an element that holds text.
Step = str | tuple[Literal["copy", "start", "end"], Element]

_OPENERS = {"bpt": "ept", "bx": "ex", "sc": "ec", "sm": "em"}
_CLOSERS = frozenset(_OPENERS.values())
_SINGLES = frozenset(["x", "ph", "it", "ut", "cp"])
_ANGULAR_TAG = re.compile(r"(START|CLOSE)_(\w+?)(?:_\d+)?")
_MAX_FUSED = 200  # items; more would make nested spans slow
_SUBTYPES = {"xlf:b": "bold", "xlf:i": "italic", "xlf:u": "underlined", "xlf:lb": "lb", "xlf:pb": "pb"}
PHRASE_CODE = re.compile(r"(\{(?:\d{1,6}|j)\}|\{(?:\d{1,6}|[biu^_]{1,4})>|<(?:\d{1,6}|[biu^_]{1,4})\})")


@dataclass(slots=True, eq=False)
class _Mark:
    """A code before it is paired and numbered."""

    kind: CodeKind
    steps: list[Step]
    name: str = ""  # its id in the file
    family: str = ""  # halves pair only within a family; elements that hold text have none
    key: Hashable = None  # what its other half is found by
    type: str = ""
    data: str = ""
    annotation: bool = False
    protected: bool = False  # text that is not to be translated, or the start of it
    half: bool = False
    fixed: bool = False  # canReorder="no": it must follow the code that it follows in the source
    partner: "_Mark | None" = None


@dataclass(frozen=True, slots=True)
class Content:
    segment: Segment
    steps: Mapping[Code, list[Step]] = field(default_factory=dict)
    halves: tuple[Code, ...] = ()  # in the order that they must keep
    fixed: frozenset[Code] = frozenset()
    _marks: tuple[tuple[_Mark, Code], ...] = ()


@dataclass(slots=True)
class InlineReader:
    """Reads the sources and targets of one unit. Sources must be read in order: a span can cross segments."""

    translate: bool = True  # what the unit inherits
    data: Mapping[str, str] = field(default_factory=dict)  # its originalData
    phrase: bool = False  # codes are written as text, as in `{1>bold<1}`
    aliases: Mapping[str, str] = field(default_factory=dict)  # by xid, names for codes whose ids differ on each side
    _spans: dict[Hashable, bool] = field(default_factory=dict)  # the open ones that say yes or no

    def source(self, element: Element) -> Content:
        if self._is_simple(element):
            return Content((element.text,) if element.text else ())
        items = _nested(list(self._flatten(element)))
        marks = _numbered(items, {})
        return Content(
            _segment(items, marks),
            {code: mark.steps for mark, code in marks.items()},
            tuple(code for mark, code in marks.items() if mark.half),
            frozenset(code for mark, code in marks.items() if mark.fixed),
            tuple(marks.items()),
        )

    def target(self, element: Element | None, source: Content) -> Segment:
        """A target, its codes numbered after those of `source`. Annotations that the source lacks are left out."""
        if element is None:
            return ()
        reader = InlineReader(True, self.data, self.phrase, self.aliases)
        if reader._is_simple(element):
            return (element.text,) if element.text else ()
        items = _nested(list(reader._flatten(element)))
        known = _counterparts([item for item in items if isinstance(item, _Mark)], source)
        extra = {item for item in items if isinstance(item, _Mark) and item.annotation and item not in known}
        items = [item for item in items if item not in extra or (isinstance(item, _Mark) and item.partner in known)]
        return _segment(items, _numbered(items, known, len(source.steps)))

    def _is_simple(self, element: Element) -> bool:
        return not len(element) and not self.phrase and self.translate and not self._spans

    def _flatten(self, element: Element) -> Iterator[str | _Mark]:
        yield from self._text(element.text)
        for child in element:
            name = local_name(child)
            if name in _OPENERS or name in _CLOSERS:
                yield self._half(child, name)
            elif name in _SINGLES:
                yield self._single(child, name)
            elif name and not _is_deleted(child):
                yield from self._span(child, name)
            yield from self._text(child.tail)

    def _text(self, text: str | None) -> Iterator[str | _Mark]:
        if not text:
            return
        if not next(reversed(self._spans.values()), self.translate):
            yield _Mark(CodeKind.ALONE, [text], type="protected", data=text, protected=True, half=True)
        elif not self.phrase:
            yield text
        else:
            for index, piece in enumerate(PHRASE_CODE.split(text)):
                if index % 2:
                    kind = CodeKind.OPEN if piece[-1] == ">" else CodeKind.CLOSE if piece[0] == "<" else CodeKind.ALONE
                    yield _Mark(kind, [piece], piece[1:-1], "phrase", piece[1:-1])
                elif piece:
                    yield piece

    def _mark(self, kind: CodeKind, element: Element, step: Step, suffix: str = "") -> _Mark:
        get = element.get
        data = self.data.get(get("dataRef" + suffix, "")) or get("equiv-text") or get("disp" + suffix) or ""
        kind_of = get("ctype") or _SUBTYPES.get(get("subType", "")) or get("mtype") or get("type") or ""
        name = self.aliases.get(get("xid", "")) or get("id") or get("mid") or get("startRef") or ""
        return _Mark(kind, [step], name, type=kind_of, data=data, fixed=get("canReorder") == "no")

    def _single(self, element: Element, name: str) -> _Mark:
        mark = self._mark(CodeKind.ALONE, element, ("copy", element))
        mark.data = text_of(element) or mark.data
        mark.half = name == "it"
        if name == "x" and (tag := _ANGULAR_TAG.fullmatch(mark.name)):
            mark.kind = CodeKind.OPEN if tag[1] == "START" else CodeKind.CLOSE
            mark.family, mark.key = "angular", tag[2]
        return mark

    def _half(self, element: Element, name: str) -> _Mark:
        mark = self._mark(CodeKind.OPEN if name in _OPENERS else CodeKind.CLOSE, element, ("copy", element))
        mark.data = text_of(element) or mark.data
        mark.family = _OPENERS.get(name, name)
        mark.key = element.get("rid") or element.get("startRef") or element.get("id")
        mark.annotation = mark.family == "em"
        if element.get("isolated") == "yes":
            mark.kind, mark.half = CodeKind.ALONE, True
        if name == "sm" and element.get("translate") in ("yes", "no"):
            mark.protected = element.get("translate") == "no"
            self._spans[mark.key] = not mark.protected
        elif name == "em":
            self._spans.pop(mark.key, None)
        return mark

    def _span(self, element: Element, name: str) -> Iterator[str | _Mark]:
        translate = "no" if element.get("mtype") == "protected" else element.get("translate")
        if not (len(element) or element.text) or (translate == "no" and element.find(".//*[@translate]") is None):
            mark = self._mark(CodeKind.ALONE, element, ("copy", element), "Start")
            mark.protected, mark.annotation = translate == "no", name == "mrk" and translate != "no"
            mark.data = text_of(element) or mark.data
            mark.type = "protected" if mark.protected else mark.type
            yield mark
            return
        start = self._mark(CodeKind.OPEN, element, ("start", element), "Start")
        end = self._mark(CodeKind.CLOSE, element, ("end", element), "End")
        start.partner, end.partner, end.fixed = end, start, False
        start.annotation = end.annotation = name == "mrk"
        start.protected = translate == "no"
        yield start
        if translate in ("yes", "no"):
            self._spans[start] = translate == "yes"
        yield from self._flatten(element)
        self._spans.pop(start, None)
        yield end


def text_of(element: Element) -> str:
    if not len(element):
        return element.text or ""
    return "".join(text for text in element.itertext() if isinstance(text, str))


def _is_deleted(element: Element) -> bool:
    """Whether it is a tracked deletion, as Trados or memoQ marks one."""
    return element.get("mtype") == "x-sdl-deleted" or element.get("{MQXliff}tctype") == "del"


def _pair_halves(marks: list[_Mark]) -> None:
    waiting: defaultdict[Hashable, list[_Mark]] = defaultdict(list)
    for mark in marks:
        if mark.family and mark.kind is CodeKind.OPEN:
            waiting[mark.family, mark.key].append(mark)
            waiting[mark.family].append(mark)
        elif mark.family and mark.kind is CodeKind.CLOSE:
            # Some tools give an end no reference to its start.
            for starts in (waiting[mark.family, mark.key], waiting[mark.family] if mark.key is None else []):
                while starts and mark.partner is None:
                    if (start := starts.pop()).partner is None:
                        start.partner, mark.partner = mark, start


def _nested(items: list[str | _Mark]) -> list[str | _Mark]:
    """The items with every pair well nested, and each protected span as one code."""
    marks = [item for item in items if isinstance(item, _Mark)]
    _pair_halves(marks)
    place = {mark: index for index, mark in enumerate(marks)}
    ordered: list[str | _Mark] = []
    for ends, run in groupby(items, lambda item: isinstance(item, _Mark) and item.family == "ept" and _closes(item)):
        # memoQ ends bold and italic in the order that it began them.
        ordered += sorted(run, key=lambda end: -place[_start_of(end)] if ends else 0)
    result: list[str | _Mark] = []
    stack: list[tuple[_Mark, int]] = []
    for item in ordered:
        result.append(item)
        if isinstance(item, str) or item.kind is CodeKind.ALONE:
            continue
        if item.partner is None:
            _split(item)
        elif item.kind is CodeKind.OPEN:
            stack.append((item, len(result) - 1))
        else:
            # Of two pairs that overlap, the later one gives way, unless it is an element.
            while stack[-1][0] is not item.partner and stack[-1][0].family:
                _split(stack.pop()[0])
            if stack[-1][0] is not item.partner:
                _split(item)  # its start stays on the stack until a later end clears it away
            else:
                start, index = stack.pop()
                if start.protected and len(result) - index <= _MAX_FUSED:
                    _fuse(result, index)
    return result


def _closes(mark: _Mark) -> bool:
    return mark.kind is CodeKind.CLOSE and mark.partner is not None


def _start_of(end: str | _Mark) -> _Mark:
    assert isinstance(end, _Mark) and end.partner is not None
    return end.partner


def _split(mark: _Mark) -> None:
    for half in (mark, mark.partner):
        if half is not None:
            half.kind, half.half, half.partner = CodeKind.ALONE, True, None


def _fuse(items: list[str | _Mark], start: int) -> None:
    """Make one code of the items from `start` on, unless some of their text is to be translated."""
    marks = [item for item in items[start:] if isinstance(item, _Mark)]
    if len(marks) == len(items) - start:
        steps = [step for mark in marks for step in mark.steps]
        text = "".join(step for step in steps if isinstance(step, str))
        half = any(mark.half and mark.family for mark in marks)
        items[start:] = [
            _Mark(CodeKind.ALONE, steps, marks[0].name, type="protected", data=text, protected=True, half=half)
        ]


def _counterparts(marks: list[_Mark], source: Content) -> dict[_Mark, str]:
    """The id of the source code that each target code stands for. Some tools renumber a target's codes."""
    found: dict[_Mark, str] = {}
    taken: set[str] = set()
    for by_name, by_data in ((True, True), (False, True), (True, False)):
        free: defaultdict[Hashable, deque[str]] = defaultdict(deque)
        for mark, code in source._marks:
            if code.id not in taken:
                free[mark.kind, mark.annotation, by_name and mark.name, by_data and (mark.type, mark.data)].append(
                    code.id
                )
        for mark in marks:
            ids = free.get((mark.kind, mark.annotation, by_name and mark.name, by_data and (mark.type, mark.data)))
            if ids and mark not in found and mark.kind is not CodeKind.CLOSE and (by_name or mark.type or mark.data):
                found[mark] = ids.popleft()
                taken.add(found[mark])
    return found


def _numbered(items: list[str | _Mark], known: Mapping[_Mark, str], last: int = 0) -> dict[_Mark, Code]:
    codes: dict[_Mark, Code] = {}
    for mark in items:
        if isinstance(mark, str):
            continue
        if mark.kind is CodeKind.CLOSE:
            start = codes[_start_of(mark)]
            codes[mark] = Code(mark.kind, start.id, start.type, mark.data)
        else:
            last += mark not in known
            codes[mark] = Code(mark.kind, known.get(mark, str(last)), mark.type, mark.data)
    return codes


def _segment(items: list[str | _Mark], codes: Mapping[_Mark, Code]) -> Segment:
    return joined([item if isinstance(item, str) else codes[item] for item in items])

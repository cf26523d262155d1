"""ICU plural and select messages, such as `{n, plural, one {# file} other {# files}}`.

A message is a tree of texts. Each text is translated as a segment of its own, in which a choice, a `#` or a
quoted brace stands as a code; the syntax around the texts is copied. Angular's messages, whose arguments are
named `VAR_…`, have neither quoting nor `#`.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache

from ebmt_cat.model import MAX_SEGMENT_CHARACTERS, Code, CodeKind, Segment, codes_of, joined, plain

MAX_DEPTH = 20
_CODE = "\0"  # stands for an inline code while parsing; a segment that holds it is not parsed
_CHOICE = re.compile(r"\{\s*+([^\s{},\0]++)\s*+,\s*+(plural|selectordinal|select)\s*+,(?:\s*+offset\s*+:\s*+\d++)?")
_SELECTOR = re.compile(r"\s*+([^\s{}\0][^{}\0]*?)\s*+\{")
_END = re.compile(r"\s*+\}")
_ARGUMENT = re.compile(r"\{\{[^{}\0]*+\}\}|\{[^{}\0]*+\}")
_QUOTED = re.compile(r"'(?:[^'\0]|'')*+'?")
_PROSE = re.compile(r"[^{}#'\0]++")
_IN_PROSE = re.compile(rf"{_ARGUMENT.pattern}|[{{}}#']")


class MalformedMessageError(ValueError):
    """Text that starts a plural or select but does not keep to its syntax."""


@dataclass(slots=True)
class Choice:
    head: str  # as written, up to the first selector
    name: str
    kind: str
    branches: list[tuple[str, str, "Message"]]  # what is written before the text, the selector, and the text
    end: str = ""


@dataclass(slots=True, eq=False)
class Message:
    text: Segment = ()
    syntax: dict[Code, "str | Choice"] = field(default_factory=dict)  # what its own codes stand for
    quoting: bool = True
    doubled: bool = False  # its apostrophes are written twice
    counted: bool = False  # it is a branch of a plural, where `#` is syntax

    def choices(self) -> list[Choice]:
        return [value for value in self.syntax.values() if isinstance(value, Choice)]

    def walk(self) -> Iterator["Message"]:
        yield self
        for choice in self.choices():
            for _, _, branch in choice.branches:
                yield from branch.walk()


def parse(segment: Segment) -> Message | None:
    """The message in a segment, or None if it has no plural or select. Raises MalformedMessageError."""
    if not any(isinstance(item, str) and "{" in item for item in segment):
        return None
    text = "".join(item if isinstance(item, str) else _CODE for item in segment)
    first = None if len(text) > MAX_SEGMENT_CHARACTERS else _CHOICE.search(text)
    if first is None:
        return None
    codes = codes_of(segment)
    if text.count(_CODE) != len(codes):
        raise MalformedMessageError("it holds a null character")
    parser = _Parser(text, iter(codes), quoting=not first[1].startswith("VAR_"))
    message = parser.message(0, False)
    if parser.at < len(text):
        raise MalformedMessageError("a brace closes nothing")
    return message if message.choices() else None


def texts(segment: Segment) -> list[Segment]:
    """What there is to translate in a segment: itself, or the texts of its message."""
    try:
        message = parse(segment)
    except MalformedMessageError:
        message = None
    return [part.text for part in message.walk() if plain(part.text).strip()] if message else [segment]


def render(message: Message, translation: Callable[[Message], Segment]) -> Segment:
    """The message with each text replaced. A translation holds the text's codes, and cannot add syntax."""
    return joined(list(_rendered(message, translation)))


def paired(source: Message, target: Message) -> Iterator[tuple[Message, Message]]:
    """The texts that translate each other: those under the same argument and selector."""
    yield source, target
    theirs = target.choices()
    for choice in source.choices():
        other = next((found for found in theirs if (found.name, found.kind) == (choice.name, choice.kind)), None)
        if other is not None:
            theirs.remove(other)
            branches = {selector: branch for _, selector, branch in other.branches}
            for _, selector, branch in choice.branches:
                if selector in branches:
                    yield from paired(branch, branches[selector])


def missing_forms(message: Message, language: str) -> list[str]:
    """The plural categories that the language has for everyday counts and the message lacks."""
    missing: dict[str, None] = {}
    for choice in (choice for part in message.walk() for choice in part.choices() if choice.kind != "select"):
        selectors = {selector for _, selector, _ in choice.branches}
        for number, category in _categories(language, choice.kind):
            if category not in selectors and f"={number}" not in selectors:
                missing[category] = None
    return list(missing)


@lru_cache(maxsize=64)
def _categories(language: str, kind: str) -> list[tuple[int, str]]:
    from icu4py.messageformat import MessageFormat

    branches = " ".join(f"{name} {{{name}}}" for name in ("zero", "one", "two", "few", "many", "other"))
    probe = MessageFormat(f"{{n, {kind}, {branches}}}", language.replace("-", "_"))
    return [(number, probe.format({"n": number})) for number in range(1, 125)]


@dataclass(slots=True)
class _Parser:
    text: str
    codes: Iterator[Code]
    quoting: bool
    at: int = 0

    def message(self, depth: int, counted: bool) -> Message:
        if depth > MAX_DEPTH:
            raise MalformedMessageError(f"it is nested more than {MAX_DEPTH} deep")
        message = Message(quoting=self.quoting, doubled="''" in self.text, counted=counted and self.quoting)
        items: list[str | Code] = []
        while self.at < len(self.text) and self.text[self.at] != "}":
            items.append(self._item(message, depth))
        message.text = joined(items)
        opened = [code.id for code in codes_of(message.text) if code.kind is CodeKind.OPEN]
        if sorted(opened) != sorted(code.id for code in codes_of(message.text) if code.kind is CodeKind.CLOSE):
            raise MalformedMessageError("a pair of tags crosses its braces")
        return message

    def _item(self, message: Message, depth: int) -> str | Code:
        if prose := self._take(_PROSE):
            return prose[0]
        character, following = self.text[self.at], self.text[self.at + 1 : self.at + 2]
        if character == "{":
            if head := self._take(_CHOICE):
                return _stand_in(message, self._choice(head, depth, message.counted))
            if argument := self._take(_ARGUMENT):
                return argument[0]
            raise MalformedMessageError("a brace is not closed")
        if character == "'" and self.quoting:
            if following == "'":
                self.at += 2
                return "'"
            if following in (("{", "}", "#") if message.counted else ("{", "}")) and (quoted := self._take(_QUOTED)):
                if quoted[0].count("'") % 2:
                    raise MalformedMessageError("an apostrophe before a brace starts a quotation that never ends")
                return _stand_in(message, quoted[0])
        self.at += 1
        if character == _CODE:
            return next(self.codes)
        return _stand_in(message, "#") if character == "#" and message.counted else character

    def _choice(self, head: re.Match[str], depth: int, counted: bool) -> Choice:
        choice = Choice(head[0], head[1], head[2], [])
        while (end := self._take(_END)) is None:
            selector = self._take(_SELECTOR)
            if selector is None:
                raise MalformedMessageError("a branch or a closing brace is missing")
            branch = self.message(depth + 1, counted or choice.kind != "select")
            if self.at == len(self.text):
                raise MalformedMessageError("a branch is not closed")
            self.at += 1
            choice.branches.append((selector[0], selector[1], branch))
        choice.end = end[0]
        return choice

    def _take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if found := pattern.match(self.text, self.at):
            self.at = found.end()
        return found


def _stand_in(message: Message, value: str | Choice) -> Code:
    data = value if isinstance(value, str) else f"{{{value.name}}}"
    code = Code(CodeKind.ALONE, f"icu{len(message.syntax) + 1}", "icu", data)
    message.syntax[code] = value
    return code


def _rendered(message: Message, translation: Callable[[Message], Segment]) -> Iterator[str | Code]:
    items = translation(message)
    arguments = set(_ARGUMENT.findall(plain(message.text)))
    quoted = False  # the last thing written was a quotation, which another apostrophe would continue
    for item in joined(list(items)):
        value = item if isinstance(item, str) else message.syntax.get(item, item)
        if isinstance(item, str):
            value = _escaped(item, message, arguments)
        if isinstance(value, Choice):
            yield value.head
            for written, _, branch in value.branches:
                yield written
                yield from _rendered(branch, translation)
                yield "}"
            yield value.end
        elif isinstance(value, str) and quoted and value.startswith("'"):
            yield " " + value
        else:
            yield value
        if value:
            quoted = isinstance(item, Code) and isinstance(value, str) and value.endswith("'")


def _escaped(text: str, message: Message, arguments: set[str]) -> str:
    """Text that adds no syntax: foreign braces go, and an apostrophe that could start a quotation is doubled."""

    def keep(found: re.Match[str]) -> str:
        piece = found[0]
        if piece == "#":
            return "" if message.counted else piece
        return piece if piece == "'" or piece in arguments else ""

    text = _IN_PROSE.sub(keep, text)
    if not message.quoting:
        return text
    apostrophe = "'" if message.doubled else r"'(?=[{']|\Z)|(?<=')'"
    return re.sub(rf"({_ARGUMENT.pattern})|{apostrophe}", lambda found: found[1] or "''", text)

"""What every protocol of the server does once it has read a request: check it, then translate or learn."""

from flask import current_app, g
from werkzeug.exceptions import BadRequest, RequestEntityTooLarge

from ebmt_cat.formats.files.decoding import Warn
from ebmt_cat.model import MAX_SEGMENT_CHARACTERS, Example, Proposal, Request, Segment, Term, codes_of, plain
from ebmt_cat.server.guards import Access
from ebmt_cat.text.languages import compatible, is_language_tag, language_of, normalise
from ebmt_cat.translate.layers import Layers
from ebmt_cat.translate.options import Options
from ebmt_cat.workflow.memory import Memory
from ebmt_cat.workflow.teaching import Teacher

MAX_CODES = 1000
# Longer than any real tag. Tags are cached once parsed, so a client must not be able to send long ones.
_MAX_TAG_CHARACTERS = 35


class Service:
    """One memory in one language pair. Threads share it."""

    def __init__(
        self,
        memory: Memory,
        access: Access,
        *,
        glossary: tuple[Term, ...],
        min_confidence: int,
        durable: bool,
        warn: Warn,
    ) -> None:
        self.memory = memory
        self.languages = memory.languages
        self.access = access
        self.min_confidence = min_confidence
        self.durable = durable
        self._options = Options(glossary=glossary)
        self._teacher = Teacher(memory, warn)
        self._warn = warn
        self._other_pair_noted = False

    def serves(self, source: str, target: str, *, language_only: bool = False) -> bool:
        """Whether this is the server's pair. `language_only` is for clients that cut `zh-TW` down to `zh`."""
        return all(
            len(asked) <= _MAX_TAG_CHARACTERS
            and is_language_tag(asked)
            and (compatible(asked, served) or (language_only and normalise(asked) == language_of(served)))
            for asked, served in zip((source, target), self.languages, strict=True)
        )

    def check_languages(self, source: str, target: str, *, language_only: bool = False) -> None:
        if not self.serves(source, target, language_only=language_only):
            shown = " to ".join(tag[:_MAX_TAG_CHARACTERS] for tag in (source, target))
            raise BadRequest(f"This server translates {' to '.join(self.languages)}, not {shown}.")

    def note_other_pair(self) -> None:
        """Say once that a client, which cannot be told so, asks for languages that are not served."""
        if not self._other_pair_noted:
            self._other_pair_noted = True
            self._warn(
                f"A tmserver client asked for other languages than {' to '.join(self.languages)}, and gets no matches "
                "for those. Weblate does this when its settings are saved."
            )

    def translate(self, request: Request) -> Proposal:
        check_size(request.source)
        return current_engine().translate(request, self._options)

    def learn(self, request: Request, target: Segment) -> bool:
        """Take a confirmed translation, and say whether it was news."""
        example = Example(
            request.source, target, previous=request.previous, following=request.following, key=request.key
        )
        return self._teacher.teach([example]) > 0


def check_size(segment: Segment) -> None:
    if len(plain(segment)) > MAX_SEGMENT_CHARACTERS or len(codes_of(segment)) > MAX_CODES:
        limits = f"{MAX_SEGMENT_CHARACTERS:,} characters and {MAX_CODES:,} tags"
        raise RequestEntityTooLarge(f"A segment may have {limits}. Split the text into sentences.")


def current_service() -> Service:
    """The service of the application that is handling this request."""
    service: Service = current_app.extensions["ebmt_cat"]
    return service


def current_engine() -> Layers:
    """One engine answers the whole of a request, since another may give its examples other ids."""
    engine: Layers = g.setdefault("engine", current_service().memory.layers)
    return engine

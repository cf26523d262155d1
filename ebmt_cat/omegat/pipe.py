"""The engine's side of the OmegaT plugin: one project, served over a pair of pipes.

Pipes need no port and no token, and they close when OmegaT ends, however it ends. A message is a line of
tab-separated, URL-encoded fields. An installed jar can be older than this package, so fields may only be appended.

    from the plugin                                  to the plugin
    open VERSION SOURCE TARGET TM GLOSSARY INTERNAL  status TEXT
    learn SOURCE TARGET PREVIOUS FOLLOWING           answer ID TARGET STATUS PANE
    translate ID SOURCE PREVIOUS FOLLOWING

TARGET is empty for none. PANE, which a failed request lacks, is itself such a line: a style, its text, and so on.
"""

import queue
import threading
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO
from urllib.parse import quote, unquote_plus

from ebmt_cat.errors import InputError
from ebmt_cat.formats.client_markup import read_letter_tags, write_letter_tags
from ebmt_cat.formats.files.decoding import Warn
from ebmt_cat.formats.memories.omegat_tags import parse_pair
from ebmt_cat.model import DEFAULT_MIN_CONFIDENCE, Example, LanguagePair, Method, Proposal, Request, plain, unsure_words
from ebmt_cat.omegat.pane import METHODS, pane_for
from ebmt_cat.omegat.project import Project
from ebmt_cat.workflow.faults import describe_fault
from ebmt_cat.workflow.warming import warm_up

PROTOCOL = "1"
_LEARNING = "learning the project's memories"


def converse(incoming: BinaryIO, outgoing: BinaryIO, warn: Warn) -> None:
    """Serve messages in their order. Returns as soon as `incoming` ends, even in the middle of learning."""
    messages: queue.SimpleQueue[list[str]] = queue.SimpleQueue()
    threading.Thread(target=_Session(outgoing, warn).serve, args=(messages,), daemon=True).start()
    for line in incoming:
        messages.put([unquote_plus(field) for field in line.decode("ascii", "replace").rstrip("\r\n").split("\t")])


class _Session:
    def __init__(self, outgoing: BinaryIO, warn: Warn) -> None:
        self._outgoing = outgoing
        self._warn = warn
        self._writing = threading.Lock()  # progress is reported from the engine's threads
        self._project: Project | None = None
        self._status = ""

    def serve(self, messages: queue.SimpleQueue[list[str]]) -> None:
        while True:
            kind, *fields = messages.get()
            try:
                self._handle(kind, fields, messages)
            except Exception as error:  # one bad segment must not end the translator's session
                known = isinstance(error, InputError)
                self._warn(str(error) if known else describe_fault(error))
                self._say(str(error) if known else "something went wrong (see Help > Log)")
                if kind == "translate" and fields:
                    self._send("answer", fields[0], "", self._status)

    def _handle(self, kind: str, fields: list[str], waiting: queue.SimpleQueue[list[str]]) -> None:
        if kind == "open":
            self._open(*fields[:6])
        elif self._project is None:
            if kind == "translate":
                self._send("answer", fields[0], "", self._status)
        elif kind == "learn":
            source, target = parse_pair(fields[0], fields[1])
            previous, following = map(_without_tags, fields[2:4])
            self._project.learn(Example(source, target, origin="OmegaT", previous=previous, following=following))
        elif kind == "translate":
            request = Request(read_letter_tags(fields[1]), *map(_without_tags, fields[2:4]))
            self._answer(self._project, fields[0], request)
            # Now the translator is reading, so there is time to look at the project's files.
            if waiting.empty() and self._project.follow_memories():
                self._say_ready(self._project)

    def _open(self, version: str, source: str, target: str, tm: str, glossary: str, internal: str) -> None:
        if version != PROTOCOL:
            raise InputError("the plugin and the engine do not match", "Run: ebmt-cat plugin install omegat")
        self._say(_LEARNING)
        folders = Path(tm), Path(glossary), Path(internal)
        languages = LanguagePair(source, target)
        warm_up(languages, self._report)
        self._project = Project(languages, *folders, self._report, self._warn)
        self._say_ready(self._project)

    def _answer(self, project: Project, number: str, request: Request) -> None:
        proposal = project.translate(request)
        offered = proposal.method is not Method.NONE and proposal.confidence >= DEFAULT_MIN_CONFIDENCE
        status = _described(proposal) if offered else _withheld(proposal, len(project))
        self._status = status + _unreadable(project)
        pane = _line(field for run in pane_for(request.source, proposal, offered) if run[1] for field in run)
        self._send("answer", number, write_letter_tags(proposal.target) if offered else "", self._status, pane)

    def _report(self, stage: str, done: int, total: int) -> None:
        self._say(f"{_LEARNING} ({stage.lower()}{f', {100 * done // total}%' if total else ''})")

    def _say_ready(self, project: Project) -> None:
        self._say(f"ready, with {len(project):,} examples{_unreadable(project)}")

    def _say(self, status: str) -> None:
        if status != self._status:
            self._status = status
            self._send("status", status)

    def _send(self, *fields: str) -> None:
        with self._writing, suppress(OSError):  # OmegaT has gone, and `converse` is about to return
            self._outgoing.write(f"{_line(fields)}\n".encode("ascii"))
            self._outgoing.flush()


def _line(fields: Iterable[str]) -> str:
    return "\t".join(quote(field, safe="", errors="replace") for field in fields)


def _without_tags(text: str) -> str:
    return plain(read_letter_tags(text))


def _described(proposal: Proposal) -> str:
    to_check = f". Check: {', '.join(unsure_words(proposal))}" if proposal.unsure else ""
    origin = f", from {proposal.memories[0]}" if proposal.memories else ""
    return f"{METHODS[proposal.method]}, confidence {proposal.confidence}{origin}{_reasons(proposal)}{to_check}"


def _withheld(proposal: Proposal, examples: int) -> str:
    return f"no useful proposal from {examples:,} examples{_reasons(proposal)}"


def _reasons(proposal: Proposal) -> str:
    return "".join(f". {warning.message.rstrip('.')}" for warning in proposal.warnings)


def _unreadable(project: Project) -> str:
    return f". Cannot read {', '.join(project.unreadable)} (see Help > Log)" if project.unreadable else ""

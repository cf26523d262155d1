"""The Python front: translate and learn segment by segment, or pre-translate a job file.

Bad input raises InputError. Warnings go to the logger named `ebmt_cat`.
"""

import logging
from collections.abc import Iterable, Sequence
from os import PathLike
from pathlib import Path

from ebmt_cat.formats.terms.glossary import read_glossaries
from ebmt_cat.model import DEFAULT_MIN_CONFIDENCE, Code, Example, Proposal, Request, Segment
from ebmt_cat.translate.options import Options
from ebmt_cat.workflow.memory import open_memory
from ebmt_cat.workflow.outputs import output_paths, refuse_overwriting
from ebmt_cat.workflow.pretranslate import Pretranslator, Settings

Place = str | PathLike[str]
Places = Place | Iterable[Place]
Text = str | Sequence[str | Code]

_warn = logging.getLogger("ebmt_cat").warning


class Translator:
    """An open memory for one language pair. Threads can share one."""

    def __init__(
        self,
        tm: Places = (),
        *,
        store: Place | None = None,
        glossary: Places = (),
        source_lang: str | None = None,
        target_lang: str | None = None,
        background: Places = (),
    ) -> None:
        """Open memory files, a store or both. A language that is not given is taken from them."""
        self._memory = open_memory(
            _paths(tm),
            _path(store),
            source_lang=source_lang,
            target_lang=target_lang,
            backgrounds=_paths(background),
            warn=_warn,
        )
        self._options = Options(read_glossaries(_paths(glossary), self._memory.languages, _warn))

    @property
    def languages(self) -> tuple[str, str]:
        return self._memory.languages

    def translate(self, source: Text, *, previous: str = "", following: str = "", key: str = "") -> Proposal:
        """Propose a translation. The segment's key, and then its neighbours' sources, choose among exact matches."""
        return self._memory.layers.translate(Request(_segment(source), previous, following, key), self._options)

    def learn(self, source: Text, target: Text, *, previous: str = "", following: str = "", key: str = "") -> bool:
        """Take a confirmed translation, and say whether it was news. It is kept if there is a store."""
        news = self._memory.learn(
            [Example(_segment(source), _segment(target), previous=previous, following=following, key=key)]
        )
        if self._memory.engine.needs_relearning:
            self._memory.relearn()
        return news > 0


def pretranslate(
    job: Place,
    tm: Places = (),
    *,
    store: Place | None = None,
    glossary: Places = (),
    output: Place | None = None,
    source_lang: str | None = None,
    target_lang: str | None = None,
    min_confidence: int = DEFAULT_MIN_CONFIDENCE,
    background: Places = (),
) -> Path:
    """Do what `ebmt-cat pretranslate` does for one job, and return the path of the file written."""
    settings = Settings(
        tms=_paths(tm),
        store=_path(store),
        glossaries=_paths(glossary),
        source_lang=source_lang,
        target_lang=target_lang,
        min_confidence=min_confidence,
        backgrounds=_paths(background),
    )
    (destination,) = output_paths([Path(job)], _path(output))
    refuse_overwriting([destination], [*settings.tms, *settings.backgrounds, *settings.glossaries])
    Pretranslator(settings, warn=_warn).run(Path(job), destination)
    return destination


def _path(place: Place | None) -> Path | None:
    return None if place is None else Path(place)


def _paths(places: Places) -> list[Path]:
    return [Path(places)] if isinstance(places, str | PathLike) else [Path(place) for place in places]


def _segment(text: Text) -> Segment:
    return (text,) if isinstance(text, str) else tuple(text)

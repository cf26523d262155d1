"""An OmegaT project as a memory: its tm folder, its saved translations and its glossaries, followed as they change.

The project's files are only read. Machine output (tm/mt) is never learned. A memory under a `penalty-NN` folder
is background, and NN comes off the confidence of its proposals. A file that cannot be read
is left out and named, as the rest of the project is still of use.
"""

import os
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ebmt_cat.errors import InputError
from ebmt_cat.formats.files.containers import is_hidden
from ebmt_cat.formats.files.decoding import Warn
from ebmt_cat.formats.memories.reader import read_memories
from ebmt_cat.formats.terms.glossary import read_glossaries
from ebmt_cat.model import Example, LanguagePair, Progress, Proposal, Request, Segment, Term
from ebmt_cat.translate.options import Options
from ebmt_cat.workflow.memory import Memory, open_memory
from ebmt_cat.workflow.teaching import Teacher

_MEMORY_ENDINGS = (".tmx", ".tmx.gz", ".tmx.zip", ".po", ".sdltm")
_GLOSSARY_ENDINGS = (".txt", ".utf8", ".tab", ".tsv", ".csv", ".tbx", ".xlsx")
# Machine output, and translations into a third language that OmegaT shows under the source.
_UNLEARNED_FOLDERS = ("mt", "tmx2source")
_PENALTY = re.compile(r"penalty-([0-9]+)")
# Saved translations change daily. Up to this many are added to the cached index of the tm folder, which takes
# seconds; learning them with it would mean learning everything again each day.
_MOST_SAVED_TO_ADD = 2000

# The size and time of each file.
_Stamps = dict[Path, tuple[int, int]]


class Project:
    """For one thread at a time."""

    def __init__(
        self, languages: LanguagePair, tm: Path, glossary: Path, internal: Path, progress: Progress, warn: Warn
    ) -> None:
        self._languages = languages
        self._tm, self._glossary, self._saved = tm, glossary, internal / "project_save.tmx"
        self._progress, self._warn = progress, warn
        self._confirmed: list[Example] = []
        self._glossary_stamps: _Stamps = {}
        self._options = Options()
        self._unreadable: set[Path] = set()
        self._load()

    def __len__(self) -> int:
        return len(self._memory.layers)

    @property
    def unreadable(self) -> list[str]:
        """The names of the files that had to be left out."""
        return sorted(path.name for path in self._unreadable if path.exists())

    def translate(self, request: Request) -> Proposal:
        self._follow_glossaries()
        layers = replace(self._memory.layers, penalty_of=self._penalty_of)
        return layers.translate(request, self._options)

    def learn(self, example: Example) -> None:
        self._confirmed.append(example)
        self._take([example])

    def follow_memories(self) -> bool:
        """Take in a changed tm folder, or what was saved without being confirmed here: a replace, a team's work.

        Says whether everything had to be loaded again.
        """
        if _stamps(self._memory_files()) != self._tm_stamps:
            self._load()
            return True
        if _stamps([self._saved]) != self._saved_stamps:
            # A wording seen before may have been corrected since this save, so it must not win again.
            self._take([example for example in self._read_saved() if _wording(example) not in self._seen])
        return False

    def _load(self) -> None:
        self._tm_stamps = _stamps(self._memory_files())
        self._unreadable -= self._tm_stamps.keys()
        penalties = {file: penalty for file in self._tm_stamps if (penalty := self._penalty_for(file))}
        files = [file for file in self._tm_stamps if file not in penalties]
        saved = self._read_saved()
        at_once = bool(saved) and (not files or len(saved) > _MOST_SAVED_TO_ADD)
        self._memory = self._open([*files, self._saved] if at_once else files, list(penalties))
        self._teacher = Teacher(self._memory, self._warn)
        self._penalties = self._by_example(
            {file: value for file, value in penalties.items() if file not in self._unreadable}
        )
        self._seen: set[tuple[Segment, Segment]] = set(map(_wording, saved))
        self._take([] if at_once else saved)
        for example in self._confirmed:  # one by one, so that a correction wins over what it corrected
            self._take([example])

    def _take(self, examples: list[Example]) -> None:
        self._seen.update(map(_wording, examples))
        self._teacher.teach(examples)

    def _open(self, files: list[Path], backgrounds: list[Path]) -> Memory:
        source, target = self._languages
        while True:
            try:
                return open_memory(
                    files,
                    source_lang=source,
                    target_lang=target,
                    progress=self._progress,
                    warn=self._warn,
                    allow_empty=True,
                    confirmed=self._saved if self._saved in files else None,
                    backgrounds=backgrounds,
                )
            except InputError as error:
                # The name of a file within a zip begins with the zip's.
                culprits = [file for file in (*files, *backgrounds) if str(error.path).startswith(str(file))]
                if not culprits:
                    raise
                self._leave_out(max(culprits), error)
                files, backgrounds = ([file for file in own if file != max(culprits)] for own in (files, backgrounds))

    def _memory_files(self) -> list[Path]:
        files = _files(self._tm, _MEMORY_ENDINGS)
        return [file for file in files if file.relative_to(self._tm).parts[0].lower() not in _UNLEARNED_FOLDERS]

    def _penalty_for(self, file: Path) -> int:
        found = _PENALTY.search(file.relative_to(self._tm).as_posix())
        return int(found[1]) if found else 0

    def _by_example(self, penalties: dict[Path, int]) -> dict[int, int]:
        """The penalties by the identity of each example. The lowest is left out, so one alone needs no reading."""
        self._least_penalty = min(penalties.values(), default=0)
        return {
            _identity(example): penalty
            for file, penalty in penalties.items()
            if penalty > self._least_penalty
            for example in read_memories([file], self._languages, allow_empty=True)
        }

    def _penalty_of(self, example: Example) -> int:
        return self._penalties.get(_identity(example), self._least_penalty)

    def _read_saved(self) -> list[Example]:
        self._saved_stamps = _stamps([self._saved])
        self._unreadable.discard(self._saved)
        try:
            return list(read_memories(list(self._saved_stamps), self._languages, allow_empty=True))
        except InputError as error:
            self._leave_out(self._saved, error)
            return []

    def _follow_glossaries(self) -> None:
        stamps = _stamps(_files(self._glossary, _GLOSSARY_ENDINGS))
        if stamps == self._glossary_stamps:
            return
        self._glossary_stamps = stamps
        self._unreadable -= stamps.keys()
        terms: list[Term] = []
        for file in stamps:
            try:
                terms += read_glossaries([file], self._languages, self._warn)
            except InputError as error:
                self._leave_out(file, error)
        self._options = Options(glossary=tuple(terms))

    def _leave_out(self, file: Path, error: InputError) -> None:
        self._unreadable.add(file)
        self._warn(str(error))


def _files(folder: Path, endings: tuple[str, ...]) -> list[Path]:
    """The files under a folder. Links are followed, once each: that is how projects share a client's memories."""
    found, visited = [], set()
    for parent, folders, names in os.walk(folder, followlinks=True):
        if (real := Path(parent).resolve()) in visited:
            folders.clear()
            continue
        visited.add(real)
        folders.sort()
        found += [Path(parent, name) for name in names if name.lower().endswith(endings) and not is_hidden(Path(name))]
    return sorted(found)


def _stamps(files: Iterable[Path]) -> _Stamps:
    stamps = {}
    for file in files:
        with suppress(OSError):  # not there yet, or just removed
            status = file.stat()
            stamps[file] = status.st_size, status.st_mtime_ns
    return stamps


def _wording(example: Example) -> tuple[Segment, Segment]:
    return example.source, example.target


def _identity(example: Example) -> int:
    """Tells which file an example came from without holding a large memory twice."""
    return hash((example.source, example.target, example.origin, example.date))

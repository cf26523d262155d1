"""What is kept beside the index of a large memory, so that the units which its files gain are found in seconds."""

import json
import zipfile
from array import array
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple, Self

from ebmt_cat.errors import InputError
from ebmt_cat.formats.files.atomic import atomic_write
from ebmt_cat.formats.tmx_outline import Outline, growth_of, moved, outline_of
from ebmt_cat.model import Example, LanguagePair
from ebmt_cat.workflow.file_changes import MemoryFiles, growth

_FILE, _CONTENTS = "outlines.zip", "contents.json"


class Gain(NamedTuple):
    examples: list[Example]
    notes: list[str]  # the readers' warnings, with their lines as they are now
    outlines: "Outlines"


@dataclass(frozen=True)
class Outlines:
    """For each file of a memory, the hash of its content and, if it is an ordinary TMX, its outline."""

    digests: list[str]
    outlines: list[Outline | None]

    @classmethod
    def of(cls, files: MemoryFiles, languages: LanguagePair) -> Self:
        return cls(files.digests, [outline_of(path, languages) for path in files.paths])

    @classmethod
    def load(cls, folder: Path, content: str) -> Self | None:
        """None if they are missing, damaged, or of other content than that."""
        try:
            with zipfile.ZipFile(folder / _FILE) as archive:
                saved = json.loads(archive.read(_CONTENTS))
                if saved["content"] != content:
                    return None
                outlines: list[Outline | None] = []
                for number, manner in enumerate(saved["manners"]):
                    hashes, lines = (array("q", archive.read(name) if manner else b"") for name in _arrays_of(number))
                    outlines.append(Outline(hashes, lines, manner) if manner else None)
                return cls(saved["digests"], outlines)
        except (OSError, EOFError, ValueError, LookupError, RuntimeError, zipfile.BadZipFile):
            return None

    def save(self, folder: Path, content: str) -> None:
        """If that fails, the files are read whole when they next change."""
        manners = [outline and outline.manner for outline in self.outlines]
        with suppress(InputError), atomic_write(folder / _FILE) as stream, zipfile.ZipFile(stream, "w") as archive:
            archive.writestr(_CONTENTS, json.dumps({"content": content, "digests": self.digests, "manners": manners}))
            for number, outline in enumerate(self.outlines):
                if outline:
                    for name, values in zip(_arrays_of(number), (outline.hashes, outline.lines), strict=True):
                        archive.writestr(name, values.tobytes())

    def gain(
        self, files: MemoryFiles, languages: LanguagePair, notes: list[str], confirmed: Path | None, most: int
    ) -> Gain | None:
        """What the files have gained, or None if only reading them whole can tell."""
        examples: list[Example] = []
        outlines = list(self.outlines)
        for number, (path, earlier) in enumerate(zip(files.paths, self.outlines, strict=True)):
            if files.digests[number] == self.digests[number]:
                continue
            if earlier is None or (grown := growth_of(path, languages, earlier, most)) is None:
                return None
            before, after = grown.before, grown.after
            if confirmed in (path, *path.parents):
                before, after = ([replace(example, reviewed=True) for example in some] for some in (before, after))
            new = growth(after, iter(before), (), most - len(examples))
            placed = [moved(note, path, earlier, grown) for note in notes]
            if new is None or None in placed:
                return None
            examples += new
            notes, outlines[number] = list(filter(None, placed)), grown.outline
        return Gain(examples, notes, Outlines(files.digests, outlines))


def _arrays_of(number: int) -> tuple[str, str]:
    return f"{number}.hashes", f"{number}.lines"

"""An index on disk: numpy arrays and a manifest, which is written last and has each file's checksum.

Arrays are mapped copy-on-write, spare room included, so opening is quick and adding an example changes no file.
An index opens only in the engine that saved it, going by the fingerprint of its code and weights.
"""

import json
import zlib
from dataclasses import asdict, astuple
from pathlib import Path
from typing import Any, Literal

import numpy as np

from ebmt_cat.arrays import Array
from ebmt_cat.errors import DamagedIndexError
from ebmt_cat.fingerprint import fingerprint
from ebmt_cat.learn.index.contents import DeterminerClasses, Index, Statistics
from ebmt_cat.learn.index.growing import Growing
from ebmt_cat.learn.index.table import HashTable
from ebmt_cat.model import ClassMember, LanguagePair
from ebmt_cat.threads import in_threads

MANIFEST = "index.json"
# A larger file is checked only when its size or date has changed: reading it all would undo the quick opening.
ALWAYS_CHECKED = 100_000_000
# An empty array cannot be mapped, and a small one is not worth it.
_LARGEST_UNMAPPED = 4096
# While one file is written or read, another is summed.
_AT_ONCE = 2

_GROWING = ("examples", "texts", "source", "target", "links")
_TABLES = ("lexicon", "spacing", "chains", "ngrams")
_MODELS = ("order_weights", "context_weights", "edge_weights", "context_vectors", "form_vectors", "jumps")
_PLAIN = ("suffixes", "recent_suffixes", *_MODELS)
_VOCABULARIES = ("source_words", "target_words")


def _checksum(path: Path) -> int:
    checksum = 0
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            checksum = zlib.crc32(block, checksum)
    return checksum


def save(index: Index, folder: Path) -> int:
    """Returns a checksum, by which this index is known when it is loaded."""
    arrays: dict[str, Array] = {name: getattr(index, name) for name in _PLAIN}
    arrays |= {name: getattr(index, name).room for name in _GROWING}
    arrays |= {name: getattr(index, name).entries for name in _TABLES}
    arrays |= {f"determiners_{name}": array for name, array in index.determiners._asdict().items()}
    for name in _VOCABULARIES:
        words = getattr(index, name)
        arrays[f"{name}_forms"], arrays[f"{name}_endings"] = words.rows.room, words.ending_clusters
        arrays[f"{name}_stems"] = words.by_stem
        # No token holds a line feed.
        arrays[f"{name}_texts"] = np.frombuffer("\n".join(words.texts).encode("utf-8", "surrogatepass"), np.uint8)
    folder.mkdir(parents=True, exist_ok=True)

    def write(name: str) -> list[int]:
        path = folder / f"{name}.npy"
        np.save(path, arrays[name], allow_pickle=False)
        return [path.stat().st_size, path.stat().st_mtime_ns, _checksum(path)]

    files = dict(zip(arrays, in_threads(write, arrays, _AT_ONCE), strict=True))
    content = {
        "engine": fingerprint(),
        "languages": index.languages,
        "classes": [astuple(member) for member in index.classes],
        "statistics": asdict(index.statistics),
        "markers": {name: getattr(index, name).markers for name in _VOCABULARIES},
        "sizes": {name: getattr(index, name).size for name in _GROWING},
        "used": {name: int(getattr(index, name).used[0]) for name in _TABLES},
        "files": files,
    }
    checksum = zlib.crc32(json.dumps(content).encode())
    (folder / MANIFEST).write_text(json.dumps({"content": content, "checksum": checksum}), "utf-8")
    return checksum


def load(folder: Path, is_checked: bool = False) -> tuple[Index, int]:
    """With `is_checked`, another process has read the files through, so their sizes and dates are enough."""
    try:
        manifest = json.loads((folder / MANIFEST).read_text("utf-8"))
        content = manifest["content"]
        if manifest["checksum"] != zlib.crc32(json.dumps(content).encode()) or content["engine"] != fingerprint():
            raise ValueError("it is altered or of another version")
        files = {folder / f"{name}.npy": known for name, known in content["files"].items()}
        # Only the checks take threads: numpy reads a header with `ast`, which two threads cannot use in Python 3.11.
        list(in_threads(lambda path: _check(path, is_checked, *files[path]), files, _AT_ONCE))
        return _index_of(content, {path.stem: _mapped(path) for path in files}), manifest["checksum"]
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise DamagedIndexError(f"The index in {folder} cannot be used: {error}") from error


def _check(path: Path, is_checked: bool, size: int, modified: int, checksum: int) -> None:
    status = path.stat()
    trusted = (is_checked or size > ALWAYS_CHECKED) and status.st_mtime_ns == modified
    if status.st_size != size or not (trusted or _checksum(path) == checksum):
        raise ValueError(f"{path.name} is damaged")


def _mapped(path: Path) -> Array:
    mode: Literal["c"] | None = "c" if path.stat().st_size > _LARGEST_UNMAPPED else None
    return np.asarray(np.load(path, mmap_mode=mode, allow_pickle=False))


def _index_of(content: dict[str, Any], arrays: dict[str, Array]) -> Index:
    index = Index(LanguagePair(*content["languages"]), [ClassMember(*member) for member in content["classes"]])
    index.statistics = Statistics(**content["statistics"])
    for name in _PLAIN:
        setattr(index, name, arrays[name])
    index.determiners = DeterminerClasses(*(arrays[f"determiners_{name}"] for name in DeterminerClasses._fields))
    # A file does not record that its records are aligned, and kernels are compiled for records that are.
    for name in _GROWING:
        setattr(index, name, Growing(arrays[name].view(getattr(index, name).room.dtype), content["sizes"][name]))
    for name in _TABLES:
        setattr(index, name, HashTable(arrays[name].view(getattr(index, name).entries.dtype), content["used"][name]))
    for name in _VOCABULARIES:
        words = getattr(index, name)
        words.markers = content["markers"][name]
        texts = arrays[f"{name}_texts"].tobytes().decode("utf-8", "surrogatepass").split("\n")
        words.restore(texts, arrays[f"{name}_forms"].view(words.forms.dtype))
        words.ending_clusters, words.by_stem = arrays[f"{name}_endings"], arrays[f"{name}_stems"]
    return index

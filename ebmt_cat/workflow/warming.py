"""The engine's compiled code: getting it ready before a first request would wait for it, and deleting it."""

from importlib import import_module

from ebmt_cat import kernel_cache, kernels
from ebmt_cat.model import Example, LanguagePair, Progress, Request
from ebmt_cat.translate.engine import Engine


def warm_up(languages: LanguagePair, progress: Progress) -> None:
    """Learn, add and translate once, in a scratch engine. The first run after installing compiles; later ones load."""
    progress("Preparing the engine", 0, 0)
    scratch = Engine.learn([Example(("one two three",), ("un deux trois",), 1)], languages, jobs=1)
    scratch.add([Example(("one two four",), ("un deux quatre",), 2)])
    scratch.translate(Request(("four two three",)))


def delete_kernels() -> int:
    """Delete all compiled code, and return the number of files."""
    import_module("ebmt_cat.align.documents.aligner")  # the only kernels that the engine does not import
    return sum(kernel_cache.clear(folder) for folder in kernels.cache_folders())

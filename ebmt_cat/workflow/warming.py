"""Gets the engine's compiled code ready before the first request, which would otherwise wait for it unexplained."""

from ebmt_cat.model import Example, LanguagePair, Progress, Request
from ebmt_cat.translate.engine import Engine


def warm_up(languages: LanguagePair, progress: Progress) -> None:
    """Learn, add and translate once, in a scratch engine. The first run after installing compiles; later ones load."""
    progress("Preparing the engine", 0, 0)
    scratch = Engine.learn([Example(("one two three",), ("un deux trois",), 1)], languages, jobs=1)
    scratch.add([Example(("one two four",), ("un deux quatre",), 2)])
    scratch.translate(Request(("four two three",)))

"""Pre-translate a job from a translation memory.

The names in `__all__` are the public API; the modules below this one may change. They are imported on first use,
so that the command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ebmt_cat.api import Translator, pretranslate
    from ebmt_cat.errors import InputError
    from ebmt_cat.model import Code, CodeKind, Method, Proposal, plain

__version__ = "0.1.0"
__all__ = ["Code", "CodeKind", "InputError", "Method", "Proposal", "Translator", "plain", "pretranslate"]

_MODULES = {"Translator": "api", "pretranslate": "api", "InputError": "errors"}

if not TYPE_CHECKING:  # or a type checker would accept any name

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_MODULES.get(name, 'model')}"), name)


def __dir__() -> list[str]:
    return sorted([*globals(), *__all__])

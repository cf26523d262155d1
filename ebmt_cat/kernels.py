"""Compilation of the hot loops.

A kernel takes all its arrays from its caller, and cannot allocate or return one. numba caches its machine code beside
the package or, where that is read-only, in the user's cache folder; `kernel_cache.py` keeps those files sound.
"""

import logging
import os
from collections.abc import Callable, Collection
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.extending import register_jitable

from ebmt_cat import kernel_cache
from ebmt_cat.fingerprint import fingerprint
from ebmt_cat.kernel_compiler import KernelCache, KernelCompiler, StepCompiler

Function = TypeVar("Function", bound=Callable[..., Any])

# In a kernel, a narrow or unsigned field as a 64-bit integer. Unsigned arithmetic would turn into floating point.
# It also saves time: a step is compiled once for each width of integer that it is given.
wide = cast(Callable[[Any], int], np.int64)

_OPTIONS = {
    "error_model": "numpy",
    # Sums may be reordered, so that loops vectorise; infinities and NaN keep their meaning.
    "fastmath": {"reassoc", "contract", "arcp", "nsz"},
    # Counting references would cost more than most steps do, since they are passed tuples of arrays.
    "_nrt": False,
    "no_cfunc_wrapper": True,
    "no_rewrites": True,  # they are for array expressions, which would allocate
}
# numba's cache does not tell code with bounds checks from code without.
_VARIANT = "_checked" if os.environ.get("NUMBA_BOUNDSCHECK", "0") != "0" else ""

_cached_kernels: dict[Any, Path] = {}  # each with the folder of its files


class Use(NamedTuple):
    """A kernel and the types of its arguments, which is all that compiling it takes."""

    module: str
    name: str
    types: tuple[object, ...]

    def compile(self) -> None:
        getattr(import_module(self.module), self.name).compile(self.types)


class _DryRun(NamedTuple):
    uses: list[Use]
    real: Collection[str]

    def note(self, function: Callable[..., Any], *arguments: object) -> int:
        self.uses.append(Use(function.__module__, function.__name__, tuple(map(numba.typeof, arguments))))
        return 0


_dry_run: _DryRun | None = None


def start_dry_run(real: Collection[str]) -> list[Use]:
    """A kernel that is imported after this only adds its use to the list and returns 0, unless its name is `real`."""
    global _dry_run
    _dry_run = _DryRun([], real)
    return _dry_run.uses


class _Watcher(event.Listener):  # type: ignore[misc]
    """Explains the first wait for the compiler, and seals the files that it writes.

    numba saves a kernel after its compile event has ended, but before it releases its lock.
    """

    def __init__(self) -> None:
        self.has_compiled = False
        self._unsealed: list[Any] = []

    def on_start(self, started: Any) -> None:
        if started.kind == "numba:compile" and started.data["dispatcher"] in _cached_kernels and not self.has_compiled:
            self.has_compiled = True
            logging.getLogger("ebmt_cat").info("Compiling the engine for this computer: once, in up to a minute.")

    def on_end(self, ended: Any) -> None:
        if ended.kind == "numba:compile":
            if ended.data["dispatcher"] in _cached_kernels:
                self._unsealed.append(ended.data["dispatcher"])
        elif self._unsealed:
            compiled = self._unsealed.pop()
            kernel_cache.seal(_cached_kernels[compiled], compiled.py_func.__qualname__)


_watcher = _Watcher()
event.register("numba:compile", _watcher)
event.register("numba:compiler_lock", _watcher)


def cache_folders() -> set[Path]:
    """Where the kernels that have been imported are cached."""
    return set(_cached_kernels.values())


def is_cached(compiled: Callable[..., Any]) -> bool:
    return kernel_cache.holds(_cached_kernels[compiled], compiled.__qualname__)


def _cached(function: Function, *, nogil: bool) -> Function:
    if _dry_run and function.__name__ not in _dry_run.real:
        return cast(Function, partial(_dry_run.note, function))
    # numba names a kernel's files after it, and only notices changes to the file in which it is written.
    function.__qualname__ += f"_{fingerprint()}{_VARIANT}"
    compiled = numba.njit(function, nogil=nogil, pipeline_class=KernelCompiler, **_OPTIONS)
    compiled._cache = KernelCache(function)
    folder = Path(compiled.stats.cache_path)
    if folder not in cache_folders():
        kernel_cache.discard_unsound(folder, fingerprint())
    _cached_kernels[compiled] = folder
    return cast(Function, compiled)


def kernel(function: Function) -> Function:
    """Compile a loop that Python calls. Other threads run meanwhile."""
    return _cached(function, nogil=True)


def quick_kernel(function: Function) -> Function:
    """Compile a loop so short that handing over the interpreter lock would cost more than it saves."""
    return _cached(function, nogil=False)


def step(function: Function) -> Function:
    """Compile a function that only kernels call. Its code is cached as part of theirs."""
    return cast(Function, register_jitable(pipeline_class=StepCompiler, **_OPTIONS)(function))


@step
def mix(key: int, value: int) -> int:
    """A hash that is never 0, from a hash and one more number. It is unsigned inside, where overflow is defined."""
    shifted = np.uint64(wide(key) ^ (wide(key) >> 29))
    mixed = shifted * np.uint64(0x2545F4914F6CDD1D) + np.uint64(wide(value)) * np.uint64(0x5851F42D4C957F2D)
    return wide((mixed ^ (mixed >> np.uint64(31))) * np.uint64(0x14057B7EF767814F)) | 1

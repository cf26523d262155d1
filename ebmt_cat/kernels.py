"""Compilation of the hot loops, and the threads that run them.

Kernels release the interpreter lock and are cached on disk by numba: beside the package or, where that is
read-only, in the user's cache folder.
"""

import hashlib
import inspect
import logging
import os
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial
from pathlib import Path
from typing import Any, ClassVar, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numpy.typing import NDArray

# Inside kernels the element types are checked by the compiler rather than by mypy.
Array = NDArray[Any]

# In a kernel, a narrow or unsigned field as a 64-bit integer. Unsigned arithmetic would turn into floating point.
wide = cast(Callable[[Any], int], np.int64)

Function = TypeVar("Function", bound=Callable[..., Any])
Item = TypeVar("Item")
Result = TypeVar("Result")

_QUIET_SECONDS = 0.5
_VECTORISED = ("ebmt_cat.align.words.hmm", "ebmt_cat.align.words.training")
_FAST_MATH = {"reassoc", "contract", "arcp", "nsz"}
_digests: dict[object, str] = {}


class _Watcher(event.Listener):  # type: ignore[misc]
    """Explains the wait, once, when kernels are not in the cache, and shortens it.

    LLVM's higher levels take seconds more and only help loops that can be vectorised.
    """

    began: float | None = None
    announced = False

    levels: ClassVar[list[Any]] = []  # numba's setting outside each compilation that is under way

    def on_start(self, started: Any) -> None:
        self.levels.append(numba.config.OPT)
        if (compiled := started.data["dispatcher"]) in _digests:
            level = 3 if compiled.py_func.__module__ in _VECTORISED else 1
            numba.config.OPT = type(numba.config.OPT)(level)
        self.began = self.began or time.monotonic()
        if not self.announced and time.monotonic() - self.began > _QUIET_SECONDS:
            self.announced = True
            logging.getLogger("ebmt_cat").info("Compiling the engine for this computer: once, in about half a minute.")

    def on_end(self, _: object) -> None:
        numba.config.OPT = self.levels.pop()


_watcher = _Watcher()
event.register("numba:compile", _watcher)


def is_first_run() -> bool:
    """Whether this process has had to compile."""
    return _watcher.announced


@cache
def _file_digest(path: str) -> str:
    return hashlib.sha256(Path(path).read_bytes()).hexdigest()


def _compile(function: Function, **options: Any) -> Function:
    # numba only notices changes to a kernel's own file. Naming the cache entry after the kernels and constants
    # that it uses keeps an upgrade from running stale machine code.
    used = [function.__globals__.get(name) for name in function.__code__.co_names]
    parts = [_digests.get(item, "") if callable(item) else repr(item) for item in used if _is_compiled_in(item)]
    digest = hashlib.sha256("".join([_file_digest(inspect.getfile(function)), *parts]).encode()).hexdigest()[:8]
    function.__qualname__ += f"_{digest}"
    # Without reference counting, kernels compile faster and calls between them cost nothing. They cannot allocate.
    compiled = numba.njit(
        function, error_model="numpy", fastmath=_FAST_MATH, _nrt=False, no_cfunc_wrapper=True, **options
    )
    # Called from another kernel, it is compiled once for integers of every width, rather than once for each.
    typed = compiled.get_call_template
    compiled.get_call_template = lambda arguments, keywords: typed(tuple(map(_widened, arguments)), keywords)
    compiled.compile = partial(_with_stack_room, compiled.compile)
    _digests[compiled] = digest
    return cast(Function, compiled)


def _with_stack_room(work: Callable[[Item], Result], item: Item) -> Result:
    """Call from a frame so large that Python gives it a block with room to spare.

    Python keeps its frames in small blocks, and maps and unmaps one each time that calls cross an edge. Where the
    compiler's recursion happens to straddle one, that takes a quarter of the first run.
    """
    return work(item)


_with_stack_room.__code__ = _with_stack_room.__code__.replace(co_stacksize=17_000)


def _widened(argument: object) -> object:
    return numba.int64 if isinstance(argument, numba.types.Integer) else numba.types.unliteral(argument)


def _is_compiled_in(item: object) -> bool:
    return isinstance(item, int | float) or hasattr(item, "py_func")


def kernel(function: Function) -> Function:
    """Compile a loop that Python calls. The caller allocates every array that it needs."""
    return _compile(function, cache=True, nogil=True)


def quick_kernel(function: Function) -> Function:
    """Compile a loop so short that handing over the interpreter lock would cost more than it saves."""
    return _compile(function, cache=True)


def step(function: Function) -> Function:
    """Compile a function that only kernels call."""
    return _compile(function, no_cpython_wrapper=True)


@step
def mix(key: int, value: int) -> int:
    """A hash that is never 0, from a hash and one more number. It is unsigned inside, where overflow is defined."""
    mixed = np.uint64(key ^ (key >> 29)) * np.uint64(0x2545F4914F6CDD1D) + np.uint64(value) * np.uint64(
        0x5851F42D4C957F2D
    )
    return wide((mixed ^ (mixed >> np.uint64(31))) * np.uint64(0x14057B7EF767814F)) | 1


def thread_count(jobs: int | None) -> int:
    """As many as asked for, else one for each core."""
    return jobs or min(os.cpu_count() or 1, 16)


def in_threads(work: Callable[[Item], Result], items: Iterable[Item], jobs: int | None) -> Iterator[Result]:
    """The results of `work`, in the order of the items."""
    if thread_count(jobs) == 1:
        yield from map(work, items)
        return
    pool = ThreadPoolExecutor(thread_count(jobs))
    try:
        yield from pool.map(work, items)
    finally:
        pool.shutdown(cancel_futures=True)


def together(first: Callable[[], Item], second: Callable[[], Result], jobs: int | None) -> tuple[Item, Result]:
    """The results of two tasks, the second done on another thread if there may be one."""
    if thread_count(jobs) == 1:
        return first(), second()
    with ThreadPoolExecutor(1) as pool:
        later = pool.submit(second)
        return first(), later.result()


def offsets_of(lengths: Array | list[int]) -> Array:
    """Where each of several runs starts when they are laid end to end, and where the last one ends."""
    return np.concatenate([np.zeros(1, np.int64), np.cumsum(lengths, dtype=np.int64)])

"""The engine's compiled code: getting it ready before a first request would wait for it, and deleting it."""

import pickle
import subprocess
from collections.abc import Callable
from importlib import import_module

from ebmt_cat import kernel_cache, kernels
from ebmt_cat.kernels import Use
from ebmt_cat.model import LanguagePair, Progress
from ebmt_cat.threads import thread_count
from ebmt_cat.workers import in_processes, start_python
from ebmt_cat.workflow.rehearsal import rehearse

# Each takes about 400 MB, and more would mostly wait for the largest kernels.
MOST_COMPILERS = 4
_STAGE = "Compiling the engine"
# Learning cannot go on without the numbers that one small kernel gives its words.
_DRY_RUN = """
from ebmt_cat.kernels import start_dry_run
uses = start_dry_run(real=["number_keys"])
from ebmt_cat.workflow.rehearsal import print_uses
print_uses(uses)
"""


@kernels.quick_kernel
def _compiled_last() -> None:
    """Where this is cached, so is the rest of the engine."""


def compile_engine(jobs: int | None, progress: Progress) -> None:
    """Compile every kernel that is not cached, so that no later run stops for one while a translator waits.

    numba compiles on one core, so other processes help. An interrupted run keeps the kernels that it finished.
    """
    if kernels.is_cached(_compiled_last):
        return
    progress(_STAGE, 0, 0)
    tasks = _by_kernel(foreseen_uses())
    helpers = min(thread_count(jobs), MOST_COMPILERS) - 1 if tasks else 0
    done, total = 0, sum(map(_effort, tasks))
    for position, _ in in_processes(_compile, (_compiler, ()), tasks, helpers):
        done += _effort(tasks[position])
        progress(_STAGE, done, total)
    rehearse()  # for the kernels that could not be foreseen
    _compiled_last()


def foreseen_uses() -> list[Use]:
    """Those that a dry run of the rehearsal shows; none if it fails."""
    try:
        with start_python(_DRY_RUN) as process:
            return list(pickle.loads(process.communicate()[0]))
    except (OSError, EOFError, subprocess.SubprocessError, pickle.PickleError):
        return []


def _by_kernel(uses: list[Use]) -> list[list[Use]]:
    """Two processes must not write one kernel's files. The slowest go first, so that all end together."""
    groups: dict[tuple[str, str], list[Use]] = {}
    for use in uses:
        groups.setdefault((use.module, use.name), []).append(use)
    return sorted(groups.values(), key=_effort, reverse=True)


def _effort(uses: list[Use]) -> int:
    """A kernel takes longer to compile the more arrays it is given."""
    return sum(1 + str(use.types).lower().count("array(") for use in uses)


def _compile(uses: list[Use]) -> int:
    for use in uses:
        use.compile()
    return len(uses)


def _compiler() -> Callable[[list[Use]], int]:
    return _compile


def warm_up(languages: LanguagePair, progress: Progress) -> None:
    """Have every kernel loaded, and all that these languages need."""
    compile_engine(None, progress)
    progress("Preparing the engine", 0, 0)
    rehearse(languages)


def delete_kernels() -> int:
    """Delete all compiled code, and return the number of files."""
    import_module("ebmt_cat.align.documents.aligner")  # the only kernels that the engine does not import
    return sum(kernel_cache.clear(folder) for folder in kernels.cache_folders())

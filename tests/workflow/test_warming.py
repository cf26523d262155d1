"""Compiling ahead: the rehearsal reaches every kernel, and its dry run foresees them."""

from ebmt_cat import kernels
from ebmt_cat.workflow import warming
from ebmt_cat.workflow.rehearsal import rehearse

UNUSED = """
from ebmt_cat import kernels
from ebmt_cat.workflow.rehearsal import rehearse
rehearse()
print(len(kernels._cached_kernels), *(kernel.__name__ for kernel in kernels._cached_kernels if not kernel.signatures))
"""
USED = """
from ebmt_cat import kernels
from ebmt_cat.workflow.rehearsal import rehearse
rehearse()
print(*(f"{kernel.__module__}.{kernel.__name__}" for kernel in kernels._cached_kernels))
"""


def test_the_rehearsal_uses_every_kernel_of_the_engine():
    with warming.start_python(UNUSED) as process:
        count, *unused = process.communicate()[0].split()
    assert int(count) > 30 and unused == []


def test_the_dry_run_foresees_the_kernels_with_the_types_that_they_really_get():
    rehearse()
    real = {(k.__module__, k.__name__, tuple(types)) for k in kernels._cached_kernels for types in k.signatures}
    foreseen = warming.foreseen_uses()
    assert set(foreseen) <= real
    with warming.start_python(USED) as process:
        used = set(process.communicate()[0].decode().split())
    assert used - {f"{use.module}.{use.name}" for use in foreseen} == {"ebmt_cat.align.words.training.number_keys"}


def test_compiling_reports_its_progress_to_the_end(monkeypatch):
    monkeypatch.setattr(kernels, "is_cached", lambda kernel: False)
    reports = []
    warming.compile_engine(2, lambda stage, done, total: reports.append((done, total)))
    done, total = zip(*reports, strict=True)
    assert list(done) == sorted(set(done)) and done[-1] == total[-1] > 0


def test_the_engine_is_compiled_even_if_no_other_process_can_start(monkeypatch):
    rehearsed = []
    monkeypatch.setattr(kernels, "is_cached", lambda kernel: False)
    monkeypatch.setattr("sys.executable", "no such program")
    monkeypatch.setattr(warming, "rehearse", lambda: rehearsed.append(True))
    warming.compile_engine(2, lambda *report: None)
    assert rehearsed

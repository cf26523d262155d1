"""Cached machine code and cached indexes never outlive the code that made them, or damage to their files."""

import os
import shutil
import subprocess
import sys

import pytest

from ebmt_cat import fingerprint
from ebmt_cat.errors import DamagedIndexError
from ebmt_cat.translate.engine import Engine
from tests.support.engines import engine_of, example

PROBE = """
from ebmt_cat.kernels import kernel, step
from ebmt_cat.text.stems import STEM_LETTERS

@step
def stem_letters():
    return STEM_LETTERS

@kernel
def letters(more):
    return stem_letters() + more
"""
ASK = "from ebmt_cat.learn.probe import *; print(letters(1), bool(letters.stats.cache_misses))"


@pytest.fixture
def copy(tmp_path):
    """A copy of the package, with one small kernel that uses a constant of another module."""
    shutil.copytree(fingerprint.PACKAGE, tmp_path / "ebmt_cat", ignore=shutil.ignore_patterns("__pycache__"))
    (tmp_path / "ebmt_cat/learn/probe.py").write_text(PROBE)
    return tmp_path


def python(copy, *arguments):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(copy / "kernels"), "PYTHONPATH": str(copy)}
    command = [sys.executable, "-B", *arguments]
    return subprocess.run(command, cwd=copy, env=environment, check=True, capture_output=True, text=True).stdout.strip()


def test_an_edit_to_another_module_reaches_a_cached_kernel(copy):
    assert [python(copy, "-c", ASK) for _ in range(2)] == ["5 True", "5 False"]
    stems = copy / "ebmt_cat/text/stems.py"
    stems.write_text(stems.read_text("utf-8").replace("STEM_LETTERS = 4", "STEM_LETTERS = 6"), "utf-8")
    assert python(copy, "-c", ASK) == "7 True"
    assert len(list(copy.rglob("probe*.nbc"))) == 1


def test_a_step_is_private_to_its_kernel(copy):
    ask = "from ebmt_cat.learn.probe import *; letters(1); print(letters.inspect_llvm(letters.signatures[0]))"
    definitions = [line for line in python(copy, "-c", ask).splitlines() if line.startswith("define")]
    assert any("letters" in line for line in definitions)
    assert not any("stem_letters" in line and " private " not in line for line in definitions)


def test_a_damaged_kernel_is_compiled_again(copy):
    python(copy, "-c", ASK)
    zeroed = lambda whole: whole[:500] + bytes(2000) + whole[2500:]  # noqa: E731
    for pattern, damage in [("*.nbc", zeroed), ("*.nbc", lambda whole: b""), ("*.nbi", lambda whole: whole[:100])]:
        (path,) = copy.rglob(pattern)
        path.write_bytes(damage(path.read_bytes()))
        assert python(copy, "-c", ASK) == "5 True"
    assert python(copy, "-c", ASK) == "5 False"


def test_cache_clear_deletes_the_kernels(copy):
    python(copy, "-c", ASK)
    assert "Deleted the compiled engine" in python(copy, "-m", "ebmt_cat", "cache", "clear")
    assert [path for path in (copy / "kernels").rglob("*") if path.is_file()] == []


@pytest.mark.parametrize(
    "name", ["translate/search/weights.json", "learn/trained/order.py", "text/marker_words/de.txt"]
)
def test_the_fingerprint_covers(copy, name):
    package, uncached = copy / "ebmt_cat", fingerprint.fingerprint.__wrapped__
    before = uncached(package)
    (package / name).write_bytes((package / name).read_bytes() + b" ")
    assert uncached(package) != before


def test_an_index_of_another_engine_is_refused(tmp_path, monkeypatch):
    engine_of(example("Open", "Öffnen")).save(tmp_path)
    assert len(Engine.open(tmp_path)) == 1
    monkeypatch.setattr("ebmt_cat.learn.index.files.fingerprint", lambda: "other weights")
    with pytest.raises(DamagedIndexError):
        Engine.open(tmp_path)

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import ebmt_cat
from ebmt_cat.workflow.stores import import_memories
from tests.support.memory_files import PAIRS, saved, tmx, tmx_of, tu

ROOT = Path(__file__).resolve().parent.parent


def test_the_documented_example_runs(tmp_path, samples, monkeypatch, capsys):
    shutil.copytree(samples, tmp_path / "samples")
    monkeypatch.chdir(tmp_path)
    names = {}
    exec(re.search(r"```python\n(.*?)```", (ROOT / "docs/api.md").read_text("utf-8"), re.DOTALL)[1], names)
    assert capsys.readouterr().out.startswith("Blenden Sie das Lineal aus.")
    assert [item for item in names["proposal"].target if not isinstance(item, str)] == [names["bold"], names["end"]]
    assert "<target" in names["written"].read_text("utf-8")


def test_every_public_name_exists_and_no_other():
    assert all(getattr(ebmt_cat, name).__name__ == name for name in ebmt_cat.__all__)
    assert not hasattr(ebmt_cat, "Example")


def test_a_store_keeps_what_a_translator_learns(tmp_path):
    import_memories([saved(tmp_path / "m.tmx", tmx_of(PAIRS))], tmp_path / "store")
    translator = ebmt_cat.Translator(store=str(tmp_path / "store"))
    assert [translator.learn("Quit", "Beenden") for _ in range(2)] == [True, False]
    proposal = ebmt_cat.Translator(store=tmp_path / "store").translate("Quit")
    assert (proposal.target, proposal.method) == (("Beenden",), ebmt_cat.Method.EXACT)


def test_errors_are_raised_and_warnings_logged(tmp_path, caplog):
    with pytest.raises(ebmt_cat.InputError, match="no such file"):
        ebmt_cat.Translator(tmp_path / "missing.tmx")
    ebmt_cat.Translator(saved(tmp_path / "100%s.tmx", tmx(tu(("en", "a"), ("de", "b")), tu(("en", "c")))))
    assert "skipped 1 unit" in caplog.text


def test_help_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "ebmt_cat", "--help"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, encoding="utf-8", check=True)
    imported = {line.rpartition("|")[2].strip().partition(".")[0] for line in done.stderr.splitlines()}
    assert "typer" in imported and "pretranslate" in done.stdout
    assert not imported & {"flask", "jinja2", "lxml", "numba", "numpy", "rich", "translate"}

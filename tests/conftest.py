"""Fixtures for every test: a cache of its own, the reference material, and the command line."""

from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from ebmt_cat import Translator
from ebmt_cat.cli import main

ROOT = Path(__file__).resolve().parent.parent

# No test may fail because the machine is slow.
settings.register_profile("patient", deadline=None, suppress_health_check=[HealthCheck.too_slow])
settings.load_profile("patient")


@pytest.fixture(scope="session", autouse=True)
def _session_cache(tmp_path_factory):
    """Keep fixtures of a wider scope out of the user's cache too."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("EBMT_CAT_CACHE", str(tmp_path_factory.mktemp("cache")))
        # Tests read stderr, so progress is never shown, and the compiling is over before any starts.
        patch.setattr("ebmt_cat.cli.console._QUIET_SECONDS", None)
        patch.setattr("ebmt_cat.kernels._watcher.has_compiled", True)
        # `cache clear` must not make every later process compile again.
        patch.setattr("ebmt_cat.workflow.warming.delete_kernels", lambda: 0)
        Translator(ROOT / "samples" / "memory.tmx").translate("Select the brush again.")
        yield


@pytest.fixture(autouse=True)
def cache(tmp_path_factory, monkeypatch):
    """An empty cache folder for this test alone."""
    folder = tmp_path_factory.mktemp("cache")
    monkeypatch.setenv("EBMT_CAT_CACHE", str(folder))
    return folder


@pytest.fixture(scope="session")
def shared():
    """The corpora, schemas and other tools' files that are kept beside the checkout."""
    folder = ROOT.parent / "shared"
    if not (folder / "formats").is_dir():
        pytest.skip("needs the reference material in ../shared")
    return folder


@pytest.fixture(scope="session")
def samples():
    return ROOT / "samples"


@dataclass
class Outcome:
    code: int
    out: str
    err: str


@pytest.fixture
def cli(capsys):
    """Run `ebmt-cat` in this process: `cli("import", path, "--store", folder)` gives an Outcome."""

    def run(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stopped:
            main([str(argument) for argument in arguments])
        return Outcome(stopped.value.code or 0, *capsys.readouterr())

    return run

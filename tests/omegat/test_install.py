"""The plugin's jar, and putting it in place."""

import io
import sys
import zipfile
from pathlib import Path

import pytest

from ebmt_cat.omegat.install import config_folder
from plugins.omegat.build import HERE, JAR, build
from tests.support.omegat_window import needs_compiler


def contents(jar):
    with zipfile.ZipFile(io.BytesIO(jar)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


@needs_compiler
def test_the_shipped_jar_matches_its_source():
    assert contents(JAR.read_bytes()) == contents(build(HERE)), "with JDK 17, run: python plugins/omegat/build.py"


def test_the_jar_has_what_every_omegat_needs():
    entries = contents(JAR.read_bytes())
    manifest = entries.pop("META-INF/MANIFEST.MF").decode().splitlines()
    assert {"OmegaT-Plugins: ebmtcat.Plugin", "Plugin-Category: machinetranslator"} <= set(manifest)
    assert {int.from_bytes(code[6:8]) for code in entries.values()} == {52}  # Java 8
    gone_in_6 = [b"menuItem", b"actionPerformed", b"putToCache", b"getFromCache"]
    assert not [name for name in gone_in_6 for code in entries.values() if name in code]


def test_install_copies_the_jar_and_records_the_engine(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "executable", "C:\\Users\\Jörg 𠮷\\python.exe")
    folder = tmp_path / "new" / "OmegaT"
    for _ in range(2):
        assert cli("plugin", "install", "omegat", "--config-dir", folder).code == 0
    assert [path.read_bytes() for path in (folder / "plugins").iterdir()] == [JAR.read_bytes()]
    settings = (folder / "ebmt-cat.properties").read_text(encoding="ascii").splitlines()
    assert r"python=C:\\Users\\J\u00f6rg \ud842\udfb7\\python.exe" in settings


@pytest.mark.parametrize(
    ("platform", "environment", "expected"),
    [
        ("linux", {}, "home/.omegat"),
        ("darwin", {}, "home/Library/Preferences/OmegaT"),
        ("win32", {}, "home/AppData/Roaming/OmegaT"),
        ("win32", {"APPDATA": "elsewhere"}, "elsewhere/OmegaT"),
    ],
)
def test_the_usual_folder(platform, environment, expected):
    assert config_folder(platform, environment, Path("home")) == Path(expected)


@pytest.mark.parametrize(("given", "says"), [(".", "this is a project"), ("omegat.project", "not a folder")])
def test_a_mistaken_folder_is_left_alone(cli, tmp_path, given, says):
    (tmp_path / "omegat.project").touch()
    outcome = cli("plugin", "install", "omegat", "--config-dir", tmp_path / given)
    assert (outcome.code, says in outcome.err) == (1, True)
    assert [path.name for path in tmp_path.iterdir()] == ["omegat.project"]


def test_installing_prepares_the_engine(cli, tmp_path, monkeypatch):
    prepared = []
    monkeypatch.setattr("ebmt_cat.workflow.warming.warm_up", lambda languages, progress: prepared.append(languages))
    assert cli("plugin", "install", "omegat", "--config-dir", tmp_path).code == 0
    assert len(prepared) == 1

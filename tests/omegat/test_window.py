"""The plugin inside the real OmegaT. Set EBMT_CAT_SCREENSHOT to a file name to retake the picture in the docs."""

import os
import shutil
import signal
import subprocess
from html import escape

import pytest
from lxml import etree

from ebmt_cat.omegat.install import SETTINGS_NAME, install
from tests.support.omegat_window import (
    DEADLINE_SECONDS,
    OLDER_LAYOUT,
    is_engine,
    make_project,
    needs_compiler,
    needs_display,
    omegat,
    wait_for,
    write_memory,
)

pytestmark = [needs_compiler, needs_display]

TAGGED = "Click <b>Save</b> to save the palette."
REPAIRED = "Klicken Sie auf <b0>Speichern</b0>, um die Palette zu speichern."
NEW, CORRECTED = "The preview shows the shape of the airbrush.", "Die Vorschau zeigt die Form der Spritzpistole."
SIMILAR, ADAPTED = "The preview shows the color of the airbrush.", "Die Vorschau zeigt die Farbe der Spritzpistole."


@pytest.fixture
def config(tmp_path):
    install(tmp_path / "Jörg's settings")
    return tmp_path / "Jörg's settings"


@pytest.fixture
def project(tmp_path, samples):
    folder = make_project(tmp_path / "Übung + 100%", [TAGGED, NEW, SIMILAR])
    shutil.copy(samples / "memory.tmx", folder / "tm")
    return folder


def proposal_after(window, key, source):
    window.press(key)
    return window.until(lambda screen: screen.source == source and screen.pane).pane.splitlines()[0]


def test_a_translators_session(project, config):
    with omegat(project, config) as window:
        screen = window.until(lambda screen: screen.pane and "confidence" in screen.status)
        assert screen.pane.splitlines()[0] == REPAIRED
        assert screen.status.startswith("ebmt-cat: repaired match, confidence ")
        assert window.until(lambda screen: "Confidence" in screen.details).details.splitlines()[1] == REPAIRED
        window.press("ctrl+m")
        assert window.until(lambda screen: screen.target).target == REPAIRED

        window.press("Return")
        screen = window.until(lambda screen: screen.source == NEW and "Warning" in screen.details)
        assert "Spritzpistole" not in screen.pane
        assert "Left untranslated: “airbrush”" in screen.details and "airbrush" in screen.marked
        assert "from memory.tmx\nThe preview shows the " in screen.details
        if picture := os.environ.get("EBMT_CAT_SCREENSHOT"):
            window.press("ctrl+m")
            window.until(lambda screen: screen.target)
            subprocess.run(["import", "-window", "root", picture], env=window.environment, check=True)
        window.type(CORRECTED)
        assert proposal_after(window, "Return", SIMILAR) == ADAPTED

        # OmegaT has saved nothing yet, so only the plugin can tell a new engine of the correction.
        (first,) = window.engines()
        os.kill(first, signal.SIGKILL)
        assert proposal_after(window, "ctrl+p", NEW) == CORRECTED
        (second,) = window.engines()
        assert second != first

        window.press("ctrl+shift+w")
        wait_for(lambda: not is_engine(second))
        window.until(lambda screen: not screen.source and not screen.status and "airbrush" not in screen.details)
        assert window.engines() == []
    assert "airbrush" not in (config / "output.txt").read_text(encoding="utf-8")


def test_the_pane_shows_markup_as_text_and_stays_where_the_translator_left_it(tmp_path, config):
    source, target = "<html><u>Big</u> brush", "<html><u>Großer</u> Pinsel"
    project = make_project(tmp_path / "markup", [escape(source)])
    write_memory(project / "tm" / "<html><b>a.tmx", {source: target})
    with omegat(project, config, OLDER_LAYOUT) as window:
        screen = window.until(lambda screen: "Confidence" in screen.details)
        assert screen.details.splitlines()[1] == target and "from <html><b>a.tmx" in screen.details
        assert screen.marked == ""
        window.press("ctrl+q")
        window.process.wait(DEADLINE_SECONDS)
    layout = etree.parse(config / "uiLayout.xml")
    (ours,) = layout.xpath("//Dockable[Key/@dockName='EBMT_CAT']")
    assert ours.getprevious().xpath("Key/@dockName") == ["MATCHES"]

    folded = '<Border zone="2"><Dockable><Key dockName="EBMT_CAT"/><RelativePosition x="0" y="0" w="1" h="1"/>'
    with_ours_folded = OLDER_LAYOUT.replace("<TabGroups>", f"{folded}</Dockable></Border><TabGroups>")
    with omegat(project, config, with_ours_folded) as window:
        assert window.until(lambda screen: screen.pane and "confidence" in screen.status).details == ""


def test_a_hung_engine_does_not_hold_up_the_editor_and_none_outlives_omegat(project, config):
    with omegat(project, config) as window:
        (engine,) = wait_for(window.engines)
        os.kill(engine, signal.SIGSTOP)
        try:
            window.type("Noch von Hand.")
            window.press("Return")
            assert window.until(lambda screen: screen.source == NEW).pane == ""
        finally:
            os.kill(engine, signal.SIGCONT)
        window.process.kill()
        wait_for(lambda: not is_engine(engine))


def test_a_missing_engine_is_named_and_a_project_needs_no_memory(tmp_path, config):
    (config / SETTINGS_NAME).write_text(f"python={tmp_path / 'removed'}\n", encoding="utf-8")
    first, second = "The drawing has 3 layers.", "The drawing has 12 layers."
    with omegat(make_project(tmp_path / "new", [first, "Help", second]), config) as window:
        window.until(lambda screen: "the engine is missing. Run: ebmt-cat plugin install omegat" in screen.status)
        window.until(lambda screen: "the engine is missing" in screen.details)
        window.type("Die Zeichnung hat 3 Ebenen.")
        window.press("Return")
        window.until(lambda screen: screen.source == "Help")
        install(config)
        assert proposal_after(window, "ctrl+n", second) == "Die Zeichnung hat 12 Ebenen."


def test_reloading_a_changed_project_starts_an_engine_that_knows_only_it(project, config):
    with omegat(project, config) as window:
        window.until(lambda screen: screen.pane)
        (first,) = window.engines()
        (project / "tm" / "memory.tmx").unlink()
        window.press("F5")
        assert not window.until(lambda screen: "no useful proposal from 0 examples" in screen.status).pane
        wait_for(lambda: not is_engine(first))

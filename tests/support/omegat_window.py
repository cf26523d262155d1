"""Drives the real OmegaT on a display of its own: keys go in through xdotool, and a probe reports what it shows.

Nothing here waits for a length of time. The one deadline is generous, as a first run compiles the engine's kernels.
"""

import os
import shutil
import subprocess
import time
from contextlib import ExitStack, contextmanager
from functools import cache
from html import escape
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import parse_qsl

import pytest

from plugins.omegat.build import DEBIAN_OMEGAT, build

DEADLINE_SECONDS = 600

needs_compiler = pytest.mark.skipif(
    not (DEBIAN_OMEGAT.is_file() and shutil.which("javac")), reason="needs Debian's omegat and a JDK"
)
needs_display = pytest.mark.skipif(
    not all(map(shutil.which, ["Xvfb", "xdotool", "matchbox-window-manager"])),
    reason="needs Xvfb, xdotool and matchbox-window-manager",
)

PROJECT = """<?xml version="1.0" encoding="UTF-8"?>
<omegat><project version="1.0">
  <source_dir>__DEFAULT__</source_dir><target_dir>__DEFAULT__</target_dir><tm_dir>__DEFAULT__</tm_dir>
  <glossary_dir>__DEFAULT__</glossary_dir><glossary_file>__DEFAULT__</glossary_file>
  <dictionary_dir>__DEFAULT__</dictionary_dir>
  <source_lang>EN-US</source_lang><target_lang>DE-DE</target_lang><sentence_seg>true</sentence_seg>
</project></omegat>
"""
# The file list would take the keyboard. Automatic fetching is off, as it is by default from OmegaT 4 on.
PREFERENCES = """<?xml version="1.0" encoding="UTF-8"?>
<omegat>
  <preference version="1.0">
    <project_files_show_on_load>false</project_files_show_on_load>
    <mt_auto_fetch>false</mt_auto_fetch>
    <screen_x>0</screen_x><screen_y>0</screen_y><screen_width>1010</screen_width><screen_height>630</screen_height>
    <ext_tmx_match_template>${id}. ${sourceText}
${targetText}</ext_tmx_match_template>
    <wf_noSourceText>true</wf_noSourceText>
  </preference>
</omegat>
"""
# A layout from before the plugin. OmegaT's own has the Machine Translation pane folded away.
OLDER_LAYOUT = """<?xml version="1.0"?>
<DockingDesktop version="2.0"><DockingPanel><Split orientation="1" location="0.5">
  <Dockable><Key dockName="EDITOR"/></Dockable>
  <Split orientation="0" location="0.62">
    <Dockable><Key dockName="MATCHES"/></Dockable><Dockable><Key dockName="MACHINE_TRANSLATE"/></Dockable>
  </Split>
</Split></DockingPanel><TabGroups></TabGroups></DockingDesktop>
"""


def make_project(folder, paragraphs):
    """An English to German project with one HTML file and no memory."""
    for name in ("source", "target", "tm", "glossary", "dictionary", "omegat"):
        (folder / name).mkdir(parents=True)
    (folder / "omegat.project").write_text(PROJECT, encoding="utf-8")
    body = "".join(f"<p>{paragraph}</p>\n" for paragraph in paragraphs)
    (folder / "source" / "help.html").write_text(f"<html><body>\n{body}</body></html>", encoding="utf-8")
    return folder


def write_memory(path, pairs, date="20240101T000000Z"):
    """A TMX 1.1 as OmegaT saves it."""
    units = "".join(
        f'<tu><tuv lang="EN-US"><seg>{escape(source)}</seg></tuv>'
        f'<tuv lang="DE-DE" changedate="{date}"><seg>{escape(target)}</seg></tuv></tu>'
        for source, target in pairs.items()
    )
    header = '<header creationtool="OmegaT" o-tmf="OmegaT TMX" srclang="EN-US"/>'
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f'<tmx version="1.1">{header}<body>{units}</body></tmx>', encoding="utf-8")


def wait_for(condition):
    deadline = time.monotonic() + DEADLINE_SECONDS
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return result


class Window:
    def __init__(self, process, config, environment):
        self.process = process
        self.config = config
        self.environment = environment

    def screen(self):
        """The active segment's source and target, the Machine Translation pane, the status line and the focus.

        `details` is the text of the plugin's own pane while it is open, and `marked` its words to check.
        """
        shown = dict.fromkeys(["source", "target", "pane", "status", "details", "marked", "focus"], "")
        if (report := self.config / "screen.txt").exists():
            shown.update(parse_qsl(report.read_text(encoding="ascii")))
        return SimpleNamespace(**shown)

    def until(self, condition):
        """Wait for a screen that meets the condition, and return it."""
        deadline = time.monotonic() + DEADLINE_SECONDS
        while not condition(screen := self.screen()):
            if self.process.poll() is not None or time.monotonic() > deadline:
                log = (self.config / "output.txt").read_text(encoding="utf-8", errors="replace")
                pytest.fail(f"OmegaT ended or never got there. It showed {screen}\n{log[-4000:]}")
            time.sleep(0.05)
        return screen

    def press(self, *keys):
        self._xdotool("key", *keys)

    def type(self, text):
        """Replace the active segment's target. Keep to ASCII: xdotool remaps the keyboard for the rest, racily."""
        self.press("ctrl+a")
        self._xdotool("type", text)
        self.until(lambda screen: screen.target == text)

    def _xdotool(self, *arguments):
        self.until(lambda screen: screen.focus == "editor")
        subprocess.run(["xdotool", *arguments], env=self.environment, check=True)

    def engines(self):
        """The ids of OmegaT's live child processes that run the engine."""
        return [pid for pid, (parent, command) in _processes().items() if parent == self.process.pid and command]


def is_engine(pid):
    return _processes().get(pid, (0, False))[1]


def _processes():
    found = {}
    for folder in Path("/proc").glob("[0-9]*"):
        try:
            parent = int((folder / "stat").read_bytes().rpartition(b")")[2].split()[1])
            found[int(folder.name)] = parent, b"\0plugin\0run\0omegat" in (folder / "cmdline").read_bytes()
        except (OSError, IndexError):  # it has ended meanwhile
            continue
    return found


@cache
def _probe():
    return build(Path(__file__).parent / "omegat_probe")


@contextmanager
def running(command, **options):
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, **options) as process:
        try:
            yield process
        finally:
            process.terminate()
            try:
                process.wait(30)
            except subprocess.TimeoutExpired:
                process.kill()


@contextmanager
def omegat(project, config, layout=None):
    """OmegaT with the project open, using a configuration folder into which the plugin has been installed.

    Without a layout, the window has OmegaT's own, or the one that the last session left.
    """
    (config / "plugins" / "probe.jar").write_bytes(_probe())
    if not (config / "omegat.prefs").exists():
        (config / "omegat.prefs").write_text(PREFERENCES, encoding="utf-8")
    if layout:
        (config / "uiLayout.xml").write_text(layout, encoding="utf-8")
    (config / "screen.txt").unlink(missing_ok=True)
    with ExitStack() as stack:
        output = stack.enter_context((config / "output.txt").open("wb"))
        # Xvfb takes a free display and prints its number once it is ready.
        server = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen", "0", "1000x600x24"]
        server += ["-r", "-ardelay", "30000"]  # a key whose release is late on a busy machine must not repeat
        display = stack.enter_context(running(server, stdout=subprocess.PIPE, stderr=output))
        environment = os.environ | {"DISPLAY": f":{int(display.stdout.readline())}", "LC_ALL": "C.UTF-8"}
        environment["_JAVA_AWT_WM_NONREPARENTING"] = "1"  # or Java ignores the size that matchbox gives it
        options = {"env": environment, "stdout": output, "stderr": output}
        stack.enter_context(running(["matchbox-window-manager", "-use_titlebar", "no"], **options))
        wait_for(lambda: subprocess.run(["xdotool", "get_num_desktops"], **options).returncode == 0)
        java = ["java", "-XX:TieredStopAtLevel=1", "-XX:-UsePerfData", "-Dawt.useSystemAAFontSettings=on"]
        command = [*java, "-jar", DEBIAN_OMEGAT, project, f"--config-dir={config}"]
        window = Window(stack.enter_context(running(command, **options)), config, environment)
        window.until(lambda screen: screen.source and screen.focus == "editor")
        yield window

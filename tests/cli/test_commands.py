import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest
import typer

from ebmt_cat.cli.app import app
from ebmt_cat.workflow import stores
from tests.support.memory_files import PAIRS, saved, tmx_of

ROOT = Path(__file__).resolve().parents[2]


def commands(command, name=""):
    if not hasattr(command, "commands"):
        return [] if command.hidden else [(name.strip(), command)]
    return [found for word, child in command.commands.items() for found in commands(child, f"{name} {word}")]


def test_every_command_and_option_is_documented():
    page = (ROOT / "docs/commands.md").read_text("utf-8")
    found = commands(typer.main.get_command(app))
    options = {option for _, command in found for parameter in command.params for option in parameter.opts}
    assert [name for name, _ in found if f"ebmt-cat {name}" not in page and f"`{name}" not in page] == []
    assert [option for option in options if option.startswith("-") and option not in page] == []


def test_a_language_name_is_bad_usage(cli, tmp_path):
    result = cli("import", "m.tmx", "--store", tmp_path, "--target-lang", "German")
    assert result.code == 2 and "not a language tag" in result.err


@pytest.mark.parametrize(
    ("error", "message"),
    [(OSError(errno.EIO, "Input/output error", "m.tmx"), "m.tmx: Input/output error"), (MemoryError(), "ran out of")],
)
def test_a_failing_machine_gets_one_message(cli, tmp_path, monkeypatch, error, message):
    def fail(*arguments, **settings):
        raise error

    monkeypatch.setattr(stores, "import_memories", fail)
    result = cli("import", "m.tmx", "--store", tmp_path)
    assert (result.code, result.err.count("\n")) == (1, 1) and message in result.err


def test_output_is_utf8_whatever_the_console_is(tmp_path):
    memory = saved(tmp_path / "記憶.tmx", tmx_of(PAIRS))
    command = [sys.executable, "-m", "ebmt_cat", "import", memory, "--store", tmp_path / "store"]
    done = subprocess.run(command, cwd=ROOT, env=os.environ | {"PYTHONIOENCODING": "cp1252"}, capture_output=True)
    assert done.stdout.decode().startswith("記憶.tmx: added 3 examples")


def test_ctrl_c_while_modules_load_ends_quietly():
    script = (
        "import signal, sys; from ebmt_cat.cli import main\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "def interrupt(event, details):\n"
        "    if event == 'import' and details[0] == 'typer': signal.raise_signal(signal.SIGINT)\n"
        "sys.addaudithook(interrupt); main(['--version'])"
    )
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True)
    assert (done.returncode, done.stdout, done.stderr) == (130, b"", b"")

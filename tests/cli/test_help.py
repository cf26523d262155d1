"""Every command's help, also that of commands still to come, and the time left that progress shows."""

import re
import shlex
from unittest.mock import Mock

import pytest
import typer

from ebmt_cat.cli import console
from ebmt_cat.cli.app import app
from ebmt_cat.time_left import Reading, time_left

ROOT = typer.main.get_command(app)
NOTATION = re.compile(
    r"<(?!b>)\S+>|[<>]=|[{}]|\[(?:default|required)|\d\.\.\d|`|\b(?:None|INTEGER|codes?|tokens?|loopback)\b"
)


def walk(command, words=()):
    yield words, command
    for word, child in getattr(command, "commands", {}).items():
        if not child.hidden:
            yield from walk(child, (*words, word))


COMMANDS = dict(walk(ROOT))
each_command = pytest.mark.parametrize("words", COMMANDS, ids=" ".join)


@each_command
def test_help_is_in_plain_words_and_explains_every_option(cli, words):
    shown = cli(*words, "--help").out
    assert NOTATION.findall(shown) == []
    assert not re.search(r"\w\.\.\.$", shown.partition("\n")[2], re.MULTILINE), "a description is cut off"
    assert [parameter.name for parameter in COMMANDS[words].params if not parameter.help] == []


@each_command
def test_help_has_an_example_that_the_command_accepts(cli, words):
    examples = [shlex.split(line) for line in re.findall(r"^  ebmt-cat (.*)", cli(*words, "--help").out, re.MULTILINE)]
    assert examples, "end the docstring with a line that starts with ebmt-cat"
    for example in examples:
        named = max((own for own in COMMANDS if tuple(example[: len(own)]) == own), key=len)
        assert named[: len(words)] == words
        COMMANDS[named].make_context(named[-1], example[len(named) :])  # raises for bad usage


@pytest.mark.parametrize(
    ("done", "total", "seconds", "expected"),
    [
        (20, 100, 5, "about 40 seconds left"),
        (20, 1000, 5, "about 8 minutes left"),
        (99, 100, 5, "about 5 seconds left"),
        (20, 100, 0.1, ""),
        (10, 100, 5, ""),
        (20, 0, 5, ""),
        (100, 100, 5, ""),
    ],
)
def test_the_time_left_follows_the_pace_since_the_first_reading(done, total, seconds, expected):
    assert time_left(Reading("a", 10, total, 100), Reading("a", done, total, 100 + seconds)) == expected


@pytest.mark.parametrize("is_terminal", [True, False])
def test_progress_shows_the_time_left_of_the_present_job(capsys, monkeypatch, is_terminal):
    clock, has_finished = Mock(), Mock(side_effect=[False, False, True])
    monkeypatch.setattr(console, "time", clock)
    display = console._Display()
    for seconds, done in [(1, 0), (500, 100), (501, 0), (511, 25)]:
        clock.monotonic.return_value = seconds
        display.report("Translating", done, 100)
    monkeypatch.setattr(display.finished, "wait", has_finished)
    monkeypatch.setattr("sys.stderr.isatty", lambda: is_terminal)
    monkeypatch.setenv("TERM", "xterm")
    display.watch()
    assert "about 30 seconds left" in capsys.readouterr().err

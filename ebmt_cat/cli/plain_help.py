"""Help without programmers' notation, and with examples.

A command's docstring is its help. Each line of it that starts with `ebmt-cat` is an example, and is shown unwrapped.
Typer's own help is not used, since it shows types and ranges as `<list[Path]>` and `0<=x<=100`.
"""

import inspect
import re
from collections.abc import Callable, Iterator
from enum import Enum
from typing import Any, TypeAlias

import typer
from typer.core import TyperCommand, TyperGroup

_EXAMPLE = re.compile(r"^ *(ebmt-cat .*)$", re.MULTILINE)

# Typer's contexts, formatters and parameters are click's or its own, depending on its version.
_Context: TypeAlias = Any
_Formatter: TypeAlias = Any
_Parameter: TypeAlias = Any


def _examples_of(command: Any) -> list[str]:
    """A command's examples. A group without any has the first of each of its commands."""
    own = _EXAMPLE.findall(command.help or "")
    return own or [example for child in _listed(command).values() for example in _examples_of(child)[:1]]


class _Command(TyperCommand):
    def format_help(self, ctx: _Context, formatter: _Formatter) -> None:
        _write_help(self, ctx, formatter)

    def collect_usage_pieces(self, ctx: _Context) -> list[str]:
        return [*(_name(parameter) for parameter in self.params if _is_argument(parameter)), "[OPTIONS]"]


class _Group(TyperGroup):
    def format_help(self, ctx: _Context, formatter: _Formatter) -> None:
        _write_help(self, ctx, formatter)

    def collect_usage_pieces(self, ctx: _Context) -> list[str]:
        return ["COMMAND", "[OPTIONS]"]


class Commands(typer.Typer):
    """A group of commands with plain help. Rich's help takes longer to import than everything else together."""

    def __init__(self, help: str, **settings: Any) -> None:
        super().__init__(cls=_Group, help=help, no_args_is_help=True, rich_markup_mode=None, **settings)

    def command(self, name: str | None = None, **settings: Any) -> Callable[[Any], Any]:
        return super().command(name, cls=_Command, **settings)


def _write_help(command: Any, context: _Context, formatter: _Formatter) -> None:
    command.format_usage(context, formatter)
    formatter.write_paragraph()
    with formatter.indentation():
        formatter.write_text(_description(command))
    examples = _examples_of(command)
    with formatter.section("Example" if len(examples) == 1 else "Examples"):
        formatter.write("".join(f"  {example}\n" for example in examples))
    parameters = [parameter for parameter in command.get_params(context) if not parameter.hidden]
    sections = {
        "Commands": [(name, _description(child).partition("\n\n")[0]) for name, child in _listed(command).items()],
        "What to name": [(_name(own), _meaning(own)) for own in parameters if _is_argument(own)],
        "Options": [(_name(own), _meaning(own)) for own in parameters if not _is_argument(own)],
    }
    for title, rows in sections.items():
        if rows:
            with formatter.section(title):
                formatter.write_dl(rows)


def _description(command: Any) -> str:
    return _EXAMPLE.sub("", inspect.cleandoc(command.help or "")).strip()


def _listed(command: Any) -> dict[str, Any]:
    return {name: child for name, child in getattr(command, "commands", {}).items() if not child.hidden}


def _is_argument(parameter: _Parameter) -> bool:
    return bool(parameter.param_type_name == "argument")


def _name(parameter: _Parameter) -> str:
    value: str = parameter.metavar or parameter.name.upper()
    if _is_argument(parameter):
        return value
    flags = ", ".join(sorted(parameter.opts, key=len))
    return flags if parameter.is_flag else f"{flags} {value}"


def _meaning(parameter: _Parameter) -> str:
    return " ".join([parameter.help or "", *_conditions(parameter)])


def _conditions(parameter: _Parameter) -> Iterator[str]:
    if _is_argument(parameter) or parameter.is_flag:
        return
    if parameter.required:
        yield "Required."
    if parameter.multiple:
        yield "Can be given more than once."
    if parameter.default is not None and parameter.show_default and not parameter.required:
        yield f"Default: {parameter.default.value if isinstance(parameter.default, Enum) else parameter.default}."

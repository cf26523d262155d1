"""Puts the plugin's jar into OmegaT's configuration folder, with a note of where this engine is."""

import os
import site
import sys
from collections.abc import Mapping
from importlib import resources
from pathlib import Path

from ebmt_cat.errors import InputError
from ebmt_cat.formats.files.atomic import write_bytes, write_text

JAR_NAME = "ebmt-cat-omegat.jar"
SETTINGS_NAME = "ebmt-cat.properties"


def config_folder(platform: str, environment: Mapping[str, str], home: Path) -> Path:
    """Where OmegaT keeps its settings when it is started without `--config-dir`."""
    if platform == "win32":
        # OmegaT looks under the home folder first, even where APPDATA has been moved to a network drive.
        roaming = home / "AppData" / "Roaming"
        return (roaming if roaming.is_dir() else Path(environment.get("APPDATA", roaming))) / "OmegaT"
    if platform == "darwin":
        return home / "Library" / "Preferences" / "OmegaT"
    return home / ".omegat"


def install(folder: Path | None = None) -> Path:
    """Install or update the plugin, and return the jar's path. OmegaT's own preferences are not touched."""
    folder = folder or config_folder(sys.platform, os.environ, Path.home())
    if folder.exists() and not folder.is_dir():
        raise InputError("this is not a folder", "Give OmegaT's configuration folder.", path=folder)
    if (folder / "omegat.project").exists():
        remedy = "Leave out --config-dir, or give the folder that OmegaT's Options menu opens."
        raise InputError("this is a project, not OmegaT's configuration folder", remedy, path=folder)
    jar = folder / "plugins" / JAR_NAME
    content = resources.files(__package__).joinpath(JAR_NAME).read_bytes()
    if not jar.is_file() or jar.read_bytes() != content:  # on Windows a running OmegaT holds the jar
        write_bytes(jar, content)
    # The interpreter's path is not resolved: in a virtual environment it is a link that leads out of it.
    settings = {"python": sys.executable}
    packages = Path(__file__).resolve().parents[2]
    if packages not in [Path(each).resolve() for each in (*site.getsitepackages(), site.getusersitepackages())]:
        settings["pythonpath"] = str(packages)
    lines = [f"{name}={_escaped(value)}\n" for name, value in settings.items()]
    write_text(folder / SETTINGS_NAME, "".join(["# Written by: ebmt-cat plugin install omegat\n", *lines]))
    return jar


def _escaped(value: str) -> str:
    """A value for a Java properties file, which is ASCII with escapes for UTF-16 units."""
    data = value.encode("utf-16-be", "surrogatepass")
    units = [int.from_bytes(data[at : at + 2]) for at in range(0, len(data), 2)]
    return "".join("\\\\" if unit == 92 else chr(unit) if 32 <= unit < 127 else f"\\u{unit:04x}" for unit in units)

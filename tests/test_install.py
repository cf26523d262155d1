"""The product works where it is installed, away from the checkout. Its dependencies are those of this Python."""

import os
import shutil
import site
import subprocess
import sys
import sysconfig
import venv
from importlib import metadata
from pathlib import Path

import pytest
from lxml import etree

ROOT = Path(__file__).resolve().parent.parent


def run(*command, cwd, **environment):
    clean = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(command, cwd=cwd, env=clean | environment, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def repository(folder):
    """A git repository of the files that the checkout holds now, committed or not."""
    for name in run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=ROOT).split("\0"):
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
    for arguments in (["init"], ["add", "."], [*identity, "commit", "-m", "Test"]):
        run("git", *arguments, cwd=folder)
    return folder


def files_of(package):
    return {
        path.relative_to(package) for path in package.rglob("*") if path.is_file() and "__pycache__" not in path.parts
    }


def test_a_wheel_and_a_git_url_each_pretranslate_the_sample(tmp_path, samples):
    if not shutil.which("git") or not (ROOT / ".git").exists():
        pytest.skip("needs git and a checkout")
    if int(next((d.version for d in metadata.distributions(name="setuptools")), "0").split(".")[0]) < 77:
        pytest.skip("needs setuptools 77 or later, which `python run.py test` installs")
    source, home = repository(tmp_path / "source"), tmp_path / "installed"
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, source, cwd=tmp_path)
    venv.create(home, symlinks=os.name != "nt")
    paths = {name: Path(path) for name, path in sysconfig.get_paths("venv", {"base": home, "platbase": home}).items()}
    (paths["purelib"] / "dependencies.pth").write_text("\n".join(site.getsitepackages()))
    python, package = paths["scripts"] / "python", paths["purelib"] / "ebmt_cat"

    for number, requirement in enumerate([next(tmp_path.glob("*.whl")), f"git+{source.as_uri()}"]):
        shutil.rmtree(package, ignore_errors=True)
        pip = [python, "-m", "pip", "install", "--no-index", "--no-deps", "--no-build-isolation", "--ignore-installed"]
        run(*pip, requirement, cwd=tmp_path)
        assert files_of(package) == files_of(source / "ebmt_cat")
        assert (
            Path(run(python, "-c", "import ebmt_cat; print(ebmt_cat.__file__)", cwd=tmp_path).strip()).parent == package
        )
        for file in package.rglob("*.py"):  # numba goes by file times, so the second install need not compile again
            os.utime(file, (1e9, 1e9))
        job = tmp_path / f"job{number}"
        job.mkdir()
        for name in ("job.xlf", "memory.tmx"):
            shutil.copy(samples / name, job)
        command = [paths["scripts"] / "ebmt-cat", "pretranslate", "job.xlf", "--tm", "memory.tmx"]
        run(*command, cwd=job, NUMBA_CACHE_DIR=str(tmp_path / "kernels"), EBMT_CAT_CACHE=str(job / "cache"))
        targets = etree.parse(job / "job.pretranslated.xlf").findall(".//{*}trans-unit/{*}target")
        assert {"exact-match", "fuzzy-match"} <= {target.get("state-qualifier") for target in targets}

"""Build the plugin's jar into the package: `python plugins/omegat/build.py [OmegaT.jar]`.

The jar is checked in, so that installing needs no JDK. Its entries are sorted, undated and uncompressed: the same
source and the same major version of javac give the same bytes.
"""

import io
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
JAR = HERE.parent.parent / "ebmt_cat" / "omegat" / "ebmt-cat-omegat.jar"
DEBIAN_OMEGAT = Path("/usr/share/omegat/OmegaT.jar")


def build(folder: Path, omegat: Path = DEBIAN_OMEGAT) -> bytes:
    """The jar of the Java files under `folder`, with the manifest that lies there."""
    with tempfile.TemporaryDirectory() as classes:
        options = ["--release", "8", "-encoding", "UTF-8", "-proc:none", "-cp", omegat, "-d", classes]
        subprocess.run(["javac", *options, *sorted(folder.rglob("*.java"))], check=True)
        entries = {"META-INF/MANIFEST.MF": (folder / "MANIFEST.MF").read_text(encoding="utf-8").encode()}
        for path in sorted(Path(classes).rglob("*.class"), key=Path.as_posix):
            entries[path.relative_to(classes).as_posix()] = path.read_bytes()
    jar = io.BytesIO()
    with zipfile.ZipFile(jar, "w") as archive:
        for name, content in entries.items():
            entry = zipfile.ZipInfo(name)
            entry.create_system = 3  # otherwise it depends on the platform
            archive.writestr(entry, content)
    return jar.getvalue()


if __name__ == "__main__":
    JAR.write_bytes(build(HERE, *map(Path, sys.argv[1:2])))
    print(JAR)

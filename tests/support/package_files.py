"""Small model-written Trados and memoQ packages, and a Wordfast job."""

import io
import zipfile

from tests.support.job_samples import job_in, xliff1
from tests.support.native_files import sdltm, trados_segment, zipped

PROJECT = "Job 1.sdlproj"
WORDFAST = 'xmlns:gs4tr="http://www.gs4tr.org/schema/xliff-ext"'


def wordfast(units):
    return xliff1(units, root=WORDFAST)


def work_file(sources, language="de-DE"):
    return job_in("trados", sources).replace('"en" target-language="de"', f'"en-US" target-language="{language}"')


def project(files, *, version="4.0.0.0", kind="ProjectPackage", more=""):
    """An .sdlproj that lists each file under the language of its folder, which is also its id."""
    listed = directions = ""
    for name, content in files.items():
        path = name.replace("/", "\\")
        language = path.partition("\\")[0]
        listed += (
            f'<LanguageFile Guid="{language}" LanguageCode="{language}"><FileVersions>\r\n<FileVersion '
            f'VersionNumber="1" Size="{len(content.encode())}" PhysicalPath="{path}" />'
            "</FileVersions></LanguageFile>"
        )
        if language != "en-US":
            directions += f'<LanguageDirection SourceLanguageCode="en-US" TargetLanguageCode="{language}" />'
    return (
        f'<?xml version="1.0"?>\r\n<PackageProject Version="{version}" PackageType="{kind}">\r\n'
        f'<!-- <FileVersion Size="1" /> --><LanguageDirections>{directions}</LanguageDirections>{more}<ProjectFiles>'
        f'<ProjectFile Role="Translatable"><LanguageFiles>{listed}</LanguageFiles></ProjectFile></ProjectFiles>'
        "</PackageProject>"
    )


def sdlppx(files, others=None, **settings):
    return zipped({PROJECT: project(files, **settings), **files, **(others or {})})


def mqxlz(document):
    return zipped({"document.mqxliff": document, "skeleton.xml": "<skeleton>UEsFBg==</skeleton>"})


def memory_bytes(folder, pairs):
    """An English to German Trados memory."""
    path = sdltm(folder / "made.sdltm", [tuple(map(trados_segment, pair)) for pair in pairs])
    content = path.read_bytes()
    path.unlink()
    return content


def members(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {entry.orig_filename: archive.read(entry) for entry in archive.infolist()}


def changed_members(before, after):
    old, new = members(before), members(after)
    assert list(old) == list(new)
    return [name for name in old if old[name] != new[name]]

"""Trados and memoQ packages: which members are read, and that no other changes."""

import io
import random
import zipfile

import pytest

from ebmt_cat.errors import InputError
from ebmt_cat.formats.jobs.job_files import read_job
from ebmt_cat.model import plain
from tests.support.job_checks import written
from tests.support.job_samples import job_in
from tests.support.memory_files import saved
from tests.support.native_files import zipped
from tests.support.package_files import PROJECT, changed_members, members, mqxlz, project, sdlppx, work_file

GERMAN, FRENCH = "de-DE/a.sdlxliff", "fr-FR/a.sdlxliff"
FILES = {
    "en-US/a.sdlxliff": work_file(["Source side"], ""),
    GERMAN: work_file(["One", "Two"]),
    FRENCH: work_file(["Three"], "fr-FR"),
}
PACKAGE = sdlppx(FILES, {"Reports/analysis.xml": "<report/>", "__MACOSX/de-DE/._a.sdlxliff": "\0"})


def read(tmp_path, data, warn=pytest.fail):
    job = read_job(saved(tmp_path / "job.sdlppx", data), warn)
    return [(segment.languages.target, plain(segment.source)) for segment in job.segments]


def filled(tmp_path, data):
    return written(saved(tmp_path / "job.sdlppx", data))


def test_only_the_work_files_and_their_sizes_change(tmp_path):
    output = filled(tmp_path, PACKAGE)
    assert changed_members(PACKAGE, output) == [PROJECT, GERMAN, FRENCH]
    after = members(output)
    assert after[PROJECT].decode() == project({name: after[name].decode() for name in FILES})
    segments = read_job(saved(tmp_path / "out", output)).segments
    assert [plain(segment.target) for segment in segments] == ["ONE", "TWO", "THREE"]


def test_a_package_with_nothing_to_fill_is_the_same_file(tmp_path):
    assert read_job(saved(tmp_path / "job.zip", PACKAGE)).write([]) == PACKAGE


def test_a_memoq_skeleton_is_copied(tmp_path):
    package = mqxlz(job_in("memoq", ["One"]))
    output = written(saved(tmp_path / "job.mqxlz", package))
    assert changed_members(package, output) == ["document.mqxliff"]
    assert b">ONE</target>" in members(output)["document.mqxliff"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_the_project_keeps_its_encoding(tmp_path, encoding):
    files = {"de-DE/Größe.sdlxliff": FILES[GERMAN]}
    after = members(filled(tmp_path, zipped({PROJECT: project(files).encode(encoding), **files})))
    assert after[PROJECT] == project({name: after[name].decode() for name in files}).encode(encoding)


@pytest.mark.parametrize(("name", "codec"), [("Отчёт", "cp866"), ("表示", "cp932"), ("Größe", "utf-8")])
def test_a_name_in_a_code_page_keeps_its_bytes_and_finds_its_size(tmp_path, name, codec):
    listed, raw = f"de-DE\\{name}.sdlxliff", name.encode(codec)
    blank = "#" * len(raw)
    package = zipped({PROJECT: project({listed: FILES[GERMAN]}), f"de-DE/{blank}.sdlxliff": FILES[GERMAN]})
    output = filled(tmp_path, package.replace(f"/{blank}".encode(), b"\\" + raw))
    assert output.count(listed.encode(codec)) == 2
    recorded, content = members(output).values()
    assert b"ONE" in content and recorded.decode() == project({listed: content.decode()})


class Pipe(io.BytesIO):
    def seek(self, *_):
        raise OSError


@pytest.mark.parametrize("stream", [io.BytesIO, Pipe], ids=["sizes first", "sizes last"])
@pytest.mark.parametrize("zip64", [False, True])
def test_other_members_are_copied_as_they_were_packed(tmp_path, stream, zip64):
    with zipfile.ZipFile(packed := stream(), "w") as archive:
        archive.comment = b"From the agency"
        for name, content in {PROJECT: project(FILES), **FILES, "Reports/": "", "notes.txt": "Notes"}.items():
            entry = zipfile.ZipInfo(name, (2020, 2, 3, 4, 5, 6))
            entry.compress_type = zipfile.ZIP_BZIP2 if name == "notes.txt" else zipfile.ZIP_STORED
            with archive.open(entry, "w", force_zip64=zip64) as member:
                member.write(content.encode())
    output = filled(tmp_path, packed.getvalue())
    assert changed_members(packed.getvalue(), output) == [PROJECT, GERMAN, FRENCH]
    assert packed.getvalue()[entry.header_offset : archive.start_dir] in output
    with zipfile.ZipFile(io.BytesIO(output)) as result:
        assert {entry.date_time for entry in result.infolist()} == {entry.date_time}
        assert result.comment == archive.comment


def test_a_file_for_reference_is_no_work_file(tmp_path):
    task = '<ManualTask><Files><TaskFile LanguageFileGuid="fr-FR" Purpose="ReferenceFile"/></Files></ManualTask>'
    assert read(tmp_path, sdlppx(FILES, more=task)) == [("de-DE", "One"), ("de-DE", "Two")]


def test_a_work_file_without_a_language_or_a_listing_takes_those_of_its_folder(tmp_path):
    package = sdlppx({FRENCH: work_file(["One"], "")}, {"fr-fr/more/b.sdlxliff": work_file(["Two"], "")})
    assert read(tmp_path, package) == [("fr-FR", "One"), ("fr-FR", "Two")]


@pytest.mark.parametrize(("kind", "count"), [("ProjectPackage", 1), ("ReturnPackage", 0)])
def test_only_a_return_package_may_lack_files_without_a_warning(tmp_path, kind, count):
    warnings = []
    package = zipped({PROJECT: project(FILES, kind=kind), FRENCH: FILES[FRENCH]})
    assert read(tmp_path, package, warnings.append) == [("fr-FR", "Three")]
    assert sum("lacks 1 of the files" in warning for warning in warnings) == count


def with_password(data):
    flags = data.rindex(b"PK\x01\x02") + 8
    return data[:flags] + b"\x01" + data[flags + 1 :]


def with_a_damaged_report():
    start = PACKAGE.index(b"Reports/analysis.xml") + len("Reports/analysis.xml")
    return PACKAGE[:start] + b"\xff\xff" + PACKAGE[start + 2 :]


REFUSED = {
    "password": (with_password(PACKAGE), "protected by a password"),
    "cut": (PACKAGE[:-200], "damaged or cut short"),
    "damaged member": (with_a_damaged_report(), "analysis.xml: the archive is damaged"),
    "no zip": (b"\x07garbage", "not a package, or it is damaged"),
    "other zip": (zipped({"a.xlf": job_in("1.2", ["One"])}), "no Trados or memoQ package"),
    "version": (sdlppx(FILES, version="5.0.0.0"), r"unknown version \(5.0.0.0\)"),
    "memoQ version": (mqxlz(job_in("2.0", ["One"])), r"unknown version \(2.0\)"),
    "bad project": (zipped({PROJECT: "<PackageProject>"}), "sdlproj, line 1: the XML is not well-formed"),
    "bad work file": (sdlppx({**FILES, FRENCH: "<xliff>\n&</xliff>"}), "fr-FR/a.sdlxliff, line 2"),
    "no work file": (sdlppx({}), "no file to translate"),
    "one name twice": (sdlppx(FILES, {GERMAN.upper(): FILES[GERMAN]}), "have one name"),
    "bomb": (sdlppx(FILES, {"big.bin": bytes(40_000_000)}), "limit of 200 times its size"),
    "markup": (sdlppx({GERMAN: "<a/>" * 2_600_000, FRENCH: "<a/>" * 2_600_000}), "5,000,000 tags"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_bad_package_is_refused_with_its_cause(tmp_path, name):
    content, cause = REFUSED[name]
    with pytest.raises(InputError, match=cause):
        read(tmp_path, content)


def test_a_package_with_any_byte_changed_is_refused_or_written_whole(tmp_path):
    chance, refused = random.Random(1), 0
    for _ in range(300):
        damaged = bytearray(PACKAGE)
        damaged[chance.randrange(len(damaged))] = chance.randrange(256)
        try:
            output = filled(tmp_path, bytes(damaged))
        except InputError:
            refused += 1
        else:
            assert all(segment.target for segment in read_job(saved(tmp_path / "out", output)).segments)
    assert refused > 100

"""Files that CAT tools and office programs wrote, against the counts in their manifest."""

import csv
import json
import re
from collections import Counter

import pytest

from ebmt_cat.formats.documents import read_document
from ebmt_cat.formats.jobs.job_files import read_job
from ebmt_cat.formats.memories.reader import read_units
from ebmt_cat.formats.memories.reading import Reading, Wanted
from ebmt_cat.formats.terms.glossary import read_glossaries
from ebmt_cat.model import LanguagePair, codes_of
from ebmt_cat.text.languages import normalise
from tests.support.job_checks import check_job, written
from tests.support.package_files import changed_members, members

# Languages, units, and units with tags.
MEMORIES = {
    "sdltm/empty_en-fr.sdltm": ("en-US fr-FR", 0, 0),
    "sdltm/general_en-de.sdltm": ("en-US de-DE", 3, 0),
    "sdltm/importfields_en-de.sdltm": ("en-US de-DE", 19, 5),
    "sdltm/rotm_ro-en.sdltm": ("ro-RO en-US", 3, 0),
    "sdltm/software_en-de.sdltm": ("en-US de-DE", 12, 10),
    "sdltm/tea-party_en-ja.sdltm": ("en-GB ja-JP", 9, 0),
    "memoq/memoq68_tr-en.tmx": ("tr en", 1, 1),
}
# Languages, entries, entries with no approved translation, and source terms that are synonyms of another.
GLOSSARIES = {
    "interpretbank_4lang.xlsx": ("fr it", 4, 1, 0),
    "multiterm_eigennamen_de-en.xml": ("de en", 546, 0, 0),
    "termexcelerator_en-de.xlsx": ("en de", 31, 1, 1),
    "termexcelerator_noheader_en-de.xlsx": ("en de", 26, 0, 1),
    "termexcelerator_notes_between_en-de.xlsx": ("en de", 31, 1, 1),
    "unicode_terms_en-ja.xlsx": ("en ja", 145, 0, 0),
}
# Paragraphs of the body, and footnotes. The manifest counts only those of the Word files.
DOCUMENTS = {
    "omegat_first_steps_de.html": (19, 0),
    "omegat_first_steps_en.html": (19, 0),
    "openchain-1.1_en.docx": (139, 0),
    "openchain-1.1_fr.odt": (134, 0),
    "openchain-2.0_de.docx": (157, 1),
    "openchain-2.0_en.docx": (159, 1),
}
# The segments into each language, and those with a target.
JOBS = {
    "trados_package/ts2017_en-fr-pl.redacted.sdlppx": ({"fr-CA": 4, "pl-PL": 4}, 0),
    "trados_package/2015_backslash_en-de-gb.redacted.sdlppx": ({"de-DE": 1, "en-GB": 1}, 0),
    "trados_package/2022_twofiles_en-de-fr.redacted.sdlppx": ({"de-DE": 5, "fr-FR": 5}, 0),
    "sdlxliff_locked/locktu_fr-en.sdlxliff": ({"en-GB": 1}, 1),
    "memoq/git_en-ja.mqxlz": ({"ja": 11}, 11),
    "wordfast/moon_en-ja.redacted.txlf": ({"ja": 7}, 7),
    "wordfast/markdown_en-nl.txlf": ({"nl-NL": 29}, 29),
}


@pytest.fixture
def native(shared):
    return shared / "formats" / "native"


def test_every_file_of_the_manifest_has_its_counts_here(native):
    with (native / "MANIFEST.tsv").open(encoding="utf-8", newline="") as file:
        listed = {row["path"] for row in csv.DictReader(file, delimiter="\t")}
    others = [*(f"glossary/{name}" for name in GLOSSARIES), *(f"align/{name}" for name in DOCUMENTS)]
    assert listed == {*MEMORIES, *JOBS, *others}


@pytest.mark.parametrize("name", JOBS)
def test_jobs(native, name):
    segments = [segment for segment in read_job(native / name, pytest.fail).segments if not segment.locked]
    languages = Counter(normalise(segment.languages.target) for segment in segments)
    assert (languages, sum(bool(segment.target) for segment in segments)) == JOBS[name]


@pytest.mark.parametrize("name", [name for name in JOBS if name.endswith(".sdlppx")])
def test_a_package_changes_only_in_its_work_files_and_their_sizes(shared, native, name):
    original, output = (native / name).read_bytes(), written(native / name)
    before, after = members(original), members(output)
    project, *work_files = changed_members(original, output)
    assert sum(check_job(shared, before[file], after[file]) for file in work_files) == sum(JOBS[name][0].values())
    expected = before[project].decode()
    for file in work_files:
        rest = ' FileName="[^"]*" PhysicalPath="{}"'.format(re.escape(file.replace("/", "\\")))
        expected = re.sub(f'Size="[0-9]+"(?={rest})', f'Size="{len(after[file])}"', expected)
    assert after[project] == expected.encode()


@pytest.mark.parametrize("name", MEMORIES)
def test_memories(native, name):
    languages, count, tagged = MEMORIES[name]
    units = list(read_units(native / name, Reading(Wanted(), pytest.fail), allow_empty=True))
    assert [" ".join(pair) for pair, _ in units] == [languages] * count
    assert sum(bool(codes_of(example.source)) for _, example in units) == tagged
    assert all(example.date for _, example in units)


@pytest.mark.parametrize("name", GLOSSARIES)
def test_glossaries(native, name):
    languages, entries, skipped, synonyms = GLOSSARIES[name]
    warnings = []
    terms = read_glossaries([native / "glossary" / name], LanguagePair(*languages.split()), warnings.append)
    counted = {term.source for term in terms} if synonyms else terms
    assert len(counted) == entries - skipped + synonyms
    assert sum("skipped 1 unit" in warning for warning in warnings) == skipped


def test_the_readings_of_japanese_terms_are_not_joined_to_them(native):
    terms = read_glossaries([native / "glossary/unicode_terms_en-ja.xlsx"], LanguagePair("en", "ja"))
    assert not [term for term in terms if term.target.endswith("モジ")]


@pytest.mark.parametrize("name", DOCUMENTS)
def test_documents(native, name):
    assert len(read_document(native / "align" / name, "en", pytest.fail)) == sum(DOCUMENTS[name])


@pytest.mark.parametrize(
    ("source", "target", "language", "least"),
    [
        ("openchain-2.0_en.docx", "openchain-2.0_de.docx", "de", 175),
        ("openchain-1.1_en.docx", "openchain-1.1_fr.odt", "fr", 150),
        ("omegat_first_steps_en.html", "omegat_first_steps_de.html", "de", 28),
    ],
)
def test_nearly_every_sentence_of_a_real_document_is_paired(cli, native, tmp_path, source, target, language, least):
    paths = [native / "align" / name for name in (source, target)]
    flags = ["--source-lang", "en", "--target-lang", language, "--skip-doubtful", "--json"]
    assert json.loads(cli("align", "documents", *paths, *flags, "-o", tmp_path / "m.tmx").out)["written"] >= least

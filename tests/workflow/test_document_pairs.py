import pytest

from ebmt_cat.errors import InputError
from ebmt_cat.workflow.document_pairs import pair_folders
from tests.support.memory_files import EN_DE, saved


def pairing(tmp_path, ours, theirs, target="de"):
    for folder, names in (("en", ours), (target, theirs)):
        for name in names:
            saved(tmp_path / folder / name, "Text")
    return pair_folders(tmp_path / "en", tmp_path / target, EN_DE)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("part/Guide.docx", "Part/guide.DOCX"),
        ("guide.docx", "guide.odt"),
        ("Guide_EN.html", "de-guide.html"),
        ("guide 2.txt", "guide 2 (German).txt"),
        ("guide_en-GB.md", "guide.de_DE.md"),
        ("caf\u00e9.txt", "cafe\u0301.txt"),
    ],
)
def test_names_that_pair(tmp_path, one, other):
    found = pairing(tmp_path, [one, "guide 3.txt", "~$guide.docx", "logo.png"], [other, "scan.pdf"])
    assert found.pairs == [(tmp_path / "en" / one, tmp_path / "de" / other)]
    assert (found.unpaired, found.unread) == ([tmp_path / "en/guide 3.txt"], [tmp_path / "de/scan.pdf"])


def test_a_name_that_fits_several_pairs_with_none(tmp_path):
    found = pairing(tmp_path, ["a.txt", "a.md", "b.txt", "b.md"], ["a.txt", "b.html"])
    assert [(one.name, other.name) for one, other in found.pairs] == [("a.txt", "a.txt")]
    assert [path.name for path in found.unpaired] == ["a.md", "b.md", "b.txt", "b.html"]


def test_the_translations_may_lie_inside_the_folder_of_originals(tmp_path):
    found = pairing(tmp_path, ["a.txt"], ["a.txt"], target="en/de")
    assert (len(found.pairs), found.unpaired) == (1, [])


@pytest.mark.parametrize(("target", "cause"), [("de", "no document in it has the name"), ("en", "both languages")])
def test_folders_that_give_no_pairs_are_refused(tmp_path, target, cause):
    with pytest.raises(InputError, match=cause):
        pairing(tmp_path, ["a.txt"], ["b.txt"], target)

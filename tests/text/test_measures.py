import pytest

from ebmt_cat.text.measures import MATCH_BANDS, band_of, character_count, edit_units, word_count


@pytest.mark.parametrize(
    ("text", "words", "characters"),
    [
        ("Don't re-open the file.", 4, 20),
        ("Voulez-vous quitter\u00a0?", 2, 19),
        ("Tools - Options", 2, 13),
        ("PDFを保存します。", 7, 10),
        ("打开 3 个文件", 6, 6),
        ("파일을 저장합니다", 2, 8),
        ("ภาษาไทย", 2, 7),
        ("cafe\u0301", 1, 4),
        (" ", 0, 0),
    ],
)
def test_counts(text, words, characters):
    assert (word_count(text), character_count(text)) == (words, characters)


def test_edit_units():
    assert edit_units("Die  Linie: 保存 ") == ["Die", "Linie", ":", "保", "存"]


def test_the_edges_of_bands():
    bands = [band_of(score, MATCH_BANDS) for score in (99, 95, 94, 85, 84, 75, 74, 50, 49)]
    assert bands == ["95-99", "95-99", "85-94", "85-94", "75-84", "75-84", "50-74", "50-74", "no match"]

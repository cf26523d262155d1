import pytest

from ebmt_cat.text.measures import MATCH_BANDS, band_of, character_count, edits, word_count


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


@pytest.mark.parametrize(
    ("text", "reference", "count"),
    [("die rote Linie.", "die blaue Linie", 2), ("", "a b", 2), ("a  b", "a b", 0), ("保存する", "削除する", 2)],
)
def test_edits(text, reference, count):
    assert edits(text, reference) == count


def test_the_edges_of_bands():
    bands = [band_of(score, MATCH_BANDS) for score in (99, 95, 94, 85, 84, 75, 74, 50, 49)]
    assert bands == ["95-99", "95-99", "85-94", "85-94", "75-84", "75-84", "50-74", "50-74", "no match"]

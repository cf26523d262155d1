import pytest

from ebmt_cat.text.facts.conventions import conventions_of
from ebmt_cat.text.facts.months import has_month, month_at


@pytest.mark.parametrize(
    ("language", "text", "number"),
    [
        ("en", "29 May 2006", 5),
        ("en", "on MAY 5", 5),
        ("en", "5 may apply", 0),
        ("en", "You May Need", 0),
        ("fr", "3 août 1999", 8),
        ("ru", "9 мая 1945", 5),
        ("xx", "29 May 2006", 0),
    ],
)
def test_a_month_is_known_by_the_number_beside_it(language, text, number):
    assert month_at(text.split(), 1, conventions_of(language)) == number


@pytest.mark.parametrize(
    ("language", "text", "expected"),
    [
        ("de", "im Mai", True),
        ("de", "im Juni", False),
        ("de", "29 2006", False),
        ("de", "fünf Tage", False),
        ("de", "am 29.05.2006", True),
        ("de", "am 05.06.2006", False),
        ("de", "ab 05/2006", True),
        ("en-US", "on 5/29/2006", True),
        ("fi", "toukokuussa 2006", True),
        ("ja", "2006 年 5 月", True),
        ("ja", "2006 年 5 日", False),
        ("ja", "15 月", False),
    ],
)
def test_may_is_found_however_the_target_writes_it(language, text, expected):
    assert has_month(text.split(), 5, conventions_of(language)) == expected

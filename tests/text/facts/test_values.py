import pytest

from ebmt_cat.model import LanguagePair
from ebmt_cat.text.facts.comparison import Text, unmatched, with_other_units
from ebmt_cat.text.facts.conventions import conventions_of
from ebmt_cat.text.facts.kinds import Kind, kind_of
from ebmt_cat.text.facts.style import Style
from ebmt_cat.text.tokens import tokenise


def text_of(text, language):
    return Text([token.text for token in tokenise(text)], conventions_of(language))


@pytest.mark.parametrize(
    ("token", "kind"),
    [
        *((token, Kind.PLACEHOLDER) for token in ["%s", "%2$s", "{name}", "%qD", "%q+#D", "%<", "%>"]),
        ("%lu", Kind.COUNT),
        ("-5", Kind.INTEGER),
        ("10.0.0.1", Kind.DECIMAL),
        ("05.06.2025", Kind.DATE),
        ("4:30 PM", Kind.TIME),
        ("https://example.org/en/shop", Kind.ADDRESS),
        ("docs/image.md", Kind.ADDRESS),
        ("--delete", Kind.OPTION),
        ("`make image`", Kind.CODE),
        *((token, Kind.NAME) for token in ["pam_acct_mgmt", "layer.ini", "setColor", "950212-06060"]),
        ("°C", Kind.UNIT),
        ("€", Kind.CURRENCY),
        *((token, None) for token in ["layer", "Layer", "_Open"]),
    ],
)
def test_a_fact_is_one_token_of_its_kind(token, kind):
    assert [own.text for own in tokenise(f"see {token} here")] == ["see", token, "here"]
    assert kind_of(token) is kind


@pytest.mark.parametrize(
    ("english", "german"),
    [
        ("0.5", "0,5"),
        ("1,000", "1\u00a0000"),
        ("1,500.25", "1.500,25"),
        ("%s", "%2$s"),
        ("12", "１２"),
        ("4:30 PM", "16:30"),
        ("23:30", "23h30"),
        ("06/25/2025", "25.06.2025"),
        ("3 times", "dreimal"),
    ],
)
def test_a_fact_is_known_in_its_translation(english, german):
    assert unmatched(text_of(english, "en"), text_of(german, "de")) == []


@pytest.mark.parametrize(
    ("english", "german"),
    [
        ("2.5", "25"),
        ("-5", "5"),
        ("1,500", "1,5"),
        ("4:30 PM", "4:30"),
        ("a_b", "a_c"),
        ("%s %s", "%s"),
        ("%qD", "%qE"),
    ],
)
def test_another_value_is_not_its_translation(english, german):
    assert unmatched(text_of(english, "en"), text_of(german, "de"))


@pytest.mark.parametrize(
    ("english", "german"), [("5 mg", "5 g"), ("5 MB", "5 Mb"), ("$5", "5 €"), ("2 billion", "2 Billionen")]
)
def test_the_unit_is_part_of_a_quantity(english, german):
    assert list(with_other_units(text_of(english, "en"), text_of(german, "de")))
    assert not list(with_other_units(text_of(english, "en"), text_of(english, "en")))


@pytest.mark.parametrize(
    ("languages", "token", "expected"),
    [
        (("en", "de"), "1,500.25", "1.500,25"),
        (("de", "en"), "1.500", "1,500"),
        (("de", "en"), "2,125", "2.125"),
        (("fr", "en"), "2 147 483 648", "2,147,483,648"),
        (("en", "de"), "2 147 483 648", "2 147 483 648"),
        (("en", "de"), "10.0.0.1", "10.0.0.1"),
        (("en", "de"), "7:15 PM", "19:15"),
        (("en-US", "de"), "06/05/2025", "05.06.2025"),
        (("en", "de"), "2025-06-05", "2025-06-05"),
    ],
)
def test_without_a_habit_a_numeral_is_written_as_the_locale_does(languages, token, expected):
    assert Style(LanguagePair(*languages), {}).restyled(token) == (expected, "")


def test_the_memory_s_habit_wins_over_the_locale():
    style = Style(LanguagePair("en", "de"), {})
    style.observe([("1,000.5", "1'000,5")])
    assert style.restyled("12,345.6").text == "12'345,6"


def test_what_becomes_of_spaces_between_digits_is_a_habit_of_its_own():
    style = Style(LanguagePair("fr", "en"), {})
    style.observe([("1 000 000", "1 000 000")])
    assert style.restyled("2 147 483 648").text == "2 147 483 648"


def test_a_date_whose_order_nothing_shows_is_doubted():
    assert Style(LanguagePair("en", "de"), {}).restyled("06/05/2025").doubt


def test_a_few_slips_do_not_outvote_the_decimals_that_were_copied():
    style = Style(LanguagePair("ja", "en"), {})
    style.observe([("0.5", "0,5"), *[("1.5", "1.5")] * 3])
    assert style.restyled("0.25").text == "0.25"


def test_copied_section_numbers_do_not_show_that_a_decimal_comma_may_stay():
    style = Style(LanguagePair("de", "en"), {})
    style.observe([("3.7", "3.7")])
    assert style.may_be_copied("4.2") and not style.may_be_copied("1,5")
    style.observe([("2,5", "2,5")])
    assert style.may_be_copied("1,5")

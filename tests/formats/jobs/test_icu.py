"""ICU messages: their texts, and that no translation can break their syntax."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from icu4py.messageformat import MessageFormat

from ebmt_cat.formats.jobs import icu
from ebmt_cat.model import Code, CodeKind, codes_of, plain

FILES = "{n, plural, offset:1 =0 {no file} one {# file} other {# files of {who}}}"


def translated(text, translate):
    message = icu.parse((text,))
    return plain(icu.render(message, lambda part: tuple(translate(i) if isinstance(i, str) else i for i in part.text)))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"Found {FILES}.", ["Found .", "no file", " file", " files of {who}"]),
        ("{g, select, f {she {n, plural, other {has #}}} other {no. #1}}", ["she ", "has ", "no. #1"]),
        ("{VAR_PLURAL, plural, =1 {'{{name}}' #1} }", ["'{{name}}' #1"]),
        ("{n, plural, other {don''t '{'type'}'}}", ["don't type"]),
        ("Plain {name}, {n, number}", ["Plain {name}, {n, number}"]),
    ],
)
def test_texts(text, expected):
    assert [plain(part) for part in icu.texts((text,))] == expected


def test_only_the_texts_are_translated():
    expected = "{n, plural, offset:1 =0 {no Datei} one {# Datei} other {# Dateis of {who}}}"
    assert translated(FILES, lambda text: text.replace("file", "Datei")) == expected


def test_inline_codes_stay_in_their_branch():
    code = Code(CodeKind.ALONE, "1")
    segment = ("{VAR_PLURAL, plural, =1 {one} other {", code, " items}}")
    assert icu.texts(segment) == [("one",), (code, " items")]
    assert icu.render(icu.parse(segment), lambda part: part.text) == segment


def test_an_apostrophe_before_an_argument_does_not_quote_it():
    text = translated("{n, plural, other {of {who}}}", lambda _: "d'{who} l'a {x} #'")
    assert MessageFormat(text, "fr").format({"n": 2, "who": "Anne"}) == "d'Anne l'a  '"


@pytest.mark.parametrize(
    "text",
    [
        "{n, plural, other {{n, number, '{'0}}}",
        "'{n, plural, other {}}",
        "{n, plural, one {a}",
        "{n, plural, one {a}}}",
        "{n, select, a}",
        "{n, plural, a {'{b}}",
        "{n, select, a {" * 30,
    ],
)
def test_malformed_messages(text):
    with pytest.raises(icu.MalformedMessageError):
        icu.parse((text,))


@pytest.mark.parametrize(("language", "missing"), [("de", []), ("fr", []), ("ja", []), ("ru-RU", ["few", "many"])])
def test_missing_plural_forms(language, missing):
    assert icu.missing_forms(icu.parse((FILES,)), language) == missing


PIECES = [
    "{n, plural, other {",
    "{g, select, other {",
    "} one {",
    "}}",
    "{",
    "}",
    "{who}",
    "#",
    "'",
    "''",
    "'{'",
    "a",
    " ",
]
noise = st.lists(st.sampled_from(PIECES), max_size=6).map("".join)
messages = st.builds("{}{{n, plural, other {{{}}}}}{}".format, noise, noise, noise)


def syntax(message):
    return [
        sorted(value if isinstance(value, str) else value.head for value in part.syntax.values())
        for part in message.walk()
    ]


def check_translation_adds_no_syntax(text, insert):
    try:
        message = icu.parse((text,))
    except icu.MalformedMessageError:
        return False
    if message is None:
        return False
    same = icu.parse(icu.render(message, lambda part: part.text))
    assert [part.text for part in same.walk()] == [part.text for part in message.walk()]
    other = icu.render(message, lambda part: (insert, *(i for code in codes_of(part.text) for i in (code, insert))))
    assert syntax(icu.parse(other)) == syntax(message)
    return True


@settings(max_examples=500, derandomize=True, deadline=None, database=None)
@given(messages, noise)
def test_a_translation_adds_no_syntax(text, insert):
    check_translation_adds_no_syntax(text, insert)

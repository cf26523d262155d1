"""Clients' spellings of codes."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ebmt_cat.formats import client_markup
from ebmt_cat.model import Code, CodeKind, codes_of, plain


def shape(segment):
    return [item if isinstance(item, str) else f"{item.kind}:{item.id}" for item in segment]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("<u id='1'>a<u id='2'>b</u></u>", ["open:1", "a", "open:2", "b", "close:2", "close:1"]),
        ("a</u><br id='p2'/><u id='3'>", ["a", "alone:1", "alone:2", "alone:3"]),
        ("&lt;u id='1'> &amp;amp; a > b", ["<u id='1'> &amp; a > b"]),
    ],
)
def test_html(text, expected):
    assert shape(client_markup.read_html(text)) == expected


def test_okapi_markers_become_codes_and_other_private_characters_stay():
    segment = client_markup.read_okapi_markers("\ue101\ue110a\ue102\ue111\ue000\ue103\ue112")
    assert shape(segment) == ["open:1", "a", "close:1", "\ue000", "alone:2"]


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.lists(st.sampled_from(["<g0>", "</g0>", "<b1>", "</b1>", "<x2/>", "a", " ", "<", "&amp;", "<b>"])))
def test_any_mixture_of_tags_is_written_back_as_it_came(pieces):
    text = "".join(pieces)
    segment = client_markup.read_letter_tags(text)
    assert client_markup.write_letter_tags(segment) == text
    assert len({(code.kind, code.id) for code in codes_of(segment)}) == len(codes_of(segment))


def test_trados_words_keep_clear_of_the_text_beside_them():
    source = client_markup.read_trados_words("a TAGPAIRSTART b TAGPAIREND c PLACEHOLDER .")
    assert plain(source) == "abc."
    assert client_markup.write_trados_words(source, source) == "a TAGPAIRSTART b TAGPAIREND c PLACEHOLDER."


def test_trados_gets_no_tags_where_it_would_swap_them():
    first, second = (Code(CodeKind.ALONE, name, data=" PLACEHOLDER ") for name in "12")
    assert client_markup.write_trados_words((second, "b a", first), (first, "a b", second)) == "b a"

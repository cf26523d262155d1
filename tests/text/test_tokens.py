import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ebmt_cat.text import surface, tokens
from ebmt_cat.text.tokens import tokenise

AWKWARD = [
    "%",
    "s",
    "1$",
    "{",
    "}",
    "<b>",
    "</b>",
    "n't",
    "'",
    " ",
    "\n",
    "\u00a0",
    "0,5",
    "日本語",
    "e\u0301",
    "a@b.c",
    "ไทย",
]


@settings(max_examples=400, derandomize=True, deadline=None)
@given(st.lists(st.one_of(st.text(max_size=5), st.sampled_from(AWKWARD))).map("".join))
def test_tokenising_is_reversible(text):
    tokens = tokenise(text)
    assert "".join(gap + word for gap, word in tokens) == text
    assert all(word for _, word in tokens[:-1])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Don't use l'image", "Do|n't|use|l'|image"),
        ('"%1$s" is 50% of {0}.', '"|%1$s|"|is|50|%|of|{0}|.'),
        ("1,000.5 mg at http://example.org/a.", "1,000.5|mg|at|http://example.org/a|."),
        ("eine 56%ige und 34 %ige Lösung", "eine|56|%|ige|und|34|%|ige|Lösung"),
        ("%dkB, %#@files@, {{name}}, $HOME", "%d|kB|,|%#@files@|,|{{name}}|,|$HOME"),
        ("Calcの数学関数", "Calc|の|数学|関数"),
        ("हिन्दी भाषा", "हिन्दी|भाषा"),
    ],
)
def test_tokens(text, expected):
    assert "|".join(token.text for token in tokenise(text)) == expected


BITS = [*"aZéЖºC ,().:;…'’-/_&%1•", "...", "n't", " ", "www", "\n", "(&F)", "漢"]
TEXTS = st.lists(st.sampled_from(BITS), max_size=12).map("".join)


@settings(max_examples=1000, derandomize=True, deadline=None)
@given(TEXTS)
def test_the_short_cut_for_plain_words_changes_no_token(text):
    assert tokens._PIECE.findall(text) == re.findall(rf"\s*+(?:{tokens._ANY})|\s+", text)


@settings(max_examples=1000, derandomize=True, deadline=None)
@given(TEXTS)
def test_the_short_cut_for_end_marks_changes_no_outline(text):
    assert surface.outline(text) == surface._ALL_OF_IT.sub("", text).upper()

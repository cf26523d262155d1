import random

import pytest

from ebmt_cat.formats.memories.omegat_tags import parse_pair
from ebmt_cat.model import Code, CodeKind, codes_of, joined, plain
from ebmt_cat.translate.match.split_words import with_whole_words
from tests.support.engines import propose

KNOWN = {"slider", "sub", "routine", "subroutine", "x", "n", "the"}


def mended(text):
    segment = with_whole_words(parse_pair(text, "")[0], KNOWN)
    return "".join(item if isinstance(item, str) else item.data for item in segment)


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("the sli<b0>der</b0>", "the <b0>slider</b0>"),
        ("<b0>the S</b0>lider", "<b0>the Slider</b0>"),
        ("sl<u0>i</u0>der", "<u0>slider</u0>"),
        ("<b0>sli</b0><i1>der</i1>", "<b0>slider</b0><i1></i1>"),
    ],
)
def test_tags_move_to_the_edges_of_a_known_word(source, expected):
    assert mended(source) == expected


@pytest.mark.parametrize("source", ["x<s0>n</s0>", "<b0>Sub</b0>routine", "sli<x0/>der", "wom<b0>bat</b0>"])
def test_other_tags_stay(source):
    assert mended(source) == source


def test_the_text_and_the_order_of_the_tags_never_change():
    chance, moved = random.Random(0), 0
    for _ in range(300):
        items = list("the slider, the subroutine")
        for number in range(chance.randint(1, 3)):
            for kind in (CodeKind.OPEN, CodeKind.CLOSE):
                items.insert(chance.randint(0, len(items)), Code(kind, str(number)))
        segment = joined(items)
        whole = with_whole_words(segment, KNOWN)
        assert (plain(whole), codes_of(whole)) == (plain(segment), codes_of(segment))
        moved += whole != segment
    assert moved


def test_a_divided_word_is_translated_as_a_whole_one_is(engine):
    sentence = "Drag the slider to change the {} of the brush."
    divided, whole = (propose(engine, sentence.format(word)) for word in ("opa<b0>city</b0>", "<b0>opacity</b0>"))
    assert "Deckkraft" in divided.target
    assert divided.target == whole.target

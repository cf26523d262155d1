import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ebmt_cat.formats.memories.omegat_tags import parse_pair
from ebmt_cat.model import Code, CodeKind, codes_of, is_well_nested, plain
from ebmt_cat.text.parted import take_apart
from ebmt_cat.translate.finish.codes import PlacedWord, with_codes

trees = st.recursive(
    st.sampled_from(["word ", "a", " ", ", ", None]), lambda inner: st.lists(inner, max_size=4), max_leaves=14
)


def flattened(tree, items):
    name = str(len(items))
    if isinstance(tree, list):
        items.append(Code(CodeKind.OPEN, name))
        for child in tree:
            flattened(child, items)
        items.append(Code(CodeKind.CLOSE, name))
    else:
        items.append(tree or Code(CodeKind.ALONE, name))
    return items


def parents(segment):
    found, waiting = {}, [None]
    for code in codes_of(segment):
        if code.kind is CodeKind.CLOSE:
            waiting.pop()
        found[code] = waiting[-1]
        if code.kind is CodeKind.OPEN:
            waiting.append(code.id)
    return found


@settings(max_examples=400, derandomize=True, deadline=None)
@given(st.lists(trees, max_size=4), st.data())
def test_any_nesting_comes_out_complete_and_nested_the_same(forest, data):
    segment = tuple(flattened([*forest, "end"], [])[1:-1])
    source = take_apart(segment)
    links = data.draw(st.lists(st.integers(-1, len(source.texts) - 1), min_size=1, max_size=10))
    target = with_codes(source, [PlacedWord(" ", f"w{j}", link) for j, link in enumerate(links)])
    assert len(codes_of(target)) == len(codes_of(segment))
    assert is_well_nested(codes_of(target))
    assert parents(target) == parents(segment)
    assert plain(target).split() == [f"w{j}" for j in range(len(links))]


@pytest.mark.parametrize(
    ("source", "target", "expected"),
    [
        ("the <g0>red</g0> car", "la:0 voiture:2 rouge:1", "la voiture <g0>rouge</g0>"),
        ("<g0>red</g0> <g1>car</g1>", "voiture:1 rouge:0", "<g1>voiture</g1> <g0>rouge</g0>"),
        (" <x0/>red car<x1/>\n", "voiture:1 rouge:0", " <x0/>voiture rouge<x1/>\n"),
        ("<g0>red car</g0>", "la:-1 voiture:1 rouge:0", "<g0>la voiture rouge</g0>"),
        ("press <x0/> now", "drücken:0 jetzt:1", "drücken <x0/> jetzt"),
        ('see <a href="x">red</a> car', "siehe:0 Auto:2 rot:1", 'siehe Auto <a href="x">rot</a>'),
    ],
)
def test_codes_follow_their_words(source, target, expected):
    words = [PlacedWord(" ", text, int(link)) for text, link in (word.split(":") for word in target.split())]
    result = with_codes(take_apart(parse_pair(source, "")[0]), words)
    assert "".join(item if isinstance(item, str) else item.data for item in result) == expected


def test_pairs_that_overlap_keep_their_order():
    codes = [Code(kind, name) for kind in (CodeKind.OPEN, CodeKind.CLOSE) for name in "12"]
    source = take_apart((codes[0], "a ", codes[1], "b", codes[2], " c", codes[3]))
    assert codes_of(with_codes(source, [PlacedWord(" ", "x", link) for link in (2, 1, 0)])) == codes

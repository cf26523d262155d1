"""Whatever an example holds comes back from the index's bytes."""

from hypothesis import given, settings
from hypothesis import strategies as st

from ebmt_cat.learn.index.example_text import deserialised, origin_in, serialised
from ebmt_cat.model import Code, CodeKind, Example

texts = st.text(st.sampled_from("a 1\0\xfe\xff\ud800\udcff\uffff語"), max_size=4)
segments = st.lists(texts | st.builds(Code, st.sampled_from(CodeKind), texts, texts, texts), max_size=4).map(tuple)
links = st.lists(st.tuples(st.integers(0, 500), st.integers(0, 500)), max_size=3).map(tuple)
fields = dict.fromkeys(["origin", "date", "previous", "following", "key", "plural"], texts)


@settings(derandomize=True)
@given(st.builds(Example, segments, segments, links=links, **fields))
def test_an_example_survives(example):
    data = serialised(example)
    assert deserialised(data, example.id, example.reviewed, example.feedback) == example
    assert origin_in(data) == example.origin

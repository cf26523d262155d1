import itertools
from collections import defaultdict

from ebmt_cat.learn.index.suffixes import DEPTH
from tests.support.engines import grown_engine, mixtures, passage_in


def test_the_suffix_index_has_every_occurrence_of_every_span():
    engine = grown_engine()
    arrays = engine.view.arrays
    keys = arrays.source["key"].tolist()
    occurrences = defaultdict(list)
    for place, length in itertools.product(range(len(keys)), range(1, DEPTH + 1)):
        occurrences[tuple(keys[place : place + length])].append(place)
    for text in mixtures(60):
        query = passage_in(engine, text).query
        wanted = query.words["key"].tolist()
        for start in range(len(wanted)):
            for length in range(1, min(DEPTH, len(wanted) - start) + 1):
                recent = arrays.recent_suffixes[slice(*query.recent[start, length - 1])]
                learned = arrays.suffixes[slice(*query.learned[start, length - 1])]
                assert sorted([*recent, *learned]) == occurrences[tuple(wanted[start : start + length])]

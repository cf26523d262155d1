import random

from ebmt_cat.align.words.aligner import align_words

WORDS = {
    "der": "the",
    "alte": "old",
    "neue": "new",
    "Haus": "house",
    "fehlt": "lacks",
    "hilft": "helps",
    "hier": "here",
}


def test_a_compound_is_linked_to_both_of_its_words():
    chance = random.Random(0)
    sources = [chance.sample(sorted(WORDS), 4) for _ in range(60)]
    targets = [[WORDS[word] for word in source] for source in sources]
    for source, target in zip(sources[:6], targets[:6], strict=True):
        source[2:2], target[2:2] = ["Rechtsbeistand"], ["legal", "counsel"]
    assert all({(2, 2), (2, 3)} <= set(links) for links in align_words(sources, targets)[:6])

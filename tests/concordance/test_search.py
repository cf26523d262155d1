import random
from collections import Counter

import pytest

from ebmt_cat.align.words.links import SURE
from ebmt_cat.concordance.renderings import NEARBY, WIDEST_GAP
from ebmt_cat.concordance.search import search
from ebmt_cat.concordance.spelling import atoms_of, spelled
from ebmt_cat.errors import InputError
from ebmt_cat.learn.index import layouts
from ebmt_cat.learn.quality import DOUBTFUL
from ebmt_cat.model import Code, CodeKind, Example, LanguagePair
from ebmt_cat.translate.engine import Engine
from ebmt_cat.workflow.memory import open_memory
from tests.support.engines import engine_of, example, teach

EVERYTHING = 10**6


@pytest.fixture(scope="module")
def view(samples):
    return open_memory([samples / "memory.tmx"]).engine.view


def marked(found):
    """The marked texts of an example's source and target."""
    sides = (found.source, found.source_marks), (found.target, found.target_marks)
    return tuple([text[start:end] for start, end in marks] for text, marks in sides)


def counts(result):
    return [(translation.text, translation.count) for translation in result.found[0].translations]


def view_of(*pairs, target="de"):
    examples = [
        Example(*(side if isinstance(side, tuple) else (side,) for side in pair), n) for n, pair in enumerate(pairs, 1)
    ]
    return Engine.learn(examples, LanguagePair("en", target), jobs=1).view


def test_translations_come_by_frequency_with_both_sides_marked():
    engine = engine_of(
        example("open the image", "öffne die Grafik", "0-0 1-1 2-2"),
        example("save the image", "speichere das Bild", "0-0 1-1 2-1 2-2"),
        example("Image size", "Größe vom Bild", "0-2 1-0"),
        example("an image here", "etwas hier", "0-0 2-1"),
    )
    result = search(engine.view, "IMAGE")
    assert counts(result) == [("Bild", 2), ("Grafik", 1), ("", 1)]
    assert sorted(map(marked, result.found[0].translations[0].examples)) == [
        (["Image"], ["Bild"]),
        (["image"], ["Bild"]),
    ]
    back = search(engine.view, "grafik").found[0]
    assert (back.side, back.language, marked(back.translations[0].examples[0])) == (
        "target",
        "de",
        (["image"], ["Grafik"]),
    )
    shortened = search(engine.view, "image", translations=1, examples=1).found[0]
    assert (shortened.count, shortened.more_translations, len(shortened.translations[0].examples)) == (4, 1, 1)


def test_a_gap_is_filled_unless_it_translates_something_else():
    engine = engine_of(
        example("rightclick now", "klicke mit der Rechten jetzt", "0-0 0-3 1-4"),
        example("remove pictures", "nimm Bilder weg", "0-0 0-2 1-1"),
    )
    assert counts(search(engine.view, "rightclick")) == [("klicke mit der Rechten", 1)]
    assert counts(search(engine.view, "remove")) == [("nimm … weg", 1)]


def test_an_example_that_is_added_is_found_at_once():
    engine = engine_of(example("open the image", "öffne das Bild", "0-0 1-1 2-2"))
    assert not search(engine.view, "airbrush").found
    teach(engine, "open the airbrush", "öffne die Spritzpistole", "0-0 1-1 2-2")
    assert counts(search(engine.view, "airbrush")) == [("Spritzpistole", 1)]


BOLD = Code(CodeKind.OPEN, "1"), Code(CodeKind.CLOSE, "1")


@pytest.mark.parametrize(
    ("source", "text", "expected"),
    [
        (("🎨 Pick the ", BOLD[0], "red", BOLD[1], " brush"), "red  brush", "red brush"),
        ("Pick the <b>red</b> brush", "brush", "brush"),
        ("Save _As Copy", "as copy", "As Copy"),
        ("Op_en the file", "open", "Op_en"),
        ("Export as PDF now", "pdf", "PDF"),
        ("Take 10 mg daily", "MG", "mg"),
        ("Edit config.yaml first", "config", "config.yaml"),
        ("It isn’t there", "isn't", "isn’t"),
        ("It isn’t there", "is not", "isn’t"),
        ("The cafe\u0301 is shut", "CAFÉ", "cafe\u0301"),
        ("Große Straße", "strasse", "Straße"),
        ("word " * 300 + "Needle, word", "needle", "Needle"),
    ],
)
def test_the_searched_words_are_marked_where_they_are_written(source, text, expected):
    (finding,) = search(view_of((source, "Eins zwei drei")), text).found
    assert (finding.count, marked(finding.translations[0].examples[0])[0]) == (1, [expected])


def test_japanese_is_found_as_whole_words_and_else_inside_them():
    pairs = [("Insert a table", "表を挿入します"), ("Show the file", "ファイルを表示します")]
    view = view_of(*pairs, target="ja")
    for text, expected in [
        ("表", "表"),
        ("ファイルを表示", "ファイルを表示"),
        ("ﾌｧｲﾙ", "ファイル"),
        ("イルを表", "ファイルを表示"),
    ]:
        (finding,) = search(view, text).found
        assert (finding.count, marked(finding.translations[0].examples[0])[1]) == (1, [expected])


def test_without_a_hit_it_says_what_the_memory_has(view):
    assert (search(view, "brusch").found, search(view, "brusch").suggestions[0]) == ([], "brush")
    assert search(view, "purple elephant brush").suggestions == ["brush"]
    assert search(view, "qqqqq").suggestions == []
    assert search(view_of(), "brush").found == []


@pytest.mark.parametrize("text", ["", " \n", "a" * 201])
def test_an_empty_or_endless_search_is_refused(view, text):
    with pytest.raises(InputError, match="search"):
        search(view, text)


class BruteForce:
    """The same search by loops, an example at a time."""

    def __init__(self, view):
        self.view = view
        self.vocabularies = {"source": view.source_words, "target": view.target_words}

    def words(self, number, side):
        tokens = self.view.tokens(number)
        return (
            tokens.source["word"] if side == "source" else self.view.target_words.forms["word"][tokens.target["form"]]
        ).tolist()

    def text(self, words, side):
        return " ".join(spelled(self.vocabularies[side].text_of(word)) for word in words)

    def kind(self, word, side):
        form = self.vocabularies[side].forms[word]
        return "punctuation" if form["kind"] == layouts.PUNCTUATION else "marker" if form["marker"] else "content"

    def rendering(self, number, span, side, other):
        own, theirs = self.words(number, side), self.words(number, other)
        if self.view.examples["quality"][number] < DOUBTFUL:
            return ""
        links = [(int(link[side]), int(link[other]), int(link["strength"])) for link in self.view.tokens(number).links]
        kinds = [self.kind(word, other) for word in theirs]
        taken = {j for _, j, strength in links if strength >= SURE}
        best = {}
        for i, j, strength in sorted(links, key=lambda k: (-k[2], abs(k[0] / len(own) - k[1] / len(theirs)))):
            if i in span:
                best.setdefault((i, self.vocabularies[other].forms["stem"][theirs[j]]), (j, strength))
        sure = {j for j, strength in best.values() if strength >= SURE}
        weak = {j for j, _ in best.values() if j not in taken and kinds[j] == "content"}
        linked = sure | {j for j in weak if any(abs(j - k) <= NEARBY for k in sure)}
        edges = {self.kind(own[i], side) for i in (span[0], span[-1])}
        content = [j for j in linked if kinds[j] == "content"]
        if "punctuation" not in edges:
            linked = {j for j in linked if kinds[j] != "punctuation"}
        if content and edges == {"content"}:
            linked = {j for j in linked if min(content) <= j <= max(content)}
        written, previous = [], None
        for j in sorted(linked):
            gap = range(j if previous is None else previous + 1, j)
            is_filled = len(gap) <= WIDEST_GAP and not any(k in taken and kinds[k] == "content" for k in gap)
            written += [self.text([theirs[k]], other) for k in gap] if is_filled else ["…"]
            written.append(self.text([theirs[j]], other))
            previous = j
        return " ".join(written)

    def count(self, text, side, other):
        wanted, found = spelled(text), Counter()
        for number in range(len(self.view)):
            texts = [self.text([word], side) for word in self.words(number, side)]
            for start in range(len(texts)):
                for end in range(start + 1, min(start + len(atoms_of(text)), len(texts)) + 1):
                    if " ".join(texts[start:end]) == wanted:
                        found[self.rendering(number, range(start, end), side, other)] += 1
        return found


@pytest.mark.parametrize(("side", "other"), [("source", "target"), ("target", "source")])
def test_any_phrase_of_the_memory_gets_what_brute_force_finds(view, side, other):
    chance, brute = random.Random(1), BruteForce(view)
    for _ in range(60):
        words = brute.words(chance.randrange(len(view)), side)
        start = chance.randrange(len(words))
        text = brute.text(words[start : start + chance.choice([1, 1, 2, 3])], side).upper()
        finding = next(found for found in search(view, text, EVERYTHING, EVERYTHING).found if found.side == side)
        listed = Counter()
        for translation in finding.translations:
            wording = " … ".join(map(spelled, translation.text.split(" … ")))
            listed[wording] += translation.count
            for found in translation.examples:
                marks = dict(zip(("source", "target"), marked(found), strict=True))
                assert (spelled(*marks[side]), " … ".join(map(spelled, marks[other]))) == (spelled(text), wording)
        assert listed == brute.count(text, side, other), text
        frequencies = [translation.count for translation in finding.translations if translation.text]
        assert (frequencies, finding.count) == (sorted(frequencies, reverse=True), listed.total())

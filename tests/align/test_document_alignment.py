import json

import pytest
from lxml import etree

from ebmt_cat.formats.documents import markdown_blocks, plain_blocks
from ebmt_cat.formats.memories.reader import read_memories
from ebmt_cat.model import LanguagePair, codes_of, plain
from ebmt_cat.text.sentences import sentence_ends
from tests.support.memory_files import saved
from tests.support.native_files import docx, paragraph, run

# Model-written.
ENGLISH = """\
---
title: Kettle
---
# Using the kettle

Fill the kettle with at most 1.5 litres of water. Close the **lid** and
press the [red switch](switch.html). The lamp lights up.

```
kettle --boil
```

## Cleaning

Unplug the kettle first. Wipe it with a damp cloth. Never put it in water.

- Descale it every 4 weeks.
- Rinse the filter under the tap.

## Warranty

The warranty lasts 24 months from the day of purchase.
"""
GERMAN = """\
# Den Wasserkocher benutzen

Füllen Sie höchstens 1,5 Liter Wasser in den Kocher. Drücken Sie den [roten Schalter](switch.html), wenn der
**Deckel** zu ist. Die Lampe leuchtet auf.

## Reinigung

Ziehen Sie zuerst den Stecker und wischen Sie ihn mit einem feuchten Tuch ab. Tauchen Sie ihn nie in Wasser.

- Entkalken Sie ihn alle 4 Wochen.
- Spülen Sie den Filter unter dem Hahn.

## Garantie

Die Garantie gilt 24 Monate ab dem Tag des Kaufs.
"""


@pytest.fixture
def align(cli, tmp_path):
    def run(source, target, *flags, suffix="md", encoding="utf-8"):
        paths = [tmp_path / f"{name}.{suffix}" for name in ("en", "de")]
        for path, text in zip(paths, (source, target), strict=True):
            path.write_bytes(text if isinstance(text, bytes) else text.encode(encoding))
        languages = ["--source-lang", "en", "--target-lang", "de"]
        return cli("align", "documents", *paths, *languages, "-o", tmp_path / "out.tmx", *flags)

    return run


def examples(folder):
    return list(read_memories([folder / "out.tmx"], LanguagePair("en", "de")))


@pytest.mark.parametrize(("encoding", "newline"), [("utf-8", "\n"), ("utf-16", "\r\n")])
def test_markdown_becomes_a_memory(align, tmp_path, encoding, newline):
    outcome = align(ENGLISH.replace("\n", newline), GERMAN.replace("\n", newline), encoding=encoding)
    assert (outcome.code, outcome.err) == (0, "")
    found = examples(tmp_path)
    assert [(plain(example.source)[:12], plain(example.target)[:12]) for example in found] == [
        ("Using the ke", "Den Wasserko"),
        ("Fill the ket", "Füllen Sie h"),
        ("Close the li", "Drücken Sie "),
        ("The lamp lig", "Die Lampe le"),
        ("Cleaning", "Reinigung"),
        ("Unplug the k", "Ziehen Sie z"),
        ("Never put it", "Tauchen Sie "),
        ("Descale it e", "Entkalken Si"),
        ("Rinse the fi", "Spülen Sie d"),
        ("Warranty", "Garantie"),
        ("The warranty", "Die Garantie"),
    ]
    assert plain(found[5].source) == "Unplug the kettle first. Wipe it with a damp cloth."
    assert [(code.id, code.data) for code in codes_of(found[2].target)] == [
        ("2", "["),
        ("2", "](switch.html)"),
        ("1", "**"),
        ("1", "**"),
    ]


def test_a_missing_section_is_located_and_the_rest_is_aligned(align, tmp_path):
    extra = "## Recycling\n\nTake old appliances to a collection point. Ask your council where the nearest one is.\n\n"
    outcome = align(ENGLISH.replace("## Warranty", f"{extra}## Warranty"), GERMAN, "--json")
    message = 'only the source has the heading "Recycling" and the 2 after it'
    assert json.loads(outcome.out)["divergences"] == [{"source_line": 20, "target_line": 13, "message": message}]
    assert "en.md, line 20" in outcome.err
    assert [plain(example.target) for example in examples(tmp_path) if example.source == ("Warranty",)] == ["Garantie"]


def test_a_heading_of_another_level_and_a_divided_paragraph_are_reported(align):
    outcome = align(ENGLISH, GERMAN.replace("## Garantie", "### Garantie").replace(" Die Lampe", "\n\nDie Lampe"))
    assert "level 2 in the source has level 3" in outcome.err
    assert "only the target starts a new paragraph here" in outcome.err


def test_doubtful_pairs_are_marked_or_left_out(align, tmp_path):
    sentence = "The warranty lasts 24 months from the day of purchase."
    untranslated = GERMAN.replace(GERMAN.splitlines()[-1], sentence)
    align(ENGLISH, untranslated)
    marked = etree.parse(tmp_path / "out.tmx").xpath("//tu[prop[@type='x-ebmt-doubtful']]/tuv[1]/seg/text()")
    assert marked == [sentence]
    align(ENGLISH, untranslated, "--skip-doubtful")
    assert len(examples(tmp_path)) == 10


@pytest.mark.parametrize("option", ["--glossary", "--tm"])
def test_a_seed_lexicon_finds_the_missing_sentence(align, tmp_path, option):
    terms = {"horse": "Pferd", "river": "Fluss", "spoon": "Löffel", "cloud": "Wolke", "chair": "Stuhl", "tree": "Baum"}
    (tmp_path / "seed.tsv").write_text("en\tde\n" + "".join(f"{a}\t{b}\n" for a, b in terms.items()), "utf-8")
    source = "horse and river\nspoon and cloud\nchair and tree\n"
    for target, expected in (("Pferd und Fluss", "0\t0\n1\t\n2\t\n"), ("Stuhl und Baum", "0\t\n1\t\n2\t0\n")):
        align(source, target, "--presegmented", option, tmp_path / "seed.tsv", "--beads", tmp_path / "beads")
        assert (tmp_path / "beads").read_text() == expected


def test_unrelated_documents_are_all_doubtful(align, shared):
    folder = shared / "alignment" / "sentences" / "dev"
    source, target = ((folder / f"00.{side}.txt").read_bytes().splitlines(True) for side in ("source", "target"))
    outcome = align(b"".join(source[:150]), b"".join(target[-150:]), "--presegmented", "--json")
    assert "Check that the documents translate each other" in outcome.err
    assert len(json.loads(outcome.out)["doubtful"]) == json.loads(outcome.out)["pairs"]


def test_beads_count_the_lines_of_presegmented_text(align, tmp_path):
    source = "It costs 25 euros. Pay now.\n\nDelivery takes 14 days.\nReturns are free of charge.\n"
    target = "Es kostet 25 Euro.\nZahlen Sie jetzt.\nDie Lieferung dauert 14 Tage.\nDie Rückgabe ist kostenlos.\n"
    align(source, target, "--presegmented", "--beads", tmp_path / "beads", suffix="txt")
    assert (tmp_path / "beads").read_text() == "0\t0,1\n2\t2\n3\t3\n"


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b" \n", "no text"), (b"%PDF-1.7", "a PDF"), (b"\xd0\xcf\x11\xe0", "old"), (b"abc\0" + b"x" * 99, "not a text")],
)
def test_what_is_no_document_is_refused(align, tmp_path, content, cause):
    outcome = align(ENGLISH, content)
    assert outcome.code == 1
    assert cause in outcome.err
    assert not (tmp_path / "out.tmx").exists()


def as_word(markdown):
    blocks = markdown_blocks(markdown)
    return docx("".join(paragraph(run(plain(block.text)), f"Heading{block.level}") for block in blocks))


def test_places_in_a_word_document_are_paragraphs(align, tmp_path):
    outcome = align(as_word(ENGLISH), GERMAN.replace("## Garantie", "### Garantie"))
    assert "en.md, paragraph 7 and" in outcome.err and "de.md, line 13" in outcome.err
    assert len(examples(tmp_path)) == 11


def test_a_picture_does_not_join_the_sentences_after_it(align, tmp_path):
    page = '<p><img src="a.png"> {}</p>'
    sides = "It costs 25 euros. It lasts 14 days.", "Es kostet 25 Euro. Es hält 14 Tage."
    align(*map(page.format, sides), suffix="html")
    assert len(examples(tmp_path)) == 2


def test_two_folders_become_one_memory_and_a_bad_document_costs_only_its_pair(cli, tmp_path):
    files = {"en/kettle_en.docx": as_word(ENGLISH), "de/kettle_de.md": GERMAN, "en/alone.txt": "No partner."}
    files |= {"en/price.txt": "It costs 25 euros.", "de/price.html": "<p>Es kostet 25 Euro."}
    files |= {"en/scan.txt": "Text.", "de/scan.txt": "%PDF-1.7"}
    for name, content in files.items():
        saved(tmp_path / name, content)
    command = ["align", "documents", tmp_path / "en", tmp_path / "de", "--source-lang", "en", "--target-lang", "de"]
    outcome = cli(*command, "-o", tmp_path / "out.tmx", "--json")
    result = json.loads(outcome.out)
    assert outcome.code == 1
    assert [document["pairs"] for document in result["documents"]] == [11, 1]
    assert result["left_out"] == [str(tmp_path / "en/alone.txt")] and "alone.txt: left out" in outcome.err
    assert len(result["errors"]) == 1 and "scan.txt: this is a PDF" in outcome.err
    assert [example.origin for example in examples(tmp_path)] == ["kettle_en.docx"] * 11 + ["price.txt"]
    assert "would replace" in cli(*command, "-o", tmp_path / "de/price.html").err
    assert cli(*command, "-o", tmp_path / "out.tmx", "--beads", tmp_path / "beads").code == 2


def test_an_input_is_never_overwritten(align, tmp_path):
    assert align(ENGLISH, GERMAN, "--beads", tmp_path / "de.md").code == 1
    assert (tmp_path / "de.md").read_text("utf-8") == GERMAN


@pytest.mark.parametrize(
    ("text", "blocks"),
    [
        (
            "Title\n=====\n\nThis line was wrapped by an editor just before the name\nLondon, and it was wrapped once "
            "more just before the word\nend.\n\n* One item\n* Two\n",
            [
                (1, 1, "Title"),
                (
                    4,
                    0,
                    "This line was wrapped by an editor just before the name London, and it was wrapped once more "
                    "just before the word end.",
                ),
                (8, 0, "One item"),
                (9, 0, "Two"),
            ],
        ),
        ("Setup\nPlug it in.\nTurn it on.", [(1, 1, "Setup"), (2, 0, "Plug it in."), (3, 0, "Turn it on.")]),
        (
            "この文章は長いので途中で改行されていますがつ\nづきがあります。",
            [(1, 0, "この文章は長いので途中で改行されていますがつづきがあります。")],
        ),
    ],
)
def test_plain_text_structure(text, blocks):
    assert [(block.line, block.level, plain(block.text)) for block in plain_blocks(text)] == blocks


def test_markdown_tables_quotes_and_html():
    text = "| Key | Use |\n|-|-|\n| `F1` | Help &amp; tips |\n\n> A\n> note\n\n<!-- hidden -->\n\n<p>Shown</p>\n"
    found = [(block.line, plain(block.text)) for block in markdown_blocks(text)]
    assert found == [(1, "Key"), (1, "Use"), (3, "F1"), (3, "Help & tips"), (5, "A note"), (10, "Shown")]


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("en", 'Dr. J. R. Ewing left. |See Fig. 3. |It is 3.5 m. |"Go!" he said. |Press Ctrl+S. |Then stop.'),
        ("de-CH", "Am 3. Mai kam z. B. Dr. Meier. |Lesen Sie Schritt 3. |Gut so."),
        ("ja", "保存します。|終了しますか？|はい。"),
        ("en", "1. Smile 😀 now. |Done."),
    ],
)
def test_sentence_breaks(language, text):
    whole = text.replace("|", "")
    ends = sentence_ends(whole, language)
    assert [whole[start:end] for start, end in zip([0, *ends], ends, strict=False)] == text.split("|")


def test_align_words_writes_a_line_for_each_pair(cli, tmp_path):
    (tmp_path / "en").write_text("red house\nred car\n\nblue house\nblue car\n" * 5)
    (tmp_path / "es").write_text("casa roja\nmoto roja\n\ncasa azul\nmoto azul\n" * 5)
    assert cli("align", "words", tmp_path / "en", tmp_path / "es", "-o", tmp_path / "links").code == 0
    assert (tmp_path / "links").read_text() == "0-1 1-0\n0-1 1-0\n\n0-1 1-0\n0-1 1-0\n" * 5


def test_align_words_refuses_files_of_different_lengths(cli, tmp_path):
    (tmp_path / "en").write_text("a\nb\n")
    (tmp_path / "es").write_text("a\n")
    outcome = cli("align", "words", tmp_path / "en", tmp_path / "es", "-o", tmp_path / "links")
    assert outcome.code == 1
    assert "has 2" in outcome.err

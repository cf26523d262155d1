"""The HTML pages, in headless Chromium."""

import shutil
from pathlib import Path
from xml.sax.saxutils import escape

import pytest

from ebmt_cat.formats.jobs.job import JobSegment, Status
from ebmt_cat.model import (
    DEFAULT_MIN_CONFIDENCE,
    Code,
    CodeKind,
    Concern,
    Example,
    LanguagePair,
    Match,
    Method,
    Origin,
    Part,
    Proposal,
)
from ebmt_cat.reports.marking import differences
from ebmt_cat.reports.review import write_review
from ebmt_cat.workflow.pretranslate import JobResult, Outcome, Row

MARKUP = '</script><b id="leak">bold</b><img src="missing.png"><!-- &amp; {{ 7*7 }}'


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    program = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if program is None:
        pytest.skip("needs Chromium")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=program)


@pytest.fixture
def visit(browser):
    """Open a page. By the end of the test, it must have logged nothing and asked for nothing but itself."""
    page, complaints, opened = browser.new_page(), [], []
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", complaints.append)
    page.on("request", lambda request: request.url in opened or complaints.append(request.url))

    def open_page(path):
        opened.append(path.as_uri())
        page.goto(opened[-1])
        return page

    yield open_page
    page.close()
    assert complaints == []


def review_of(path, rows, languages=("en", "de"), names=("job.xlf",)):
    """A page of (source, proposal) rows, all made from the example that the proposal matches."""
    pair = LanguagePair(*languages)
    made = [
        Row(
            JobSegment("a", str(number), source, (), pair, Status.OPEN),
            Outcome(proposal.method.value) if proposal.confidence >= DEFAULT_MIN_CONFIDENCE else Outcome.OPEN,
            pair,
            proposal,
            example=lambda _, proposal=proposal: proposal.matches[0].example,
        )
        for number, (source, proposal) in enumerate(rows, 1)
    ]
    write_review(path, [JobResult(Path(name), None, "XLIFF 1.2", pair, made) for name in names], DEFAULT_MIN_CONFIDENCE)
    return path


def repair(old_source, old_target, kept, swapped, target=None, confidence=80, **more):
    parts = (Part(kept, Origin.KEPT, "", 7), Part(swapped, Origin.KEYHOLE, "red", 7))
    matches = (Match(Example((old_source,), (old_target,), 7), 75),)
    return Proposal(
        target or (kept + swapped,), Method.REPAIRED, confidence, 3, 75, False, (7,), matches, parts, **more
    )


def ids(page):
    return [int(text) for text in page.locator("#rows .id").all_inner_texts()]


def tab_to(page, text):
    for _ in range(40):
        page.keyboard.press("Tab")
        if text in page.evaluate("document.activeElement.textContent"):
            return
    pytest.fail(f"the keyboard does not reach {text}")


@pytest.fixture
def mixed(visit, tmp_path):
    """The review of a segment of each group, those that need the least attention first."""
    variants = [
        {"confidence": 20, "warnings": (Concern("number", "Count."),)},
        {"confidence": 100},
        {},
        {"unsure": ((7, 10),)},
        {"warnings": (Concern("untranslated", "Look."), Concern("untranslated", "Again."))},
        {"warnings": (Concern("brand-new", "Look."),)},
    ]
    rows = [(("It is red",), repair("It is blue", "Es ist blau", "Es ist", " rot", **more)) for more in variants]
    return visit(review_of(tmp_path / "r.html", rows))


def test_the_review_leads_with_a_summary_and_with_what_to_check(mixed):
    assert mixed.inner_text("#summary") == (
        f"Filled: 5 of 6 segments, from a confidence of {DEFAULT_MIN_CONFIDENCE}%. "
        "Check first: 3 with a warning or marked words."
    )
    assert mixed.locator("#groups b").all_inner_texts() == ["2", "1", "1", "1", "1", "0"]
    kinds = [row.split("\t")[:2] for row in mixed.locator("body > .kinds tbody tr").all_inner_texts()]
    assert kinds == [["Untranslated word", "1"], ["Brand-new", "1"]]
    assert ids(mixed) == [5, 6, 4, 3, 2, 1]


def test_filled_and_open_rows_differ_in_words_and_in_colour_and_each_score_has_a_label(mixed):
    filled, left = mixed.locator("#rows tr.unmarked"), mixed.locator("#rows tr.open")
    assert [row.locator(".state").inner_text() for row in (filled, left)] == ["Filled", "Open"]
    assert len({row.evaluate("row => getComputedStyle(row).backgroundColor") for row in (filled, left)}) == 2
    assert filled.locator("td").last.inner_text().splitlines()[:2] == ["Confidence 80%", "Best match 75%"]


def test_the_keyboard_reaches_the_filters_and_the_origins(mixed):
    mixed.fill("#find", "nowhere")
    assert mixed.is_visible("#nothing")
    mixed.focus("#groups button")
    tab_to(mixed, "Untranslated word")
    mixed.keyboard.press("Enter")
    assert ids(mixed) == [5]
    assert mixed.locator(".origins").count() == 0
    tab_to(mixed, "Origins")
    mixed.keyboard.press("Enter")
    assert mixed.inner_text(".origins .keyhole") == "rot for “red” (word swapped in)"
    assert "It is blue\nEs ist blau" in mixed.inner_text(".origins")
    mixed.keyboard.press("Space")
    assert mixed.locator(".origins").count() == 0
    mixed.focus("#open-warnings summary")
    for key in ("Enter", "Tab", "Enter"):
        mixed.keyboard.press(key)
    assert ids(mixed) == [1]


def test_the_words_to_check_are_marked_across_tags_and_no_mark_is_text(visit, tmp_path):
    target = ("🎨 ist ", Code(CodeKind.ALONE, "1"), "sehr rot!")
    more = {"unsure": ((2, 10), (14, 15)), "notes": (Concern("name", "Copied."),)}
    proposal = repair("It is blue", "Es ist blau", "🎨 ist", " sehr rot!", target, **more)
    page = visit(review_of(tmp_path / "r.html", [(("It is red",), proposal)]))
    assert page.locator("#rows mark.unsure").all_text_contents() == ["ist ", "sehr", "!"]
    assert page.inner_text(".proposal") == "🎨 ist sehr rot!"
    assert page.get_attribute(".proposal .tag", "aria-label") == "tag <1/>"
    assert page.inner_text(".remark") == "Note: Copied."


def test_a_row_shows_the_difference_the_edit_and_the_warning(mixed):
    row = mixed.locator("#rows tr").first
    assert row.locator("del").all_inner_texts() == ["blue", "blau"]
    assert row.locator("ins").all_inner_texts() == ["red", "rot"]
    assert row.locator(".warning").all_inner_texts() == ["Warning: Look.", "Warning: Again."]


def test_a_kept_translation_is_shown_above_the_proposal_that_was_only_offered(visit, tmp_path):
    pair = LanguagePair("en", "de")
    segment = JobSegment("a", "1", ("Red",), ("Rötlich",), pair, Status.DRAFT)
    row = Row(segment, Outcome.KEPT, pair, Proposal(("Rot",), Method.EXACT, 100, 3, 100), offered=True)
    write_review(tmp_path / "r.html", [JobResult(Path("job.xlf"), None, "XLIFF 1.2", pair, [row])])
    cell = visit(tmp_path / "r.html").locator("#rows td:nth-child(3) > div")
    assert cell.all_text_contents() == ["Rötlich", "Not filled in, only offered", "Rot"]


def test_filtering_and_sorting_reach_all_of_ten_thousand_rows(visit, tmp_path):
    rows = [((f"Line {n}.",), repair("a", "b", "Zeile ", str(n), confidence=n % 100)) for n in range(1, 10_000)]
    rows.append((("Last",), Proposal(("Letzte",), Method.EXACT, 100, 3, 100)))
    page = visit(review_of(tmp_path / "r.html", rows))
    page.select_option("#order", "job")
    assert ids(page) == list(range(1, 101))
    page.click("#next")
    page.click("#onward")
    assert ids(page)[0] == 201
    page.select_option("#order", "highest")
    assert ids(page)[:3] == [10_000, 99, 199]
    page.fill("#least", "42")
    page.fill("#most", "42")
    assert ids(page) == list(range(42, 10_000, 100))
    assert page.inner_text("#count") == "100 of 10,000 segments"
    page.fill("#find", "zeile 99")
    assert ids(page) == [9942]
    page.select_option("#method", "exact")
    page.click("#reset")
    page.select_option("#order", "method")
    assert ids(page)[:2] == [10_000, 1]
    page.select_option("#method", "exact")
    assert ids(page) == [10_000]


def test_right_to_left_text_that_starts_with_latin_letters(visit, tmp_path):
    proposal = repair("a", "ب", "PDF ", "أحمر", unsure=((0, 3), (4, 8)))
    page = visit(review_of(tmp_path / "r.html", [(("PDF is red",), proposal)], ("en", "ar")))
    first, second = (mark.bounding_box() for mark in page.locator(".proposal mark").all())
    assert second["x"] < first["x"]


@pytest.mark.parametrize("names", [["<img src=x> &amp;.xlf"], ["<img src=x> &amp;.xlf", "b.xlf"]])
def test_markup_stays_text_in_the_review(visit, tmp_path, names):
    more = {"warnings": (Concern("codes", MARKUP),), "memories": (MARKUP,)}
    proposal = repair(f"{MARKUP}?", MARKUP, MARKUP, MARKUP, **more)
    page = visit(review_of(tmp_path / "r.html", [((MARKUP,), proposal)], names=names))
    page.check("#all-origins")
    assert page.inner_text("#rows td:nth-child(2) > .text") == MARKUP
    assert page.inner_text(".origin mark") == MARKUP
    assert names[0] in page.inner_text("body")
    assert page.locator("#leak, img").count() == 0


def test_markup_stays_text_in_a_report(visit, cli, tmp_path):
    unit = f'<tu><tuv xml:lang="en"><seg>{escape(MARKUP)}</seg></tuv><tuv xml:lang="de"><seg>Ja</seg></tuv></tu>'
    (tmp_path / "m.tmx").write_text(f'<tmx version="1.4"><header srclang="en"/><body>{unit * 2}</body></tmx>')
    cli("report", "memory", "--tm", tmp_path / "m.tmx", "-o", tmp_path / "m.html")
    page = visit(tmp_path / "m.html")
    page.locator("#findings summary").first.click()
    assert MARKUP in page.inner_text("#findings")
    assert page.locator("#leak, img").count() == 0


@pytest.mark.parametrize("command", [["report", "memory"], ["report", "job", "job.xlf"], ["evaluate"]])
def test_each_report_draws_its_charts(visit, cli, samples, tmp_path, monkeypatch, command):
    monkeypatch.chdir(samples)
    assert cli(*command, "--tm", "memory.tmx", "-o", tmp_path / "r.html").code == 0
    page = visit(tmp_path / "r.html")
    assert page.locator("svg[role=img]").count() >= 2
    page.locator("details").evaluate_all("folds => folds.forEach(fold => fold.open = true)")
    assert max(page.locator("svg[role=img] rect").evaluate_all("bars => bars.map(bar => bar.getBBox().width)")) == 330


def test_pretranslate_writes_a_row_for_every_segment(visit, cli, samples, tmp_path):
    job, memory = samples / "job.xlf", samples / "memory.tmx"
    cli("pretranslate", job, "--tm", memory, "-o", tmp_path / "o.xlf", "--review", tmp_path / "r.html")
    page = visit(tmp_path / "r.html")
    assert len(ids(page)) == job.read_text("utf-8").count("<trans-unit")
    assert page.inner_text("#rows tr:last-child .state") == "Locked"


@pytest.mark.parametrize(
    ("old", "new"), [("a b c", "a x c"), ("", "a"), ("a", ""), ("a b", " b  a "), ("青い線を引く", "赤い線を消す")]
)
def test_differences_spell_both_texts(old, new):
    runs = differences(old, new)
    assert "".join(kept + added for kept, _, added in runs) == new
    assert "".join(kept + removed for kept, removed, _ in runs).replace(" ", "") == old.replace(" ", "")

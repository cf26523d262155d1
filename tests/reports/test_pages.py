"""The HTML pages, in headless Chromium."""

import shutil
from pathlib import Path
from xml.sax.saxutils import escape

import pytest

from ebmt_cat.formats.jobs.job import JobSegment, Status
from ebmt_cat.model import Code, CodeKind, Concern, Example, LanguagePair, Match, Method, Origin, Part, Proposal
from ebmt_cat.reports.review import differences, write_review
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


def review_of(path, rows, languages=("en", "de")):
    """A page of (source, proposal) rows, all made from the example that the proposal matches."""
    pair = LanguagePair(*languages)
    made = [
        Row(
            JobSegment("a", str(number), source, (), pair, Status.OPEN),
            Outcome(proposal.method.value),
            pair,
            proposal,
            example=lambda _, proposal=proposal: proposal.matches[0].example,
        )
        for number, (source, proposal) in enumerate(rows, 1)
    ]
    write_review(path, [JobResult(Path("job.xlf"), None, "XLIFF 1.2", pair, made)])
    return path


def repair(old_source, old_target, kept, swapped, target=None, confidence=80, **more):
    parts = (Part(kept, Origin.KEPT, "", 7), Part(swapped, Origin.KEYHOLE, "red", 7))
    matches = (Match(Example((old_source,), (old_target,), 7), 75),)
    return Proposal(
        target or (kept + swapped,), Method.REPAIRED, confidence, 3, 75, False, (7,), matches, parts, **more
    )


def ids(page):
    return [int(text) for text in page.locator("#rows td:first-child").all_inner_texts()]


def test_the_words_to_check_are_marked_across_parts_and_codes(visit, tmp_path):
    target = ("🎨 ist ", Code(CodeKind.ALONE, "1"), "sehr rot!")
    more = {"unsure": ((2, 10), (14, 15)), "notes": (Concern("name", "Copied."),)}
    proposal = repair("It is blue", "Es ist blau", "🎨 ist", " sehr rot!", target, **more)
    page = visit(review_of(tmp_path / "r.html", [(("It is red",), proposal)]))
    assert page.locator("#rows .unsure").all_inner_texts() == ["ist", "sehr", "!"]
    assert page.locator("#rows td:nth-child(3) > .text").inner_text() == "🎨 ist <1/>sehr rot!"
    assert page.locator(".note").inner_text() == "Copied."


def test_a_row_shows_the_difference_the_edit_and_each_part(visit, tmp_path):
    bold = Code(CodeKind.OPEN, "1"), Code(CodeKind.CLOSE, "1")
    target = ("Es ", bold[0], "ist", bold[1], " rot")
    proposal = repair("It is blue", "Es ist blau", "Es ist", " rot", target, warnings=(Concern("number", "Look."),))
    page = visit(review_of(tmp_path / "r.html", [(("It is red",), proposal)]))
    assert page.locator("#rows del").all_inner_texts() == ["blue", "blau"]
    assert page.locator("#rows ins").all_inner_texts() == ["red", "rot"]
    assert page.locator("#rows td:nth-child(3) > .text").inner_text() == "Es <1>ist</1> rot"
    assert "Look." in page.locator(".warning").inner_text()
    swapped, tip = page.locator("#rows .keyhole"), page.locator("#tip")
    assert swapped.evaluate("part => getComputedStyle(part, '::after').content") == '"W"'  # it reads without colour
    for show in (swapped.focus, swapped.hover):
        assert tip.is_hidden()
        show()
        assert tip.is_visible()
        assert "Es ist blau" in tip.inner_text()
        page.keyboard.press("Escape")


def test_filtering_and_sorting_reach_all_of_ten_thousand_rows(visit, tmp_path):
    rows = [((f"Line {n}.",), repair("a", "b", "Zeile ", str(n), confidence=n % 100)) for n in range(1, 10_000)]
    rows.append((("Last",), Proposal(("Letzte",), Method.EXACT, 100, 3, 100)))
    page = visit(review_of(tmp_path / "r.html", rows))
    assert ids(page) == list(range(1, 101))
    page.click("#next")
    assert ids(page)[0] == 101
    page.select_option("#order", "highest")
    assert ids(page)[:3] == [10_000, 99, 199]
    page.fill("#least", "42")
    page.fill("#most", "42")
    assert ids(page) == list(range(42, 10_000, 100))
    assert page.inner_text("#count") == "100 of 10,000 segments"
    page.fill("#find", "zeile 99")
    assert ids(page) == [9942]
    page = visit(tmp_path / "r.html")
    page.select_option("#order", "method")
    assert ids(page)[:2] == [10_000, 1]
    page.select_option("#method", "exact")
    assert ids(page) == [10_000]
    page.check("#warned")
    assert ids(page) == []


def test_right_to_left_text_that_starts_with_latin_letters(visit, tmp_path):
    page = visit(review_of(tmp_path / "r.html", [(("PDF is red",), repair("a", "ب", "PDF ", "أحمر"))], ("en", "ar")))
    kept, swapped = (page.locator(f"#rows .{origin}").bounding_box() for origin in ("kept", "keyhole"))
    assert swapped["x"] < kept["x"]


def test_markup_stays_text_in_the_review(visit, tmp_path):
    proposal = repair(f"{MARKUP}?", MARKUP, MARKUP, MARKUP, warnings=(Concern("codes", MARKUP),))
    page = visit(review_of(tmp_path / "r.html", [((MARKUP,), proposal)]))
    page.locator("#rows .keyhole").focus()
    assert page.locator("#rows td:nth-child(2) > .text").inner_text() == MARKUP
    assert MARKUP in page.inner_text("#tip")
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
    assert max(page.locator("svg[role=img] rect").evaluate_all("bars => bars.map(bar => bar.getBBox().width)")) == 330


def test_pretranslate_writes_a_row_for_every_segment(visit, cli, samples, tmp_path):
    job, memory = samples / "job.xlf", samples / "memory.tmx"
    cli("pretranslate", job, "--tm", memory, "-o", tmp_path / "o.xlf", "--review", tmp_path / "r.html")
    page = visit(tmp_path / "r.html")
    assert len(ids(page)) == job.read_text("utf-8").count("<trans-unit")
    assert "locked" in page.inner_text("#rows tr:first-child")


@pytest.mark.parametrize(
    ("old", "new"), [("a b c", "a x c"), ("", "a"), ("a", ""), ("a b", " b  a "), ("青い線を引く", "赤い線を消す")]
)
def test_differences_spell_both_texts(old, new):
    runs = differences(old, new)
    assert "".join(kept + added for kept, _, added in runs) == new
    assert "".join(kept + removed for kept, removed, _ in runs).replace(" ", "") == old.replace(" ", "")

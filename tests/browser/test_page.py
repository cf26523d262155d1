"""`ebmt-cat open` in headless Chromium."""

import os

import pytest

from benchmarks.page_process import opened
from benchmarks.server_process import TIMEOUT_SECONDS
from tests.reports.test_pages import MARKUP, browser  # noqa: F401
from tests.support.job_samples import confirm, job_in
from tests.support.memory_files import PAIRS, saved, tmx_of
from tests.support.omegat_window import wait_for

REPAIRED = "Drag the slider to change the opacity of the brush."
CORRECTED = "Mit dem Schieber ändern Sie die Deckkraft des Pinsels."
MOST_TABS = 40
FOCUS_IS_LATER = 4  # the DOM's DOCUMENT_POSITION_FOLLOWING


@pytest.fixture
def served(data):
    with opened(data) as process_and_address:
        yield process_and_address


@pytest.fixture
def page(browser, served):  # noqa: F811
    """By the end of the test, it must have logged nothing and asked for nothing but its own addresses."""
    context, complaints, address = browser.new_context(), [], served[1]
    context.set_default_timeout(1000 * TIMEOUT_SECONDS / 5)
    context.on("console", lambda message: complaints.append(message.text))
    context.on("weberror", lambda failure: complaints.append(failure.error))
    context.on("request", lambda request: request.url.startswith(address) or complaints.append(request.url))
    opened_page = context.new_page()
    opened_page.goto(address)
    yield opened_page
    context.close()
    assert complaints == []


def tab_to(page, selector):
    """Go by Tab, or back by Shift+Tab, to a control."""
    control = page.locator(selector)
    control.wait_for()
    for _ in range(MOST_TABS):
        position = control.evaluate("control => control.compareDocumentPosition(document.activeElement)")
        if not position:
            return
        page.keyboard.press("Shift+Tab" if position & FOCUS_IS_LATER else "Tab")
    pytest.fail(f"{selector} cannot be reached by keyboard")


def press(page, selector, key="Enter"):
    tab_to(page, selector)
    page.keyboard.press(key)


def choose(page, selector, path):
    with page.expect_file_chooser() as chooser:
        press(page, selector, "Space")
    chooser.value.set_files(path)


def drop(page, selector, name, content):
    script = "([name, content]) => { const d = new DataTransfer(); d.items.add(new File([content], name)); return d }"
    files = page.evaluate_handle(script, [name, content])
    page.locator(f".drop:has({selector})").dispatch_event("drop", {"dataTransfer": files})


def create_client(page, name):
    page.locator("#client-name:focus").wait_for()
    page.keyboard.type(f"{name}\n")
    page.locator("#add-memories:focus").wait_for()


def test_the_whole_loop_by_keyboard(page, served, data, samples, tmp_path):
    page.on("filechooser", lambda _: None)  # so that no real dialog is ever opened
    job = saved(tmp_path / "job.xlf", job_in("1.2", [REPAIRED, "Quarterly revenue exceeded forecasts."]))
    create_client(page, "Inkwren")
    choose(page, "#add-memories", samples / "memory.tmx")
    choose(page, "#add-glossaries", samples / "glossary.tsv")
    page.locator("#glossaries").get_by_text("glossary.tsv").wait_for()
    assert page.locator("#pairs").inner_text() == "English to German: 301 translations"

    choose(page, "#job", job)
    press(page, "#translate-form .primary")
    page.get_by_role("heading", name="Filled 1 of 2 segments").wait_for()
    assert page.locator("#spoken").inner_text() == "Filled 1 of 2 segments"
    page.frame_locator("#translate iframe").locator("#rows").get_by_text("Deckkraft").first.wait_for()
    with page.expect_download() as download:
        press(page, "#translate a.primary")
    assert download.value.suggested_filename == "job.pretranslated.xlf"
    download.value.save_as(reviewed := tmp_path / "reviewed.xlf")
    assert "um die Deckkraft des Pinsels zu ändern" in reviewed.read_text("utf-8")

    confirm("1.2", reviewed, {0: CORRECTED})
    press(page, "#translate-tab", "ArrowRight")
    choose(page, "#reviewed", reviewed)
    press(page, "#learn-form .primary")
    page.get_by_role("heading", name="Learned 1 new translation").wait_for()
    assert "You changed 1 of 1 proposal." in page.locator("#learn-results").inner_text()

    press(page, "#learn-tab", "ArrowLeft")
    press(page, "#translate-form .primary")
    page.get_by_text("1 from exact matches").wait_for()
    with page.expect_download() as download:
        press(page, "#translate a.primary")
    assert f'"exact-match">{CORRECTED}</target>' in download.value.path().read_text("utf-8")

    press(page, "#translate .report-job")
    page.frame_locator("#reports iframe").get_by_text("Inkwren, job.xlf").wait_for()
    press(page, "#report-memory")
    page.frame_locator("#reports iframe").get_by_text("Inkwren, en to de").wait_for()
    press(page, "#reports-tab", "ArrowLeft")
    tab_to(page, "#search-text")
    page.keyboard.type("pinsl\n")
    press(page, "#search-results button:text-is('Pinsel')")
    marks = [page.locator(f"mark.{kind}").first.inner_text().lower() for kind in ("searched", "linked")]
    assert marks == ["pinsel", "brush"]

    press(page, "#quit")
    press(page, "#question-yes")
    page.get_by_text("ebmt-cat has stopped").wait_for()
    assert (served[0].wait(TIMEOUT_SECONDS), list(data.glob("runs/*"))) == (0, [])


def test_markup_in_a_name_or_a_segment_stays_text(page):
    name = '<img id="leak" src=x>'
    shown = name if os.name != "nt" else "_img id=_leak_ src=x_"
    source, target = f"🎨 Paint {MARKUP}", f"🎨 Malen {MARKUP}"
    create_client(page, MARKUP)
    drop(page, "#add-memories", f"{name}.tmx", tmx_of([(source, target), *PAIRS]))
    page.locator("#memories").get_by_text(f"{shown}.tmx").wait_for()
    drop(page, "#add-glossaries", f"{name}.tbx", "<html/>")
    page.locator(".error").get_by_text(f"{shown}.tbx: this is not a glossary").wait_for()
    drop(page, "#job", f"{name}.xlf", job_in("1.2", [source]))
    page.click("#translate-form .primary")
    page.get_by_role("link", name=f"Download {shown}.pretranslated.xlf").wait_for()
    page.frame_locator("#translate iframe").locator("#rows").get_by_text(target).first.wait_for()
    page.click("#search-tab")
    page.fill("#search-text", "paint")
    page.keyboard.press("Enter")
    assert page.locator("mark.searched").inner_text() == "Paint"
    assert page.locator(".translation td").all_inner_texts() == [source, target, f"{shown}.tmx"]
    assert [frame.locator("#leak, img").count() for frame in page.frames] == [0, 0]


def test_work_outlasts_a_reload_and_can_then_be_cancelled(page, holding):
    create_client(page, "Acme")
    with holding() as journal:
        drop(page, "#add-memories", "memory.tmx", tmx_of(PAIRS))
        page.get_by_text("Storing the examples").wait_for()
        wait_for(journal.exists)
        page.reload()
        page.get_by_role("button", name="Cancel: Adding memory.tmx").click()
        page.locator("#memory-results").get_by_text("Cancelled: Adding memory.tmx").wait_for()
    page.get_by_text("No memory yet").wait_for()


def test_a_job_chosen_for_one_client_is_not_carried_to_the_next(page):
    create_client(page, "Acme")
    drop(page, "#job", "acme.xlf", job_in("1.2", ["Hello"]))
    page.get_by_text("acme.xlf").wait_for()
    page.click("#new-client")
    create_client(page, "Other")
    assert page.get_by_text("acme.xlf").count() == 0
    page.get_by_text("Back up or delete").click()
    page.click("#delete-client")
    page.click("#question-yes")
    page.locator("#client option", has_text="Other").wait_for(state="detached")
    assert page.locator("#client option").all_inner_texts() == ["Acme"]

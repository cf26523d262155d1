"""The manual against the product: its links lead somewhere, and the guide explains every kind of warning."""

import re
from pathlib import Path

import pytest

from ebmt_cat.concerns import CEILINGS, NOTES
from ebmt_cat.reports.warning_kinds import ADVICE

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *ROOT.glob("docs/*.md"), ROOT / "samples/README.md", ROOT / "plugins/README.md"]


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text("utf-8"), flags=re.DOTALL)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_kind_of_warning_has_advice():
    source = "".join(path.read_text("utf-8") for path in (ROOT / "ebmt_cat").rglob("*.py"))
    raised = set(re.findall(r'\bConcern\(\s*"([\w-]+)"', source))
    assert (raised | CEILINGS.keys()) - NOTES == ADVICE.keys()


def test_the_guide_gives_the_same_advice_on_each_warning():
    rows = re.findall(r"^\| (.+) \(`([\w-]+)`\) \| .+ \| (.+) \|$", prose(ROOT / "docs/guide.md"), re.MULTILINE)
    assert {kind: (title, action) for title, kind, action in rows} == ADVICE


@pytest.mark.parametrize("page", sorted(PAGES), ids=lambda page: page.relative_to(ROOT).as_posix())
def test_links_lead_somewhere(page):
    broken = []
    for name, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", prose(page)):
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(f"{name}#{anchor}")
    assert broken == []

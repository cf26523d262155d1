"""Finding a TMX file's new units by their hashes gives what reading it whole does, or no answer."""

import gzip
import random

import pytest

from ebmt_cat.formats.tmx_outline import growth_of, moved, outline_of
from ebmt_cat.workflow.file_changes import growth
from tests.support.memory_files import EN_DE, read, saved, tmx, tu

MOST = 5
UNITS = [tu(("en", f"Shape <ph>&lt;b/></ph>{n}"), ("de", f"Größe\n{n}")) for n in range(30)]
NEW = [
    tu(("en", f"<![CDATA[Tab & {n}]]>"), ("de", f"Tab {n}"), attributes=' changedate="20260131T120000Z"') for n in "AB"
]
SKIPPED = [tu(("en", "Alone")), tu(("en", "Empty"), ("de", "")), tu(("en", "R & D"), ("de", "F & E"))]
SAVINGS = [
    lambda units: tmx(*units),
    lambda units: tmx(*units, tool="another\ntool").replace("<body>", "<!-- saved -->\n<body>"),
    lambda units: tmx(*units, encoding="UTF-16").encode("utf-16"),
    lambda units: gzip.compress(tmx(*units).encode("utf-8-sig")),
    lambda units: tmx(*(f"\n  {unit}" for unit in units)),
]


@pytest.mark.parametrize("seed", range(30))
def test_new_units_and_warnings_are_those_of_a_whole_reading(tmp_path, seed):
    chance, units, old_warnings, warnings = random.Random(seed), list(UNITS), [], []
    for unit in chance.sample(SKIPPED, 2):
        units.insert(chance.randrange(len(units) + 1), unit)
    path = saved(tmp_path / "memory.tmx", chance.choice(SAVINGS)(units))
    earlier, old = outline_of(path, EN_DE), read(path, warnings=old_warnings)
    for unit in [*NEW, chance.choice(UNITS).replace("<tu>", '<tu tuid="copy" changedate="20250101T000000Z">')]:
        units.insert(chance.choice([0, len(units), chance.randrange(len(units))]), unit)
    saved(path, chance.choice(SAVINGS)(units))
    expected = growth(read(path, warnings=warnings), iter(old), (), MOST)
    grown = growth_of(path, EN_DE, earlier, MOST)
    assert len(expected) == 3
    assert growth(grown.after, iter(grown.before), (), MOST) == expected
    assert [moved(warning, path, earlier, grown) for warning in old_warnings] == warnings


@pytest.mark.parametrize(
    "content",
    [
        tmx(*UNITS[1:], *NEW),
        tmx(*UNITS[::-1]),
        tmx(*UNITS, *NEW).replace("Größe\n7", "Maß\n7"),
        tmx(*UNITS, *NEW * MOST),
        *(tmx(*UNITS, unit) for unit in SKIPPED),
        tmx(*UNITS, tu(("en", "Bell\a"), ("de", "Glocke"))),
        tmx(*UNITS, tu(("en", "January"), ("de-AT", "Jänner"))),
        tmx(*UNITS, *NEW, tool="OmegaT"),
        tmx(*UNITS, *NEW, tool="R & D"),
        tmx(*UNITS, *NEW).removesuffix("</body>\n</tmx>\n"),
        tmx(*UNITS, *NEW).encode().replace(b"Tab A", b"Tab \xff"),
        tmx(*UNITS, *NEW).replace("<tmx", '<!DOCTYPE tmx [<!ENTITY a "b">]><tmx'),
        tmx(*UNITS[:5], "<!--", NEW[0], *UNITS[5:20], "-->", NEW[1], *UNITS[20:]),
        "en,de\nOpen,Öffnen\n",
    ],
    ids=lambda content: "",
)
def test_any_other_change_gives_no_answer(tmp_path, content):
    earlier = outline_of(saved(tmp_path / "memory.tmx", tmx(*UNITS)), EN_DE)
    assert growth_of(saved(tmp_path / "memory.tmx", content), EN_DE, earlier, MOST) is None


def test_a_file_of_many_blocks_is_divided_as_a_small_one_is(tmp_path):
    few, many = (outline_of(saved(tmp_path / "memory.tmx", tmx(*UNITS * times)), EN_DE) for times in (1, 400))
    assert many.hashes == few.hashes * 400
    assert list(many.lines) == list(range(5, 5 + 2 * len(many.hashes), 2))

"""What Weblate and Okapi do to text and languages before they ask, and what they need back."""

from urllib.parse import quote

import pytest

from ebmt_cat.formats.memories.omegat_tags import parse_pair
from ebmt_cat.model import Code, CodeKind, Example, Method, Proposal
from ebmt_cat.server.escapes import translate_escaped
from ebmt_cat.server.guards import Access
from ebmt_cat.workflow.memory import open_memory
from tests.server.test_api import client_of

PAIRS = [
    ('The mask "%s" is empty.', "Die Maske „%s“ ist leer."),
    ("%d pages of %s were printed.", "%d Seiten von %s wurden gedruckt."),
    ("Move {item} to {folder} now.", "Jetzt nach {folder} das Element {item} verschieben."),
    ("Copied %d words from %s today.", "Heute aus %2$s genau %1$d Wörter kopiert."),
    ("Press <x0/> to go on.", "Weiter mit <x0/>."),
    ('Type "yes" in C:\\Temp.', 'Tippen Sie "ja" in C:\\Temp.'),
    ('Write \\" for a quote.', 'Schreiben Sie \\" für ein Zitat.'),
]


def serving(pairs, target_lang="de", warn=print):
    memory = open_memory(source_lang="en", target_lang=target_lang, allow_empty=True)
    memory.learn([Example(*parse_pair(*pair)) for pair in pairs])
    return client_of(memory, Access(), warn)


@pytest.fixture(scope="module")
def client():
    return serving(PAIRS)


def hits(client, text, pair="en/de"):
    reply = client.get(f"/tmserver/{pair}/unit/{quote(text, safe='')}")
    assert reply.status_code == 200
    return reply.json


@pytest.mark.parametrize(
    ("source", "target"),
    [
        ('The mask "[X10X]" is empty.', "Die Maske „[X10X]“ ist leer."),
        ("[X0X] pages of [X12X] were printed.", "[X0X] Seiten von [X12X] wurden gedruckt."),
        ("Move [X5X] to [X15X] now.", "Jetzt nach [X15X] das Element [X5X] verschieben."),
        ("Press [X6X] to go on.", "Weiter mit [X6X]."),
        ('Type \\"yes\\" in C:\\\\Temp.', 'Tippen Sie \\"ja\\" in C:\\\\Temp.'),
        ('The mask \\"%s\\" is empty.', "Die Maske „%s“ ist leer."),
        *PAIRS[-2:],
    ],
)
def test_markers_and_escapes_do_not_hide_an_exact_match(client, source, target):
    assert hits(client, source) == [{"source": source, "target": target, "quality": 100}]
    reply = client.get("/translate", query_string={"q": source, "langpair": "en|de"}).json
    assert reply["responseData"]["translatedText"] == target


def test_placeholders_that_are_filled_by_their_order_are_never_swapped(client):
    targets = [hit["target"] for hit in hits(client, "Copied [X7X] words from [X21X] today.")]
    assert not [target for target in targets if target.index("[X21X]") < target.index("[X7X]") or "%" in target]


def test_okapis_escaped_quotes_around_a_code(client):
    query = {"q": "The mask \\&quot;<br id='p1'/>\\&quot; is empty.", "source": "en", "target": "de"}
    assert (
        client.get("/translate", query_string=query).json["data"]["translation"]
        == "Die Maske „<br id='p1'/>“ ist leer."
    )


CODE = Code(CodeKind.ALONE, "1")


@pytest.mark.parametrize(
    ("source", "target", "sent"),
    [
        (("Don\\'t",), ("Geht\\’s",), False),
        (("Don\\'t",), ("Nicht",), True),
        (("In C:\\", CODE, "ew"), (CODE, " in C:\\ew"), False),
        (("In C:\\Users",), ("In C:\\Benutzer",), True),
    ],
)
def test_a_proposal_that_parts_a_backslash_from_its_character_is_withheld(source, target, sent):
    proposal = Proposal(target, Method.REPAIRED, 80, 3, 80)
    assert translate_escaped(source, lambda _: proposal) == (proposal if sent else None)


def test_weblates_trial_in_another_pair_gets_no_matches_and_no_error():
    warnings = []
    client = serving([("test", "essai")], "fr", warnings.append)
    assert hits(client, "test") == hits(client, "test", "fr/en") == []
    assert len(warnings) == 1 and "en to fr" in warnings[0]


@pytest.mark.parametrize(
    ("served", "listed", "other"),
    [
        ("zh-TW", ["zh_tw", "zh_hant"], "zh_hans"),
        ("zh-CN", ["zh_cn", "zh_hans"], "zh_hant"),
        ("sr-Latn-RS", ["sr_latn_rs", "sr_latn"], "sr_cyrl"),
        ("pt-BR", ["pt_br", "pt"], "es"),
    ],
)
def test_every_listed_tag_is_served_and_another_script_is_not(served, listed, other):
    client = serving([("test", "x")], served)
    assert client.get("/tmserver/languages/").json["targetLanguages"] == listed
    for tag in (*listed, served[:2]):
        assert hits(client, "test", f"en/{tag}")[0]["target"] == "x"
    assert hits(client, "test", f"en/{other}") == []

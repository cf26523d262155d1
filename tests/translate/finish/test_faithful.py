"""A filled segment says what its source says. Where that cannot be done, the segment stays open with a reason."""

from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ebmt_cat.model import DEFAULT_MIN_CONFIDENCE, FAULT_CONFIDENCE
from ebmt_cat.translate.finish.checking.facts import FactCheck
from tests.support.engines import SAMPLE, engine_of, example, propose, warnings_of, with_settings, written

STORED = [
    ("Set the oven to 5 °C.", "Stellen Sie den Ofen auf 5 °C ein."),
    ("The bottle holds 2.5 ml of oil.", "Die Flasche fasst 2,5 ml Öl."),
    ("The offer ends on 03/28/2024.", "Das Angebot endet am 28.03.2024."),
    ("The studio opens at 9:30 AM.", "Das Studio öffnet um 9:30 Uhr."),
    ("The call to pam_start failed today.", "Der Aufruf von pam_start schlug heute fehl."),
    ("The server has the address 192.168.1.20 now.", "Der Server hat jetzt die Adresse 192.168.1.20."),
    ("Pass the --force flag to the tool.", "Übergeben Sie dem Werkzeug den Schalter --force."),
    ("Redefinition of %qD in %<main%>", "Neudefinition von %qD in %<main%>"),
]
seeded = settings(max_examples=40, derandomize=True, deadline=None)
memories = pytest.mark.parametrize("alone", [True, False], ids=["one unit", "with the sample"])


@cache
def engine_with(number, alone):
    return engine_of(*([] if alone else SAMPLE), example(*STORED[number]))


def changed(number, alone, old, new):
    """The proposal for a stored source with one part replaced."""
    return propose(engine_with(number, alone), STORED[number][0].replace(old, new))


def assert_right_or_open(proposal, expected):
    assert written(proposal) == expected or (proposal.confidence <= FAULT_CONFIDENCE and proposal.warnings)


@memories
@pytest.mark.parametrize(
    ("number", "old", "new", "old_target", "new_target"),
    [
        (0, "5 °C", "-5 °C", "5 °C", "-5 °C"),
        (0, "5 °C", "41 °F", "5 °C", "41 °F"),
        (1, "2.5 ml", "1,250.75 ml", "2,5 ml", "1.250,75 ml"),
        (1, "2.5 ml", "2.5 mg", "2,5 ml", "2,5 mg"),
        (2, "03/28/2024", "11/02/2026", "28.03.2024", "02.11.2026"),
        (3, "9:30 AM", "4:15 PM", "9:30", "16:15"),
        (4, "pam_start", "pam_acct_mgmt", "pam_start", "pam_acct_mgmt"),
        (5, "192.168.1.20", "10.0.0.1", "192.168.1.20", "10.0.0.1"),
        (6, "--force", "--delete", "--force", "--delete"),
        (7, "%qD", "%q+#D", "%qD", "%q+#D"),
    ],
)
def test_a_new_fact_is_filled_in_the_memory_s_style(alone, number, old, new, old_target, new_target):
    proposal = changed(number, alone, old, new)
    assert (written(proposal), proposal.warnings) == (STORED[number][1].replace(old_target, new_target), ())
    assert proposal.confidence >= DEFAULT_MIN_CONFIDENCE


@memories
@seeded
@given(
    sign=st.sampled_from(["", "-", "+"]),
    whole=st.integers(0, 99_999_999),
    grouped=st.booleans(),
    fraction=st.sampled_from(["", "5", "05", "125", "0001"]),
    unit=st.sampled_from(["ml", "mL", "mg", "kg", "µg", "MB", "Mb"]),
)
def test_any_quantity_keeps_its_value(alone, sign, whole, grouped, fraction, unit):
    english = f"{sign}{whole:{',' * grouped}}{'.' * bool(fraction)}{fraction}"
    german = english.translate(str.maketrans(".,", ",."))
    proposal = changed(1, alone, "2.5 ml", f"{english} {unit}")
    assert_right_or_open(proposal, f"Die Flasche fasst {german} {unit} Öl.")


@memories
@seeded
@given(day=st.dates().filter(lambda day: 1000 <= day.year < 3000) | st.dates().map(lambda day: day.replace(year=2028)))
def test_any_date_keeps_its_value(alone, day):
    proposal = changed(2, alone, "03/28/2024", f"{day:%m/%d/%Y}")
    assert_right_or_open(proposal, f"Das Angebot endet am {day:%d.%m.%Y}.")


@memories
@seeded
@given(
    parts=st.lists(
        st.sampled_from(["pam", "start", "layer", "open", "not", "file", "brush", "x2"]), min_size=2, max_size=4
    ),
    joiner=st.sampled_from(["_", ".", "camel"]),
)
def test_any_identifier_comes_out_whole(alone, parts, joiner):
    name = parts[0] + "".join(map(str.title, parts[1:])) if joiner == "camel" else joiner.join(parts)
    assert_right_or_open(changed(4, alone, "pam_start", name), f"Der Aufruf von {name} schlug heute fehl.")


@pytest.mark.parametrize(
    ("source", "target", "kind"),
    [
        ("Take 2.5 mg daily.", "Täglich 25 mg einnehmen.", "number"),
        ("Take 5 mg daily.", "Täglich 5 g einnehmen.", "number"),
        ("Keep it at -5 °C.", "Bei 5 °C lagern.", "number"),
        ("Call open_file first.", "Zuerst close_file aufrufen.", "identifier"),
        ("Press <b>Go</b> now", "Jetzt Los drücken", "placeholder"),
        ("Hello %s and %s", "Hallo %s", "placeholder"),
        ("The name cannot be long.", "Der Name darf lang sein.", "negation"),
    ],
)
def test_a_stored_fault_is_not_filled_unless_a_person_confirmed_it(source, target, kind):
    proposal = propose(engine_of(example(source, target)), source)
    assert (written(proposal), warnings_of(proposal)) == (target, {kind})
    assert proposal.confidence <= FAULT_CONFIDENCE
    assert propose(engine_of(example(source, target, reviewed=True)), source).confidence == 100


@pytest.mark.parametrize(
    ("source", "target", "language"),
    [
        ("at most 5 MB", "не более 5 МБ", "ru"),
        ("Select a name.", "名前を 1 つ選択します。", "ja"),
        ("See https://example.org/en/", "Siehe https://example.org/de/", "de"),
    ],
)
def test_a_translator_s_licence_is_no_fault(source, target, language):
    assert propose(engine_of(example(source, target), languages=("en", language)), source).confidence == 100


@pytest.mark.parametrize(
    ("source", "target", "new"),
    [
        ("The rope is 10 ft long.", "Das Seil ist 3 m lang.", "The rope is 25 ft long."),
        ("Take 2 drops 2 times a day.", "2-mal täglich 2 Tropfen nehmen.", "Take 5 drops 3 times a day."),
    ],
)
def test_an_example_whose_facts_do_not_pair_off_lends_no_slot(source, target, new):
    proposal = propose(engine_of(*SAMPLE, example(source, target)), new)
    assert "number" in warnings_of(proposal) and proposal.confidence <= FAULT_CONFIDENCE


def test_a_number_before_a_magnitude_is_a_quantity_even_where_the_example_copies_it():
    engine = engine_of(*SAMPLE, example("It has 1.5 million pixels.", "Es hat 1.5 Millionen Pixel."))
    assert written(propose(engine, "It has 2.4 million pixels.")) == "Es hat 2,4 Millionen Pixel."


def test_a_number_in_words_stays_in_words_where_the_memory_s_usually_does():
    usual = [
        example(f"six {old}", f"sechs {new}", "0-0 1-1")
        for old, new in [("cups", "Tassen"), ("days", "Tage"), ("pages", "Seiten")]
    ]
    engine = engine_of(*usual, example("Wait six months now", "Jetzt 6 Monate warten", "0-3 1-1 2-2 3-0"))
    assert "6" in written(propose(with_settings(engine, constraints=False), "Wait six days now"))
    assert "sechs tage" in written(propose(engine, "Wait six days now")).lower()


def test_a_segment_without_letters_is_filled(engine):
    proposal = propose(engine, "950212-06060")
    assert (written(proposal), proposal.unsure) == ("950212-06060", ())
    assert proposal.confidence >= DEFAULT_MIN_CONFIDENCE


@pytest.mark.parametrize(("before", "after"), [("• ", ""), ("", " 🎨"), ("", " ©")])
def test_a_symbol_is_kept(engine, before, after):
    source, target = SAMPLE[0].source[0], SAMPLE[0].target[0]
    assert written(propose(engine, before + source + after)) == before + target + after


@pytest.mark.parametrize("beside_it", [2, 30])
def test_a_unit_without_its_number_is_not_the_translation_of_a_word_that_often_stands_beside_it(beside_it):
    units = [example(f"temperature {n}", f"lämpötila {n}", "0-0 1-1") for n in range(8)]
    units += [example("temperature of nine", "lämpötila yhdeksän °C", "0-0 0-2 2-1")] * beside_it
    view = engine_of(*units, languages=("en", "fi")).view
    assert [finding.concern.kind for finding in FactCheck(view, ["temperature"], ["lämpötila", "°C"]).findings()] == [
        "number"
    ]


def test_an_option_after_its_short_form_is_a_fact():
    engine = engine_of(*SAMPLE, example("Use -c/--clean for the layer.", "Nutzen Sie -c/--clean für die Ebene."))
    assert written(propose(engine, "Use -s/--save-layer for the layer.")) == "Nutzen Sie -s/--save-layer für die Ebene."

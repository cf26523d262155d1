import random
import re
import shutil
import threading
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ebmt_cat.errors import DamagedIndexError
from ebmt_cat.model import (
    DEFAULT_MIN_CONFIDENCE,
    FAULT_CONFIDENCE,
    MAX_SEGMENT_CHARACTERS,
    Example,
    Method,
    Request,
    Term,
    plain,
)
from ebmt_cat.translate.consistency import leaders_of
from ebmt_cat.translate.engine import Engine, _twin
from ebmt_cat.translate.finish import confidence
from ebmt_cat.translate.options import Options
from ebmt_cat.workers import in_processes
from tests.support.engines import (
    ENGLISH_GERMAN,
    SAMPLE,
    engine_of,
    example,
    propose,
    teach,
    translate,
    warnings_of,
    written,
)
from tests.support.omegat_window import DEADLINE_SECONDS


@pytest.fixture
def own_engine():
    return engine_of(*SAMPLE)


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (
            "The mask cannot be deleted because it is locked.",
            "Die Maske kann nicht gelöscht werden, weil sie gesperrt ist.",
        ),
        (
            "Drag the slider to change the opacity of the brush.",
            "Ziehen Sie den Regler, um die Deckkraft des Pinsels zu ändern.",
        ),
        ("The margin of the page is 2.5 cm.", "Der Rand der Seite beträgt 2,5 cm."),
        ('The template "%s" could not be saved.', "Die Vorlage „%s“ konnte nicht gespeichert werden."),
        (
            "Click <g0>Save</g0> to save the palette.",
            "Klicken Sie auf <g0>Speichern</g0>, um die Palette zu speichern.",
        ),
        ("Click <b>Save</b> to save the palette.", "Klicken Sie auf <b>Speichern</b>, um die Palette zu speichern."),
        ("Click the <x0/> icon to lock the group.", "Klicken Sie auf das Symbol <x0/>, um die Gruppe zu sperren."),
    ],
)
def test_repairs(engine, source, expected):
    proposal = propose(engine, source)
    assert written(proposal) == expected
    assert DEFAULT_MIN_CONFIDENCE <= proposal.confidence < 100
    assert "".join(part.text for part in proposal.parts) == plain(proposal.target)


def test_the_smallest_repair_gets_the_credit(engine):
    proposal = propose(engine, "The mask cannot be deleted because it is locked.")
    assert (proposal.example_ids[0], proposal.adaptability) == (proposal.matches[0].example.id, 3)
    assert [part.text for part in proposal.parts if part.origin != "kept"] == [" Maske"]


def test_two_articles_never_meet(engine):
    assert translate(engine, "This tool changes the brightness and the contrast of the selection.").endswith(
        "Kontrast der Auswahl."
    )


def test_a_word_seen_only_at_the_start_loses_its_capital_inside(engine):
    assert "und ziehen Sie" in translate(engine, "Select a color and drag the slider.")


def test_an_exact_match_takes_the_jobs_own_codes_and_edges(engine):
    proposal = propose(engine, " <g5>Click <g7>OK</g7>  to close the dialog.</g5><x9/>\n")
    assert written(proposal) == " <g5>Klicken Sie auf <g7>OK</g7>, um den Dialog zu schließen.</g5><x9/>\n"
    assert (proposal.method, proposal.confidence) == (Method.EXACT, 100)


def test_an_exact_match_with_other_codes_says_so(engine):
    proposal = propose(engine, "Click OK to close the <g0>dialog</g0>.")
    assert written(proposal) == "Klicken Sie auf OK, um den <g0>Dialog</g0> zu schließen."
    assert warnings_of(proposal) == {"codes"}
    assert proposal.confidence < 100


def test_context_then_feedback_then_recency_choose_among_exact_matches():
    engine = engine_of(example("Open", "Offen", previous="State"), example("Open", "Auf"), example("Open", "Öffnen"))
    assert engine.translate(Request(("Open",), previous="State")).target == ("Offen",)
    assert translate(engine, "Open") == "Öffnen"
    engine.set_feedback(3, -2)
    assert translate(engine, "Open") == "Auf"


def test_a_shifted_pair_is_doubted_unless_it_was_reviewed():
    source, target = (
        "Drag the slider to change the opacity of the brush and the layer.",
        "Diese Datei konnte nicht geöffnet werden, weil sie leer ist",
    )
    doubted = propose(engine_of(*SAMPLE, example(source, target)), source)
    assert "doubtful" in warnings_of(doubted) and doubted.confidence <= FAULT_CONFIDENCE
    assert propose(engine_of(*SAMPLE, example(source, target, reviewed=True)), source).confidence == 100


def test_a_correction_changes_the_next_similar_segment(own_engine):
    text = "Drag the slider to change the color of the brush."
    assert "Regler" in translate(own_engine, text)
    teach(
        own_engine,
        text.replace("color", "size"),
        "Ziehen Sie den Schieber, um die Größe des Pinsels zu ändern.",
        reviewed=True,
    )
    assert translate(own_engine, text) == "Ziehen Sie den Schieber, um die Farbe des Pinsels zu ändern."


def test_placeholders_that_change_places_are_numbered():
    engine = engine_of(
        example("copy %s to the folder %d now", "jetzt in Ordner %2$d kopieren: %1$s"), example("then", "dann")
    )
    assert translate(engine, "copy %s to the folder %d now!").startswith("jetzt in Ordner %2$d kopieren: %1$s")


@pytest.mark.parametrize(
    ("target", "links"),
    [("Zeilen: %d, Felder: %d", "0-6 1-0 3-2 4-4"), ("Felder: %2$d, Zeilen: %1$d", "0-2 1-4 3-6 4-0")],
)
def test_a_placeholder_is_paired_by_its_argument_whatever_the_links_say(target, links):
    engine = engine_of(example("%d rows and %d fields", target, links), example("then", "dann"))
    assert translate(engine, "%d rows and %d fields!").startswith(target)


def test_numbers_do_not_run_together_where_the_target_has_no_spaces():
    engine = engine_of(
        example("5% is low", "5%は低い", "0-0 1-1 3-3"), example("is 7", "7です", "1-0"), languages=("en", "ja")
    )
    assert "number" not in warnings_of(propose(engine, "1% is 0.01"))
    assert not re.search(r"%\d", translate(engine, "1% 0.01"))


def test_a_code_between_unknown_words_keeps_its_spaces(engine):
    assert translate(engine, "Quux <x0/> Frob") == "Quux <x0/> Frob"


def test_line_breaks_are_kept(engine):
    assert "\n" in translate(engine, "The mask cannot be deleted\nbecause it is locked.")


class TestWarnings:
    def test_an_untranslated_word(self, engine):
        proposal = propose(engine, "Select the airbrush in the toolbar.")
        assert ("untranslated" in warnings_of(proposal), proposal.unknown) == (True, ("airbrush",))
        assert proposal.confidence <= 60

    def test_nothing_known_is_below_the_default_threshold(self, engine):
        assert propose(engine, "Subscribers receive monthly tutorials.").confidence < DEFAULT_MIN_CONFIDENCE

    def test_an_unknown_form_is_guessed_and_flagged_but_an_opposite_is_not(self):
        engine = engine_of(example("with", "mit", "0-0"), example("a palette", "eine Farbtafel", "0-0 1-1"))
        guess = propose(engine, "palettes")
        assert (written(guess), [note.kind for note in guess.notes]) == ("Farbtafel", ["guess"])
        assert (guess.unsure, guess.warnings) == (((0, 9),), ())
        assert "mit" not in translate(engine, "without")

    def test_a_changed_number_in_an_exact_match(self):
        proposal = propose(engine_of(example("Take 2 tablets.", "3 Tabletten einnehmen.")), "Take 2 tablets.")
        assert (warnings_of(proposal), proposal.confidence) == ({"number"}, FAULT_CONFIDENCE)

    def test_a_negation_left_over(self):
        engine = engine_of(
            example("The layer is not locked now", "Die Ebene ist jetzt nicht gesperrt", "0-0 1-1 2-2 4-5 5-3")
        )
        proposal = propose(engine, "The layer is locked now")
        assert "nicht" not in written(proposal) or (
            "negation" in warnings_of(proposal) and proposal.confidence < DEFAULT_MIN_CONFIDENCE
        )

    def test_a_negation_that_cannot_be_translated(self):
        engine = engine_of(example("The layer is locked now", "Die Ebene ist jetzt gesperrt", "0-0 1-1 2-2 3-4 4-3"))
        proposal = propose(engine, "The layer is never locked now")
        assert "negation" in warnings_of(proposal)
        assert proposal.confidence < DEFAULT_MIN_CONFIDENCE

    @pytest.mark.parametrize("languages", [("ru", "en"), ("en", "ru")])
    def test_half_of_a_negated_phrase_is_not_taken_for_the_whole(self, languages):
        pairs = [(f"{word} не может ждать", f"{word} cannot wait", "0-0 1-1 2-1 3-2") for word in "ABCDEF"]
        if languages[0] == "en":
            pairs = [(target, source, "0-0 1-1 1-2 2-3") for source, target, _ in pairs]
        engine = engine_of(*(example(*pair) for pair in pairs), languages=languages)
        proposal = propose(engine, "G может ждать" if languages[0] == "ru" else "wait cannot")
        negative = any(word in written(proposal).split() for word in ("cannot", "не"))
        assert negative == (languages[0] == "en") or "negation" in warnings_of(proposal)

    def test_a_word_left_over_from_the_replaced_part(self):
        engine = engine_of(
            example("Now close all the big windows", "Großenteils jetzt alle Fenster schließen", "0-1 1-4 2-2 5-3"),
            example("small", "kleinen", "0-0"),
        )
        proposal = propose(engine, "Now close all the small windows")
        assert "Großenteils" not in written(proposal) or "leftover" in warnings_of(proposal)


class TestGlossary:
    def test_a_term_wins_over_the_memory(self, engine):
        result = translate(
            engine, "The mask cannot be deleted because it is locked.", glossary=(Term("mask", "Schablone"),)
        )
        assert result == "Die Schablone kann nicht gelöscht werden, weil sie gesperrt ist."

    def test_a_term_replaces_a_word_that_the_example_would_keep(self, engine):
        result = translate(
            engine, "Drag the slider to change the opacity of the brush.", glossary=(Term("slider", "Schieber"),)
        )
        assert result == "Ziehen Sie den Schieber, um die Deckkraft des Pinsels zu ändern."

    def test_a_term_may_be_inflected(self, engine):
        assert "des Pinsels" in translate(
            engine, "Drag the slider to change the opacity of the brush.", glossary=(Term("brush", "Pinsel"),)
        )

    def test_a_term_that_is_not_translated(self, engine):
        assert "Magic Brush" in translate(
            engine, "Select the Magic Brush in the toolbar.", glossary=(Term("Magic Brush", "Magic Brush"),)
        )

    def test_an_exact_match_without_the_term_scores_low(self, engine):
        proposal = propose(engine, "Select a color from the palette.", glossary=(Term("palette", "Farbtafel"),))
        assert (warnings_of(proposal), proposal.confidence) == ({"glossary"}, 50)


class TestJobs:
    def test_the_result_is_the_same_on_any_number_of_threads(self):
        requests = [Request((plain(item.source).replace("the", "a new", 1),)) for item in SAMPLE[::4]]
        one, three = (engine_of(*SAMPLE, jobs=jobs).translate_all(requests, jobs=jobs) for jobs in (1, 3))
        assert one == three

    def test_a_worker_process_gives_the_same_proposals(self, own_engine, tmp_path):
        own_engine.save(tmp_path)
        teach(own_engine, "Select the quill.", "Wählen Sie die Feder.", reviewed=True)
        own_engine.set_feedback(1, -5)
        tasks, options = [[[("Select the quill again.",)]], [[("Delete the quill.",)]]], Options()
        waiting = threading.Event()

        def here(task):
            waiting.wait(DEADLINE_SECONDS)  # so that the worker takes the other task
            return "here"

        class Watched(list):
            def __reduce__(self):
                waiting.set()
                return list, (list(self),)

        results = dict(in_processes(here, (_twin, (own_engine._saved, options)), list(map(Watched, tasks)), 1))
        (there,) = [position for position in results if results[position] != "here"]
        assert results[there] == [own_engine.translate(Request(tasks[there][0][0]))]
        assert "Feder" in plain(results[there][0].target)

    def test_a_job_is_done_even_if_its_workers_cannot_start(self, own_engine, tmp_path, monkeypatch):
        own_engine.save(tmp_path / "index")
        shutil.rmtree(tmp_path / "index")
        monkeypatch.setattr("ebmt_cat.translate.engine.SEGMENTS_FOR_A_PROCESS", 1)
        requests = [Request((f"Delete layer {word}.",)) for word in ("one", "two")]
        assert own_engine.translate_all(requests, jobs=2) == own_engine.translate_all(requests, jobs=1)

    def test_near_identical_segments_follow_the_first(self):
        assert leaders_of(["a b c d e f", "x y", "a b c d e g", "a b c d h g", "a b c d e h"]) == {2: 0, 4: 0}

    def test_near_identical_segments_get_the_same_terms(self):
        engine = engine_of(
            example("now open the red folder here", "jetzt hier den roten Ordner öffnen", "0-0 1-5 2-2 3-3 4-4 5-1"),
            example("now open the blue folder here", "jetzt hier den blauen Katalog öffnen", "0-0 1-5 2-2 3-3 4-4 5-1"),
        )
        requests = [Request((f"now open the {colour} folder here 5",)) for colour in ("red", "blue")]
        assert "Katalog" in plain(engine.translate(requests[1]).target)
        assert all("Ordner" in plain(proposal.target) for proposal in engine.translate_all(requests))


class TestLimits:
    def test_a_paragraph_longer_than_one_search_is_translated_in_pieces(self, engine):
        assert translate(engine, "The mask cannot be deleted because it is locked. " * 30).count("gesperrt") == 30

    def test_an_over_long_segment_is_left_open(self, engine):
        proposal = propose(engine, "word " * MAX_SEGMENT_CHARACTERS)
        assert (proposal.method, warnings_of(proposal)) == (Method.NONE, {"limit"})

    def test_an_over_long_example_is_still_an_exact_match(self):
        assert translate(engine_of(example("a " * 300, "b " * 300)), "a " * 300) == "b " * 300

    def test_a_segment_of_tags_alone_is_copied(self, engine):
        assert engine.translate(Request(("<p><b></b></p>",))).target == ("<p><b></b></p>",)
        assert engine.matches(("<b></b>",)) == []

    def test_a_source_is_never_translated_as_nothing(self):
        engine = engine_of(example("please the stop", "Halt", "2-0"), example("stop", "Halt", "0-0"))
        assert translate(engine, "please the", min_adaptability=1).strip()

    def test_an_empty_engine_learns(self):
        engine = Engine.learn([], ENGLISH_GERMAN)
        assert translate(engine, "Layer 5") == "Layer 5"
        teach(engine, "Layer 1", "Ebene 1")
        assert translate(engine, "Layer 5") == "Ebene 5"

    @settings(max_examples=150, derandomize=True, deadline=None)
    @given(
        st.lists(
            st.sampled_from(["the ", "layer ", '"', "%s", "%d ", "<b>", "</b>", "3.5", "(", "\n", "層"])
            | st.text(max_size=3),
            max_size=14,
        )
    )
    def test_any_text_gets_a_proposal_with_its_placeholders(self, engine, pieces):
        proposal = engine.translate(Request(("Select ", *pieces)))
        assert plain(proposal.target).strip()
        assert "placeholder" in warnings_of(proposal) or plain(proposal.target).count("%") >= pieces.count("%d ")


class TestConfidence:
    def test_a_small_memory_is_cautious(self, engine):
        assert engine.view.statistics.calibration == []
        assert confidence.calibrated(0.8, []) < confidence.calibrated(0.8, [0, 1])

    def test_a_memory_of_free_translations_lowers_it(self):
        chance = random.Random(0)
        words = [f"{a}{b}{c}o" for a in "bdfg" for b in "aeiu" for c in "lmnr"]
        sources = [chance.sample(words, 6) for _ in range(800)]
        lines = []
        for noise in (0, 0.5):
            targets = [
                [(chance.choice(words) if chance.random() < noise else word)[::-1] for word in source]
                for source in sources
            ]
            pairs = (Example((" ".join(s),), (" ".join(t),)) for s, t in zip(sources, targets, strict=True))
            lines.append(propose(engine_of(*pairs, languages=("eo", "io")), " ".join(words[:6])).confidence)
        assert lines[0] > 85 > 60 > lines[1]


class TestFiles:
    def test_a_saved_engine_gives_the_same_proposals_and_still_learns(self, engine, tmp_path):
        engine.save(tmp_path)
        opened = Engine.open(tmp_path)
        text = "Drag the slider to change the opacity of the brush."
        assert propose(opened, text) == propose(engine, text)
        assert list(opened.examples()) == [replace(item, id=number) for number, item in enumerate(SAMPLE, 1)]
        teach(opened, "Quill", "Feder")
        assert translate(opened, "Quill") == "Feder"
        assert len(Engine.open(tmp_path)) == len(engine)

    def test_damage_to_any_file_is_noticed(self, engine, tmp_path):
        engine.save(tmp_path)
        for path in sorted(tmp_path.iterdir()):
            whole = path.read_bytes()
            for damaged in (whole[:-3], whole[:-9] + bytes([whole[-9] ^ 1]) + whole[-8:]):
                path.write_bytes(damaged)
                with pytest.raises(DamagedIndexError):
                    Engine.open(tmp_path)
            path.write_bytes(whole)

    def test_enough_additions_ask_for_relearning(self):
        engine = engine_of(*SAMPLE[:100])
        engine.add(replace(item, id=200 + number) for number, item in enumerate(SAMPLE[100:110]))
        assert not engine.needs_relearning
        engine.add(replace(item, id=300 + number) for number, item in enumerate(SAMPLE[110:130]))
        assert engine.needs_relearning


class TestCommands:
    def test_translate_explains(self, cli, samples):
        result = cli(
            "translate", "The mask cannot be deleted because it is locked.", "--tm", samples / "memory.tmx", "--explain"
        )
        assert result.out.startswith("Die Maske kann nicht gelöscht werden")
        assert all(word in result.out for word in ("Chunks:", "Retrieved at", "Template:", "Edit, ", "Maske <= "))

    @pytest.mark.parametrize("name", ["words.tsv", "words.tbx"])
    def test_lexicon(self, cli, samples, tmp_path, name):
        assert cli("lexicon", "--tm", samples / "memory.tmx", "-o", tmp_path / name).code == 0
        assert "Deckkraft" in (tmp_path / name).read_text("utf-8")

"""Each paper's own worked examples. Links that a paper takes as given are given here too.

Where other evidence could give the same result, it is switched off, and so in turn is the method itself.
"""

import numpy as np
import pytest

from ebmt_cat.align.words import analogy
from ebmt_cat.align.words.aligner import align_words, dice, length_bias
from ebmt_cat.learn.paradigms import look_alikes, relatives, smoothed
from ebmt_cat.model import ClassMember, Method, Origin
from ebmt_cat.translate.lattice.arcs import arcs_in
from ebmt_cat.translate.lattice.features import Feature
from ebmt_cat.translate.search.decoder import Workspace
from ebmt_cat.translate.search.settings import shipped
from tests.support.engines import (
    SAMPLE,
    engine_of,
    example,
    explained,
    passage_in,
    propose,
    teach,
    translate,
    with_settings,
)


def chunked(text):
    return [(chunk.marker, chunk.source) for chunk in engine_of(example(text, "x")).chunks(1)]


def arcs_of(engine, text, kind):
    """The source and the target of the lattice's arcs of one kind; an overlap's shared words are in brackets."""
    passage = passage_in(engine, text)
    lattice = engine._decoder.prepare(engine._decoder.free_task(passage), Workspace(shipped())).scene.lattice
    found = set()
    for arc in arcs_in(lattice):
        forms = lattice.words["form"][arc["first"] - arc["head"] : arc["first"] + arc["length"]]
        words = [engine.view.target_words.text_of(form) for form in forms]
        if arc["kind"] == kind:
            shared = [f"[{' '.join(words[: arc['head']])}]"] if arc["head"] else []
            found.add((" ".join(passage.texts[arc["start"] : arc["end"]]), " ".join(shared + words[arc["head"] :])))
    return found


def only(*features, **others):
    """The shipped weights of some features, the given ones of others, and 0 for the rest."""
    weights = np.where(np.isin(list(Feature), features), shipped().weights, 0)
    for name, weight in others.items():
        weights[Feature[name.upper()]] = weight
    return weights


def repaired_examples(engine, text):
    """The ids of the examples that give templates."""
    candidates = engine._decoder.candidates(passage_in(engine, text))
    return {engine.view.id_of(c.template.example) for c in candidates if c.template and not c.template.is_untouched}


class TestGaijin:
    DRAWINGS = (
        example("the active drawing", "die aktive Zeichnung", "0-0 1-1 2-2"),
        example("the open drawings", "die offenen Zeichnungen", "0-0 1-1 2-2"),
        example("the current object", "das aktive Objekt", "0-0 1-1 2-2"),
        example("all objects", "alle Objekte", "0-0 1-1"),
        example("Close the active page now", "Schließen Sie jetzt die aktive Seite", "0-0 0-1 1-3 2-4 3-5 4-2"),
        example("all active drawings", "alle aktiven Zeichnungen", "0-0 1-1 2-2"),
        example("Save the active drawings", "Speichern Sie die aktiven Zeichnungen", "0-0 0-1 1-2 2-3 3-4"),
    )

    def test_a_short_pair_counts_for_more_in_dice(self):
        short, long = length_bias(np.array([2, 10]), np.array([2, 10]))
        assert (short, long) == pytest.approx((3, 0.6))
        assert dice(short, short + long, short) > dice(long, short + long, long)

    def test_words_are_aligned_from_the_text_alone(self):
        sources = ["the drawing", "the window", "a drawing", "a window", "window drawing"]
        targets = ["die Zeichnung", "das Fenster", "eine Zeichnung", "ein Fenster", "Zeichnung Fenster"]
        links = align_words([text.split() for text in sources * 3], [text.split() for text in targets * 3])
        assert (links[0], links[4]) == ([(0, 0), (1, 1)], [(0, 1), (1, 0)])

    def test_paradigms_need_the_translations_to_agree(self):
        view = engine_of(*self.DRAWINGS, example("the drawer", "die Schublade", "0-0 1-1")).view

        def others(word):
            words = view.target_words
            return [words.texts[other] for other in relatives(words, words.ids[word]) if words.forms["count"][other]]

        assert (others("zeichnung"), others("aktive"), others("schublade")) == (["zeichnungen"], ["aktiven"], [])
        assert view.source_words.texts[look_alikes(view.source_words, "drawing")[0][0]] == "drawings"

    def test_a_conviction_spreads_through_its_paradigm(self):
        # The paper has 0.8: its string match is 8/9, and that of the mean length is 14/15.
        assert smoothed(0.9, "Drucker", "Druckers") == pytest.approx(0.84)

    def test_every_chunk_has_a_content_word(self):
        assert chunked("Up in the other window") == [("prep", "Up in the other window")]

    def test_chunks_and_the_structure_index(self):
        assert chunked("In the maximum box specify the maximum amount of trap you want to add") == [
            ("prep", "In the maximum box specify"),
            ("det", "the maximum amount"),
            ("prep", "of trap"),
            ("pro", "you want"),
            ("prep", "to add"),
        ]

    def test_chunks_that_share_a_target_are_merged(self):
        pair = example("of colors displayed on your monitor", "der Bildschirm angezeigten Farben", "0-0 1-3 2-2 5-1")
        assert [chunk.target for chunk in engine_of(pair).chunks(1)] == ["der Bildschirm angezeigten Farben"] * 2

    @pytest.mark.parametrize("closer", [1, 2])
    def test_the_template_with_more_shared_chunks_is_preferred(self, closer):
        sentence = "In the {} box specify the {} amount of trap you want to add"
        german = "Geben Sie im Feld {} die {} Anzahl von Überlappungen an"
        links = "0-2 2-4 3-3 4-0 4-1 5-5 6-6 7-7 8-8 9-9"
        pairs = [
            example(sentence.format("maximum", "exact"), german.format("Maximum", "genaue"), links),
            example(sentence.format("minimum", "minimum"), german.format("Minimum", "minimale"), links),
        ]
        graft = example("the maximum amount", "die maximale Anzahl", "0-0 1-1 2-2")
        engine = engine_of(*(pairs if closer == 1 else pairs[::-1]), graft)
        text = sentence.format("maximum", "maximum")
        assert translate(engine, text) == german.format("Maximum", "maximale")
        assert f"same structure: example {closer} " in explained(engine, text)
        assert (propose(engine, text).method, propose(engine, text).example_ids[0]) == (Method.REPAIRED, closer)
        # Both are repaired, and the worth of the shared words alone decides between them.
        scores = {1: -np.inf, 2: -np.inf}
        sharing = with_settings(engine, weights=only(Feature.TEMPLATE_SOURCE, Feature.TEMPLATE_NEAR))
        for candidate in sharing._decoder.candidates(passage_in(engine, text)):
            if candidate.template:
                own = engine.view.id_of(candidate.template.example)
                scores[own] = max(scores[own], candidate.score)
        assert scores[closer] > scores[3 - closer] > -np.inf

    def test_a_paradigmatic_swap(self):
        engine = engine_of(*self.DRAWINGS)
        assert translate(engine, "the current objects").endswith(" Objekte")
        assert "paradigmatic swap" in explained(engine, "the current objects")

    def test_a_marked_swap(self):
        engine = engine_of(
            example("Click on a page margin", "Auf einen Seitenrand klicken", "0-3 1-0 2-1 3-2 4-2"),
            example("under pressure", "unter Druck", "0-0 1-1"),
        )
        assert translate(engine, "Click under a page margin") == "Unter einen Seitenrand klicken"
        assert "marked swap" in explained(engine, "Click under a page margin")

    def test_trivial_deletions_and_additions_change_nothing(self):
        german = "Die beste Druckqualität erzielen Sie"
        engine = engine_of(
            example("You achieve the best font image quality", german, "0-4 1-3 2-0 3-1 6-2"),
            example("print quality", "Druckqualität", "0-0 1-0"),
        )
        assert translate(engine, "You achieve the best quality") == german
        assert "trivial deletion" in explained(engine, "You achieve the best quality")
        assert translate(engine, "You achieve the best font image print quality") == german
        assert translate(engine, "You achieve the best print quality") == german

    def test_the_neighbours_of_a_swap_are_made_to_agree(self):
        assert (
            translate(engine_of(*self.DRAWINGS), "Close the active drawings now")
            == "Schließen Sie jetzt die aktiven Zeichnungen"
        )

    def test_a_graft_that_shares_the_markers_has_less_friction(self):
        def graft(old, friction):
            engine = engine_of(
                example("Always start work with pens", f"Arbeit stets {old} Stiften beginnen", "0-1 1-4 2-0 3-2 4-3"),
                *(example("using brushes", f"{new} Pinseln", "0-0 1-1") for new in ("mit", "nach")),
            )
            weights = only(
                friction=friction, template=5, kept_words=1, untouched=-99, retained=-9, copy=-9, empty=-9, jump=-9
            )
            by_score = with_settings(engine, weights=weights, preference=100)
            return translate(by_score, "Always start work using brushes").split()[2]

        assert [graft(old, shipped().weights[Feature.FRICTION]) for old in ("mit", "nach")] == ["mit", "nach"]
        assert [graft(old, -1) for old in ("mit", "nach")] == ["nach", "mit"]

    def test_the_lexicon_has_words_and_chunks(self):
        entries = {(entry.source, entry.target): entry for entry in engine_of(*SAMPLE).lexicon()}
        assert entries["layer", "Ebene"].score > 0.7
        assert ("layer", "Pinsel") not in entries
        assert entries["the active layer", "die aktive Ebene"].count > 1


class TestReVerb:
    SPLIT = example(
        "Use the Offset Command to specify the spacing between the shapes",
        "Mit der Option Abstand legen Sie den Zwischenraum zwischen den Formen fest",
        "0-0 1-1 2-3 3-2 5-4 5-11 6-6 7-7 8-8 9-9 10-10",
    )

    def test_a_split_verb_is_a_tenuous_link_and_a_plain_noun_phrase_a_safe_one(self):
        scores = {chunk.source: chunk.adaptability for chunk in engine_of(self.SPLIT).chunks(1)}
        assert scores["to specify"] == 0
        assert engine_of(example("the spacing", "der Abstand", "0-0 1-1")).chunks(1)[0].adaptability == 3

    def test_a_chunk_prefers_the_one_that_has_no_other_links(self):
        pair = example(
            "Redo reverses the Undo command",
            "Dieser Befehl widerruft die Wirkung des Befehls Rückgängig",
            "0-1 1-2 1-4 3-7 4-1 4-6",
        )
        assert engine_of(pair).chunks(1)[1].target == "des Befehls Rückgängig"

    def test_a_link_is_weakened_by_its_rivals(self):
        # "Redo" has one link to each of two chunks that are alike, but the first is also claimed by the others.
        pair = example("Redo, undo, copy", "Befehl, Wiederholen, Rückgängig, Kopieren", "0-0 0-2 2-0 2-4 4-0 4-6")
        index = engine_of(pair).view
        source, target, _ = index.tokens(0)
        assert source["group"][[0, 2, 4]].tolist() == target["group"][[2, 4, 6]].tolist() == [1, 2, 3]

    def test_of_equally_similar_examples_the_one_that_is_safe_to_change_is_repaired(self):
        source = "Use the tool to {} the spacing"
        safe = example(
            source.format("change"), "Mit dem Werkzeug zum Ändern der Abstände", "0-0 1-1 2-2 3-3 4-4 5-5 6-6"
        )
        split = [
            example(
                source.format(verb), f"{first} Sie mit dem Werkzeug den Abstand, {last}", "0-2 1-3 2-4 4-0 4-8 5-5 6-6"
            )
            for verb, first, last in [("specify", "Legen", "fest"), ("enter", "Geben", "ein"), ("set", "Stellen", "um")]
        ]
        engine, text = engine_of(safe, *split), source.format("alter")
        three = shipped().close_effort._replace(examples=3)
        assert 1 in repaired_examples(with_settings(engine, close_effort=three), text)
        assert repaired_examples(with_settings(engine, close_effort=three, adaptability=False), text) == {2, 3, 4}

    def test_a_threshold_takes_a_less_similar_example_that_is_safe_to_change(self):
        engine = engine_of(
            self.SPLIT,
            example(
                "Use the Zoom Tool to change the spacing between the shapes",
                "Mit dem Zoom Werkzeug zum Ändern der Abstände zwischen den Formen",
                "0-0 1-1 2-2 3-3 4-4 5-5 6-6 7-7 8-8 9-9 10-10",
            ),
        )
        text = "Use the Offset Command to change the spacing between the shapes"
        safe = propose(engine, text, min_adaptability=2)
        assert (safe.matches[0].example.id, safe.example_ids[0]) == (1, 2)
        assert safe.adaptability >= 2
        assert propose(engine_of(self.SPLIT), text, min_adaptability=2).method is Method.ASSEMBLED


def tagged(text):
    words, tags = zip(*(token.split("/") for token in text.split()), strict=True)
    return analogy.Sentence(words, tags)


class TestAnalogy:
    FRENCH = tagged("vous/PRV avez/ACJ un/DTN journal/SBC japonais/ADJ ?/?")
    JAPANESE = tagged("nihon/6 no/9 shinbun/6 wa/9 ari/2 masu/14 ka/9 ./1")
    ASHTRAY = analogy.StoredPair(
        tagged("vous/PRV avez/ACJ un/DTN cendrier/SBC ?/?"),
        tagged("haizara/6 wa/9 ari/2 masu/14 ka/9 ./1"),
        [(1, 2), (3, 0), (4, 5)],
    )

    @staticmethod
    def links(source, target, *pairs):
        return [(source.words[i], target.words[j]) for i, j, *_ in analogy.predict(source, target, pairs)]

    def test_three_words_and_one_tag_score_31(self):
        assert analogy.shared_segments(self.FRENCH, self.ASHTRAY.source)[0].similarity == 31

    def test_an_unknown_word_is_linked_by_its_tag(self):
        assert self.links(self.FRENCH, self.JAPANESE, self.ASHTRAY) == [
            ("avez", "ari"),
            ("journal", "shinbun"),
            ("?", "."),
        ]

    def test_repeated_words_and_many_to_one(self):
        stored = [
            analogy.StoredPair(
                tagged(f"{word}/P quelle/D heure/S"), tagged(f"nanji/6 {particle}/9"), [(0, 1), (1, 0), (2, 0)]
            )
            for word, particle in (("de", "kara"), ("à", "made"))
        ]
        found = analogy.predict(
            tagged("de/P quelle/D heure/S à/P quelle/D heure/S"), tagged("nanji/6 kara/9 nanji/6 made/9"), stored
        )
        assert [link[:2] for link in found] == [(0, 1), (1, 0), (2, 0), (3, 3), (4, 2), (5, 2)]

    def test_a_link_with_a_gap(self):
        stored = analogy.StoredPair(tagged("n'/N ai/A pas/N"), tagged("ari/2 masen/14"), [(0, 1), (1, 0), (2, 1)])
        found = self.links(tagged("n'/N en/P ai/A pas/N"), tagged("ari/2 masen/14"), stored)
        assert found == [("n'", "masen"), ("ai", "ari"), ("pas", "masen")]

    def test_an_example_that_misled_gives_way(self):
        wrong = self.ASHTRAY._replace(links=[(1, 3)])
        assert ("avez", "masu") in self.links(self.FRENCH, self.JAPANESE, wrong, self.ASHTRAY._replace(feedback=-2))
        assert ("avez", "ari") in self.links(self.FRENCH, self.JAPANESE, wrong._replace(feedback=-2), self.ASHTRAY)

    def test_an_added_pair_takes_the_links_that_the_user_corrected(self):
        many = {(i, j) for i in (0, 1) for j in (1, 2, 3)}
        links = " ".join(f"{i}-{j}" for i, j in {*many, (2, 0)})
        engine = engine_of(
            example("voulez vous signer", "sainshite itadake masu ka", links), languages=("fr", "ja-Latn")
        )
        added = teach(engine, "voulez vous manger", "tabete itadake masu ka")
        assert set(engine.links(added)) == {*many, (2, 0)}
        assert "links by analogy" in explained(engine, "voulez vous manger")


class TestPanEbmt:
    BANK = (
        example("el Banco de Santander", "the Bank of Santander", "0-0 1-1 2-2 3-3"),
        example("firmado por las autoridades monetarias", "signed by the monetary authorities", "0-0 1-1 2-2 3-4 4-3"),
        example("el libro habia sido elegido", "the book been chosen", "0-0 1-1 3-2 4-3"),
        example("llega el lunes", "arrives on Monday", "0-0 2-2"),
    )
    INPUT = "el Banco de Santander habia sido elegido por las autoridades monetarias"

    def test_every_fragment_is_offered_not_just_a_best_cover(self):
        assert arcs_of(engine_of(*self.BANK, languages=("es", "en")), self.INPUT, Feature.FRAGMENT) >= {
            ("el Banco de", "the Bank of"),
            ("Banco de", "Bank of"),
            ("Banco de Santander", "Bank of Santander"),
            ("de Santander", "of Santander"),
            ("por las", "by the"),
            ("las autoridades monetarias", "the monetary authorities"),
        }

    def test_words_may_be_elided_and_inserted(self):
        engine = engine_of(*self.BANK, languages=("es", "en"))
        assert ("habia sido", "been") in arcs_of(engine, self.INPUT, Feature.FRAGMENT)
        assert {("lunes", "Monday"), ("lunes", "on Monday")} <= arcs_of(engine, "lunes", Feature.FRAGMENT)

    def test_classes_are_substituted_back(self):
        days = [ClassMember("weekday", "lunes", "Monday"), ClassMember("weekday", "jueves", "Thursday")]
        engine = engine_of(
            example("llega el lunes a las 9", "arrives on Monday at 9"), languages=("es", "en"), classes=days
        )
        assert translate(engine, "llega el jueves a las 11") == "arrives on Thursday at 11"
        assert "jueves is indexed as <weekday>" in explained(engine, "llega el jueves a las 11")

    def test_the_latest_addition_is_found_among_very_many_occurrences(self):
        engine = engine_of(*(example(f"banco {n}", f"bank {n}", "0-0 1-1") for n in range(400)), languages=("es", "en"))
        teach(
            engine, "un viejo banco roto del parque", "an old broken park bench", "0-0 1-1 2-4 3-2 5-3", reviewed=True
        )
        assert ("banco", "bench") in arcs_of(engine, "banco viejo", Feature.FRAGMENT)


class TestOverlap:
    HANSARD = (
        example("Je doute qu'il", "I do not think it is", "0-0 1-1 1-2 1-3 3-4 3-5"),
        example("Je doute qu'il soit", "I doubt whether that will be", "0-0 1-1 2-2 3-3 4-4 4-5"),
        example("qu'il soit nécessaire de", "not think it is necessary to", "0-0 0-1 1-2 2-3 3-4 4-5"),
        example("nécessaire de lancer", "necessary to start", "0-0 1-1 2-2"),
        example("une enquête complète", "a full investigation", "0-0 1-2 2-1"),
        example("pour l'instant.", "for the moment.", "0-0 1-1 2-2 3-3"),
    )
    INPUT = "Je doute qu'il soit nécessaire de lancer une enquête complète pour l'instant."

    def test_fragments_join_only_where_both_sides_overlap(self):
        overlaps = arcs_of(engine_of(*self.HANSARD, languages=("fr", "en")), self.INPUT, Feature.OVERLAP)
        assert {
            ("soit nécessaire de", "[not think it is] necessary to"),
            ("lancer", "[necessary to] start"),
        } <= overlaps
        assert not any("will be]" in target and "necessary" in target for _, target in overlaps)

    def test_the_rest_of_an_overlap_does_not_repeat_what_came_before_it(self):
        units = [
            example("Stadt und", "the city and the", "0-1 1-2"),
            example("Stadt und Land", "the city and the country", "0-1 1-2 2-4"),
            example("von Stadt und", "of the city or the", "0-0 1-2 2-3 2-4"),
        ]
        overlaps = arcs_of(engine_of(*units, languages=("de", "en")), "von Stadt und Land", Feature.OVERLAP)
        assert overlaps
        assert not any(source == "Land" and "city" in target.partition("]")[2] for source, target in overlaps)

    def test_the_overlapping_path_gives_the_right_sense(self):
        right = "I do not think it is necessary to start a full investigation for the moment."
        assert translate(engine_of(*self.HANSARD, languages=("fr", "en")), self.INPUT) == right

    def test_overlap_outweighs_a_commoner_fragment_that_does_not_fit(self):
        # As in the paper: no language model, and a reward for overlap.
        engine = engine_of(*self.HANSARD, *[self.HANSARD[1]] * 3, languages=("fr", "en"))
        weights = only(forward=1, fragment=-1, overlap=-1, overlap_words=2, empty=-4, copy=-10, jump=-20)
        joined, apart = (
            propose(with_settings(engine, weights=weights, templates=False, overlap=on), self.INPUT)
            for on in (True, False)
        )
        assert joined.target[0].startswith("I do not think it is necessary to start")
        assert Origin.OVERLAP in {part.origin for part in joined.parts}
        assert apart.target[0].startswith("I doubt")

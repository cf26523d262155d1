import json

from ebmt_cat.model import Example, Match, Method, Proposal
from ebmt_cat.reports.evaluation import Trial, evaluation_report, recommended_threshold, trial_of


def test_a_trial_counts_the_edits_of_the_match_and_of_the_proposal():
    match = Match(Example(("a green line",), ("eine grüne Linie.",)), 67)
    proposal = Proposal(("eine roter Linie",), Method.REPAIRED, 80, 2, 67, matches=(match,))
    trial = trial_of(Example(("a red line here",), ("hier eine rote Linie",)), proposal)
    assert trial == Trial(67, False, 80, words=4, match_edits=3, edits=2, kept=50)


def test_figures_counted_by_hand():
    trials = [
        Trial(90, False, 90, 10, 4, 1, 80),
        Trial(60, False, 40, 10, 4, 5, 50),
        Trial(100, True, 100, 5, 0, 0, 100),
    ]
    report = evaluation_report(trials, 30, "test").as_json()
    assert (report["match_edit_rate"], report["edit_rate"], report["edits_saved"]) == (40, 30, 25)
    assert (report["correlation"], report["calibration_error"]) == (1, 10)
    assert [(row["band"], row["worse"]) for row in report["bands"] if row["segments"]] == [
        ("100", 0),
        ("85-94", 0),
        ("50-74", 100),
    ]
    assert report["recommended_min_confidence"] is None
    assert "rough" in report["remarks"][0]


def test_the_threshold_falls_where_editing_stops_paying():
    def trials(turning_point):
        return [Trial(50, False, score, 10, 9, 2 if score >= turning_point else 9, 50) for score in range(100)]

    assert [recommended_threshold(trials(point)) for point in (0, 35, 70, 100)] == [45, 45, 70, 100]


def test_held_back_units_are_unknown_to_the_engine(cli, samples):
    report = json.loads(cli("evaluate", "--tm", samples / "memory.tmx", "--json").out)
    units = (samples / "memory.tmx").read_text("utf-8").count("<tu>")
    assert report["learned"] + report["held_back"] == units
    assert report["bands"][0]["segments"] < report["held_back"] / 10
    assert 0 < report["edit_rate"] < report["match_edit_rate"]


def test_a_tiny_memory_is_refused(cli, tmp_path):
    (tmp_path / "m.tsv").write_text("en\tde\nYes\tJa\nNo\tNein\n")
    outcome = cli("evaluate", "--tm", tmp_path / "m.tsv")
    assert outcome.code == 1
    assert "at least 20" in outcome.err

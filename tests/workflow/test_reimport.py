"""`ebmt-cat reimport`, and the whole loop in each dialect."""

import json

import pytest

from ebmt_cat.formats.jobs.job_files import read_job
from ebmt_cat.model import INITIAL_FEEDBACK, plain
from ebmt_cat.store.store import Store
from tests.support.job_samples import DIALECTS, STATELESS, confirm, job_in, unit, xliff1
from tests.workflow.test_pretranslate import EXACT, NEW, PAIRS, memory_of

CORRECTED = "Palette zumachen!"


@pytest.fixture
def store(cli, tmp_path):
    assert cli("import", memory_of(tmp_path / "memory.tmx", PAIRS), "--store", tmp_path / "store").code == 0
    return tmp_path / "store"


@pytest.fixture
def loop(cli, tmp_path, store):
    class Loop:
        job, output, memory = tmp_path / "job", tmp_path / "out", ("--store", store)

        def pretranslate(self, job=None, *options):
            if job:
                self.job.write_text(job, encoding="utf-8")
            outcome = cli("pretranslate", self.job, *self.memory, "-o", self.output, "--min-confidence", 0, *options)
            assert outcome.code == 0, outcome.err
            return [plain(segment.target) for segment in read_job(self.output).segments]

        def reimport(self, *options, job=None):
            if job:
                self.output.write_text(job, encoding="utf-8")
            outcome = cli("reimport", self.output, *self.memory, "--json", *options)
            assert outcome.code == 0, outcome.err
            return json.loads(outcome.out)

    return Loop()


def feedback(store):
    """The examples that have fallen, by source."""
    examples = [example for _, example in Store(store).all_units()]
    return {plain(e.source): e.feedback - INITIAL_FEEDBACK for e in examples if e.feedback != INITIAL_FEEDBACK}


@pytest.mark.parametrize("dialect", DIALECTS)
def test_the_whole_loop(loop, store, dialect):
    accept = ("--accept", "all") if dialect in STATELESS else ()
    first = loop.pretranslate(job_in(dialect, [NEW, EXACT, "Close the layer."]))
    assert first[:2] == ["Schließen Sie die Palette.", PAIRS[EXACT]]
    assert loop.reimport("--accept", "all")["accepted"] == 0

    confirm(dialect, loop.output, {0: CORRECTED})
    result = loop.reimport(*accept)
    assert (result["accepted"], result["added"], result["skipped"]) == (1, 1, 2)
    ((method, row),) = result["by_method"].items()
    assert (method, row["segments"], row["changed"]) == ("repaired", 1, 1) and row["edits"] > 0
    assert [band["segments"] for band in result["by_confidence"].values()] == [1]
    fallen = feedback(store)
    assert list(fallen.values()) == [-1]

    again = loop.reimport(*accept)
    assert (again["added"], again["confirmed"], again["feedback"], feedback(store)) == (0, 0, 0, fallen)
    assert loop.pretranslate()[:2] == [CORRECTED, PAIRS[EXACT]]


def test_the_loop_with_a_tmx_alone(loop, tmp_path):
    loop.memory = ("--tm", tmp_path / "memory.tmx")
    loop.pretranslate(job_in("trados", [NEW, EXACT]))
    confirm("trados", loop.output, {0: CORRECTED, 1: "Datei auf."})
    assert loop.reimport()["added"] == 2
    extended = (tmp_path / "memory.tmx").read_bytes()
    assert loop.reimport()["added"] == 0 and (tmp_path / "memory.tmx").read_bytes() == extended
    assert loop.pretranslate() == [CORRECTED, "Datei auf."]


def test_feedback_falls_and_recovers_no_further_than_its_start(loop, store):
    loop.pretranslate(job_in("1.2", ["Open the file!"]))
    confirm("1.2", loop.output, {0: "Auf damit!"})
    loop.reimport()
    assert feedback(store)[EXACT] == -1
    for position in (1, 2):
        loop.pretranslate(job_in("1.2", ["x"] * position + [EXACT]))
        confirm("1.2", loop.output, {position: None})
        assert loop.reimport()["by_method"]["exact"]["changed"] == 0
        assert EXACT not in feedback(store)


def test_an_assembled_proposal_moves_no_feedback(loop, store):
    loop.pretranslate(job_in("1.2", [NEW]))
    written = loop.output.read_text("utf-8").replace(">repaired<", ">assembled<")
    loop.output.write_text(written, encoding="utf-8")
    confirm("1.2", loop.output, {0: CORRECTED})
    assert loop.reimport()["by_method"]["assembled"]["changed"] == 1
    assert feedback(store) == {}


def test_ids_from_another_memory_move_no_feedback(loop, store, tmp_path):
    loop.memory = ("--tm", memory_of(tmp_path / "other.tmx", {"Hello.": "Hallo."}))
    loop.pretranslate(job_in("1.2", ["Hello."]))
    confirm("1.2", loop.output, {0: "Servus."})
    loop.memory = ("--store", store)
    assert loop.reimport()["by_method"]["exact"]["changed"] == 1
    assert feedback(store) == {}


@pytest.mark.parametrize(
    ("accept", "accepted", "more"),
    [("reviewed", 1, {"unreviewed": 1, "unmarked": 1}), ("translated", 2, {"unmarked": 1}), ("all", 3, {})],
)
def test_what_each_level_accepts(cli, loop, accept, accepted, more):
    states = ['state="final"', 'state="translated"', "", 'state="needs-review-l10n"', 'state="rejected"']
    units = [unit(f"s{n}", f"<target {state}>t</target>", name=str(n)) for n, state in enumerate(states)]
    units += [
        unit("a", "<alt-trans><target>t</target></alt-trans>", name="a"),
        unit("b", "<target>b</target>", name="b"),
    ]
    result = loop.reimport("--accept", accept, job=xliff1("".join(units)))
    assert result["added"] == accepted
    assert result["skip_reasons"] == {"draft": 1, "rejected": 1, "empty": 1, "copy": 1} | more
    assert ("--accept all" in cli("reimport", loop.output, *loop.memory, "--accept", accept).out) == bool(more)


@pytest.mark.parametrize("matches", [0, 1])
def test_an_exact_match_in_xliff2_is_learned_only_once_it_is_changed(loop, matches):
    loop.pretranslate(job_in("2.0", [EXACT]), "--matches", matches)
    written = loop.output.read_text("utf-8")
    assert loop.reimport("--accept", "all")["skip_reasons"] == {"proposal": 1}
    head, _, tail = written.rpartition(PAIRS[EXACT])
    assert loop.reimport(job=head + "Datei auf." + tail)["added"] == 1


def test_a_proposal_that_lost_its_state_is_still_not_learned(loop):
    loop.pretranslate(job_in("1.2", [NEW]))
    stripped = loop.output.read_text("utf-8").replace('state="needs-review-translation"', "")
    assert loop.reimport("--accept", "all", job=stripped)["skip_reasons"] == {"proposal": 1}


def test_one_source_with_two_targets_gets_each_back(loop):
    sources, targets = ["Menu", "Open", "Status", "Open"], ["Menü", "Öffnen", "Zustand", "Offen"]
    units = [unit(s, f'<target state="final">{t}</target>', name=t) for s, t in zip(sources, targets, strict=True)]
    loop.reimport(job=xliff1("".join(units)))
    assert loop.pretranslate(job_in("1.2", sources)) == targets


def test_the_branches_of_a_message_serve_other_messages(loop):
    count = '<x id="INTERPOLATION" equiv-text="{{n}}"/>'
    source = f"{{VAR_PLURAL, plural, =1 {{a pen}} other {{{count} pens}}}}"
    target = f"{{VAR_PLURAL, plural, =1 {{ein Stift}} few {{{count} Stiftchen}} other {{Stifte: {count}}}}}"
    loop.reimport(job=xliff1(unit(source, f'<target state="final">{target}</target>')))
    assert loop.pretranslate(xliff1(unit(source))) == ["{VAR_PLURAL, plural, =1 {ein Stift} other {Stifte: }}"]
    assert read_job(loop.output).segments[0].target[-1] == "}}"


def test_a_bad_job_is_reported_and_changes_nothing(cli, tmp_path):
    good, bad, store = tmp_path / "good.xlf", tmp_path / "bad.xlf", tmp_path / "new"
    good.write_text(xliff1(unit("a", '<target state="final">b</target>')))
    bad.write_text(good.read_text().replace('target-language="de"', ""))
    outcome = cli("reimport", bad, "--store", store)
    assert (outcome.code, outcome.out, store.exists()) == (1, "", False) and "--target-lang" in outcome.err
    outcome = cli("reimport", tmp_path, "--store", store, "--json")
    assert (outcome.code, json.loads(outcome.out)["added"]) == (1, 1)
    assert cli("reimport", good).code == 2

"""What the plugin's engine takes from a project, and its side of the pipe."""

import shutil
import subprocess
from urllib.parse import quote_plus, unquote

import pytest

from benchmarks.server_process import COMMAND, ROOT
from ebmt_cat.formats.client_markup import read_letter_tags, write_letter_tags
from ebmt_cat.formats.memories.omegat_tags import parse_pair
from ebmt_cat.model import Example, LanguagePair, Request, no_progress
from ebmt_cat.omegat.project import Project
from tests.support.native_files import sdltm, trados_segment, xlsx
from tests.support.omegat_window import write_memory

SAVED = "omegat/project_save.tmx"


def opened(folder, warn=print):
    folders = [folder / name for name in ("tm", "glossary", "omegat")]
    return Project(LanguagePair("EN-US", "DE-DE"), *folders, no_progress, warn)


def target_of(project, source):
    return write_letter_tags(project.translate(Request(read_letter_tags(source))).target)


@pytest.fixture
def folder(tmp_path, samples):
    (tmp_path / "tm").mkdir()
    (tmp_path / "glossary").mkdir()
    shutil.copy(samples / "memory.tmx", tmp_path / "tm")
    return tmp_path


def test_saved_translations_win_over_a_newer_memory_and_take_the_segments_own_tags(tmp_path):
    write_memory(tmp_path / "tm/auto/client.tmx", {"Press <g0>Go</g0>.": "<g0>Start</g0> drücken."}, "20250101T000000Z")
    write_memory(tmp_path / SAVED, {"Press <g0>Go</g0>.": "<g0>Los</g0> drücken."})
    assert target_of(opened(tmp_path), "Press <f3>Go</f3>.") == "<f3>Los</f3> drücken."


@pytest.mark.parametrize("most_added", [0, 2000])
def test_saved_work_wins_at_any_size_and_an_alternative_only_in_its_place(tmp_path, monkeypatch, most_added):
    monkeypatch.setattr("ebmt_cat.omegat.project._MOST_SAVED_TO_ADD", most_added)
    write_memory(tmp_path / "tm/client.tmx", {"Copy": "Kopie"}, "20250101T000000Z")
    write_memory(tmp_path / SAVED, {"Copy": "Kopieren"})
    props = '<prop type="file">a.txt</prop><prop type="prev">Original</prop><prop type="next">Draft</prop>'
    sides = (
        '<tuv lang="EN-US"><seg>Copy</seg></tuv><tuv lang="DE-DE" changedate="20240601T000000Z"><seg>Abzug</seg></tuv>'
    )
    saved = (tmp_path / SAVED).read_text("utf-8")
    (tmp_path / SAVED).write_text(saved.replace("</body>", f"<tu>{props}{sides}</tu></body>"), "utf-8")
    project = opened(tmp_path)
    found = [project.translate(Request(("Copy",), *context)) for context in ((), ("Original", "Draft"))]
    assert [(proposal.target, proposal.confidence) for proposal in found] == [(("Kopieren",), 100), (("Abzug",), 100)]


def test_machine_output_and_other_projects_are_not_learned(tmp_path):
    write_memory(tmp_path / "first/tm/mt/draft.tmx", {"Stamp": "Briefmarke"})
    write_memory(tmp_path / "first/tm/client.tmx", {"Brush": "Pinsel"})
    write_memory(tmp_path / "second/tm/client.tmx", {"Brush": "Bürste"})
    first, second = opened(tmp_path / "first"), opened(tmp_path / "second")
    assert (len(first), target_of(first, "Brush"), target_of(second, "Brush")) == (1, "Pinsel", "Bürste")


def test_a_trados_memory_and_a_workbook_of_terms_are_used_but_no_workbook_as_a_memory(tmp_path):
    sdltm(tmp_path / "tm/client.sdltm", [(trados_segment("Brush"), trados_segment("Pinsel"))])
    (tmp_path / "tm/prices.xlsx").write_bytes(xlsx({"A": [("en", "de"), ("Price", "Preis")]}))
    (tmp_path / "glossary").mkdir()
    (tmp_path / "glossary/terms.xlsx").write_bytes(xlsx({"A": [("en", "de"), ("Stamp", "Stempel")]}))
    (tmp_path / "glossary/~$terms.xlsx").write_bytes(b"Excel's lock")
    project = opened(tmp_path)
    assert (len(project), target_of(project, "Brush"), project.unreadable) == (1, "Pinsel", [])
    assert "Stempel" in target_of(project, "Stamp")


def test_a_linked_folder_of_memories_is_read_once(tmp_path):
    write_memory(tmp_path / "client/client.tmx", {"Brush": "Pinsel"})
    (tmp_path / "tm").mkdir()
    (tmp_path / "tm/shared").symlink_to(tmp_path / "client")
    (tmp_path / "client/loop").symlink_to(tmp_path / "tm")
    assert len(opened(tmp_path)) == 1


def test_a_penalised_memory_gives_way_and_lowers_the_confidence(folder):
    doubted = {"Delete the stamp.": "Briefmarke löschen.", "Brush": "Bürste"}
    write_memory(folder / "tm/penalty-30/memory.tmx", doubted, "20250101T000000Z")
    project = opened(folder)
    assert target_of(project, "Brush") == "Pinsel"
    assert project.translate(Request(("Brush",))).confidence == 100
    assert project.translate(Request(("Delete the stamp.",))).confidence <= 70
    write_memory(folder / "tm/penalty-5/other.tmx", {"Parking is free.": "Parken ist kostenlos."})
    write_memory(folder / "tm/penalty-20/more.tmx", {"Dogs must wait outside.": "Hunde warten draußen."})
    project.follow_memories()
    found = [project.translate(Request((text,))) for text in ("Parking is free.", "Dogs must wait outside.")]
    assert [(proposal.confidence, *proposal.memories) for proposal in found] == [(95, "other.tmx"), (80, "more.tmx")]


def test_files_that_change_are_followed(folder):
    project = opened(folder)
    project.learn(Example(*parse_pair("Stamp", "Stempel")))
    (folder / "glossary/glossary.txt").write_text("# Glossary\nairbrush\tSprühpistole\ta note\n", encoding="utf-8")
    assert "Sprühpistole" in target_of(project, "Select the airbrush in the toolbar.")
    write_memory(folder / SAVED, {"Smudge": "Verschmieren"})
    assert not project.follow_memories()
    assert target_of(project, "Smudge") == "Verschmieren"
    write_memory(folder / "tm/more.tmx", {"Lasso": "Freie Auswahl"})
    assert project.follow_memories()
    targets = [target_of(project, source) for source in ("Lasso", "Smudge", "Stamp")]
    assert targets == ["Freie Auswahl", "Verschmieren", "Stempel"]


def test_a_correction_wins_over_the_wording_that_it_corrected(folder):
    project, source = opened(folder), "The preview shows the shape of the airbrush."
    for word in ("Spritzpistole", "Farbdüse", "Spritzpistole", "Sprühdose"):
        project.learn(Example(*parse_pair(source, f"Die Vorschau zeigt die Form der {word}.")))
        assert word in target_of(project, source)
        assert word in target_of(project, "The preview shows the color of the airbrush.")
    write_memory(folder / SAVED, {source: "Die Vorschau zeigt die Form der Farbdüse."})
    project.follow_memories()
    assert "Sprühdose" in target_of(project, source)


def test_a_damaged_file_is_named_and_the_rest_is_used(folder):
    (folder / "tm/cut.tmx").write_text('<?xml version="1.0"?><tmx><body><tu>', encoding="utf-8")
    (folder / "glossary/terms.tbx").write_text("<martif><text>", encoding="utf-8")
    warnings = []
    project = opened(folder, warnings.append)
    assert target_of(project, "Brush") == "Pinsel"
    assert project.unreadable == ["cut.tmx", "terms.tbx"]
    assert any("cut.tmx" in warning for warning in warnings)
    write_memory(folder / "tm/cut.tmx", {"Lasso": "Freie Auswahl"})
    project.follow_memories()
    assert project.unreadable == ["terms.tbx"]


def conversation(*messages):
    """What the engine says up to its first answer. It must then end with its input."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([*COMMAND, "plugin", "run", "omegat"], cwd=ROOT, encoding="ascii", **pipes) as engine:
        engine.stdin.writelines("\t".join(quote_plus(str(field)) for field in fields) + "\n" for fields in messages)
        engine.stdin.flush()
        heard = []
        for line in engine.stdout:
            heard.append([unquote(field) for field in line.rstrip("\n").split("\t")])
            if heard[-1][0] == "answer":
                break
        engine.stdin.close()
        assert engine.wait() == 0
    return heard


def test_the_pipe_reports_learning_and_survives_a_broken_message(folder):
    heard = conversation(
        ["open", 1, "EN-US", "DE-DE", folder / "tm", folder / "glossary", folder / "omegat"],
        ["learn", "cut short"],
        ["learn", "Tab\tand + <x0/>\n100%", "Tab\tund + <x0/>\n100 %", "", ""],
        ["translate", 7, "Tab\tand + <x5/>\n100%", "", ""],
    )
    assert heard[0] == ["status", "learning the project's memories"]
    assert ["status", "ready, with 301 examples"] in heard
    assert heard[-1][:4] == ["answer", "7", "Tab\tund + <x5/>\n100 %", "exact match, confidence 100, from OmegaT"]


def test_a_faulty_proposal_is_withheld_with_the_reason(folder):
    write_memory(folder / "tm/doses.tmx", {"Take 2.5 mg daily.": "Täglich 25 mg einnehmen."})
    heard = conversation(
        ["open", 1, "EN-US", "DE-DE", folder / "tm", folder / "glossary", folder / "omegat"],
        ["translate", 7, "Take 2.5 mg daily.", "", ""],
    )
    assert heard[-1][2] == "" and "“2.5” is missing or changed" in heard[-1][3]
    pane = "".join(map(unquote, heard[-1][4].split("\t")[1::2]))
    assert pane.startswith("No useful proposal") and "Warning: The number “2.5”" in pane
    assert pane.endswith("Match 100%, from doses.tmx\nTake 2.5 mg daily.\nTäglich 25 mg einnehmen.\n")


def test_a_newer_plugin_is_told_what_to_do(folder):
    heard = conversation(["open", 2, "EN-US", "DE-DE", folder, folder, folder], ["translate", 1, "Brush", "", ""])
    assert heard[-1][:3] == ["answer", "1", ""]
    assert "ebmt-cat plugin install omegat" in heard[-1][3]

import csv
import json
from xml.sax.saxutils import escape

import pytest

FORMULAS = ["=1+1 wombat numbat", "+1 quokka bilby", "-1 dingo possum", "@SUM(1) galah emu"]


def write_job(path, sources, locked=()):
    units = "".join(
        f'<trans-unit id="{number}" translate="{"no" if source in locked else "yes"}">'
        f"<source>{escape(source)}</source></trans-unit>"
        for number, source in enumerate(sources)
    )
    path.write_text(
        '<xliff version="1.2" xmlns="urn:oasis:names:tc:xliff:document:1.2"><file original="a" datatype="plaintext" '
        f'source-language="en" target-language="de"><body>{units}</body></file></xliff>',
        "utf-8",
    )
    return path


@pytest.fixture
def report(cli, samples):
    return lambda *arguments: cli("report", "job", *arguments, "--tm", samples / "memory.tmx")


def test_bands_and_weighted_words_counted_by_hand(report, tmp_path):
    first = [
        "Getting started",  # as the memory starts: 2 words in context
        "Inkwren is a program for drawing and painting.",  # 8 words, whose next neighbour differs
        "Wombats dig burrows",  # 3 new words
        "The status bar shows the size of the wombats.",  # 9 words, one of them changed
        "Do not touch",
    ]
    jobs = (
        write_job(tmp_path / "a.xlf", first, locked=first[-1:]),
        write_job(tmp_path / "b.xlf", [first[2], "保存する"]),
    )
    found = json.loads(report(*jobs, "--rate", "repetitions=50", "--rate", "no-match=90%", "--json").out)
    assert {row["band"]: (row["segments"], row["words"]) for row in found["bands"] if row["segments"]} == {
        "context": (1, 2),
        "100": (1, 8),
        "repetitions": (1, 3),
        "85-94": (1, 9),
        "no match": (2, 7),
        "locked": (1, 3),
    }
    assert found["weighted_words"] == pytest.approx(0.2 + 2.4 + 1.5 + 5.4 + 6.3)
    assert [(row["words"], row["characters"]) for row in found["files"]] == [(25, 117), (7, 21)]
    for table in ("confidence", "file_bands", "file_confidence"):
        assert sum(row["words"] for row in found[table]) == found["words"] == 32
    assert (found["unknown_terms"][0]["term"], found["unknown_terms"][0]["segments"]) == ("Wombats", 3)
    assert "“Wombats”" in found["advice"][0]["text"]
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.xlf", "b.xlf"]


def test_repair_is_predicted_to_save_edits_and_coverage_falls_with_adaptability(report, samples):
    found = json.loads(report(samples / "job.xlf", "--json").out)
    assert found["predicted_edits_saved"] == sum(row["saved"] for row in found["savings"]) > 0
    coverage = [row["coverage"] for row in found["adaptability"]]
    assert coverage == sorted(coverage, reverse=True)
    assert coverage[0] == 100 > coverage[-1]


@pytest.mark.parametrize("least", [0, 65, 100])
def test_the_bands_are_split_at_the_threshold_as_pretranslate_fills(report, cli, samples, tmp_path, least):
    job, flags = samples / "job.xlf", ("--min-confidence", least, "--json")
    found = json.loads(report(job, *flags).out)
    done = json.loads(cli("pretranslate", job, "--tm", samples / "memory.tmx", "-o", tmp_path / "o.xlf", *flags).out)
    edges = {int(row["band"].partition("-")[0]): row for row in found["filling"]}
    assert least in edges
    assert sum(row["segments"] for edge, row in edges.items() if edge < least) == done["open"]
    assert not any(row["filled_words" if edge < least else "open_words"] for edge, row in edges.items())
    for row in found["bands"]:
        assert row["filled_words"] + row["open_words"] == (0 if row["band"] == "locked" else row["words"])


def test_savings_are_counted_only_for_what_is_filled(report, samples, tmp_path):
    everything, some, none = (
        json.loads(report(samples / "job.xlf", "--min-confidence", least, "--json").out) for least in (0, 75, 100)
    )
    assert everything["filled_edits_saved"] > some["filled_edits_saved"] > none["filled_edits_saved"] == 0
    assert everything["filled_savings"] == none["savings"]
    assert everything["filled_edits_saved"] == none["predicted_edits_saved"]
    summary = report(samples / "job.xlf", "-o", tmp_path / "r.html").out
    assert "if everything were filled" not in summary + (tmp_path / "r.html").read_text("utf-8")


def test_no_cell_of_the_csv_is_a_formula(report, tmp_path):
    report(write_job(tmp_path / "a.xlf", FORMULAS * 2), "-o", tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    with (tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as file:
        cells = {cell for row in csv.reader(file) for cell in row}
    assert {f"'{text}" for text in FORMULAS} <= cells
    assert not [cell for cell in cells if cell.startswith(("=", "+", "-", "@"))]


@pytest.mark.parametrize("flags", [("--rate", "90-99=5"), ("--rate", "100=nan"), ("--rate", "100"), ("-o", "a.xlsx")])
def test_bad_options_are_usage_errors(report, samples, flags):
    assert report(samples / "job.xlf", *flags).code == 2


def test_a_job_with_nothing_to_translate(report, tmp_path):
    outcome = report(write_job(tmp_path / "a.xlf", []), "-o", tmp_path / "out.html", "--json")
    assert json.loads(outcome.out)["segments"] == 0

import json
import re
import shutil

import pytest

from emu.hardware import KB
from firmware.build import SOURCES, TOOLS, build_image
from harness.engines.cache import cache_folder
from harness.replay import bundled_corpora
from tests.harness.replay.workshop import (
    LINES,
    break_the_reference,
    cli,
    edit,
    record,
    recorded,
    report,
    snapshot,
)


@pytest.fixture
def corpus(tmp_path):
    return recorded(tmp_path)


def changed_firmware(folder, old, new):
    if not all(map(shutil.which, TOOLS)):
        pytest.skip("this test builds its own firmware, which needs bcc, bin86 and nasm")
    source = shutil.copytree(SOURCES / "til", folder / "til")
    edit(source / "main.c", old, new)
    return build_image(source, folder).path


def test_the_bundled_corpora_pass_with_a_table_that_fits_a_terminal(tmp_path):
    done = cli("replay", "--json", tmp_path / "report.json")
    assert done.status == 0, f"{done.out}{done.err}\nIf the change is meant: proper16 accept --bundled"
    corpora = json.loads((tmp_path / "report.json").read_text())["corpora"]
    assert [each["name"] for each in corpora] == bundled_corpora()
    assert {each["analyzer"] for each in corpora} == {"anagramma", "autoseg", "til"}
    assert max(map(len, done.out.splitlines())) <= 80
    for each in corpora:
        assert each["changed_hashes"] == [], "run: proper16 accept --bundled"
        assert re.search(
            rf"{each['name']} +{each['records']} +0 +{each['cycles']:,} +{each['predicted_cycles']:,} ",
            done.out,
        )


def test_figures_are_those_of_analyze(corpus):
    def analyzed(engine):
        arguments = ("--pack", corpus.parent / "pack", "--engine", engine, "--format", "json")
        return [
            json.loads(line)
            for line in cli("analyze", "til", corpus / "input.txt", *arguments).out.splitlines()
        ]

    found = report("replay", corpus)
    assert (found["name"], found["analyzer"], found["records"], found["mismatches"]) == (
        "corpus",
        "til",
        5,
        0,
    )
    assert found["cycles"] == sum(line["cycles"] for line in analyzed("firmware"))
    assert found["predicted_cycles"] == sum(line["cycles"] for line in analyzed("reference"))
    assert found["cycles"] == sum(found["stages"].values()) == sum(found["split"].values())
    assert found["peak_bytes"] == found["working_bytes"] + found["cache_bytes"]
    assert found["cache_bytes"] > 0


def test_a_changed_rule_is_located_and_only_accept_changes_the_goldens(corpus):
    edit(corpus.parent / "pack/rules.id", "vp --> v, np.\n", "")
    before = snapshot(corpus)
    done = cli("replay", corpus)
    assert done.status == 1
    assert "2 records differ result changed, first in parse (2): 3, 5" in done.said
    assert "record 3, stage parse: dogs chase cats" in done.out
    assert "- 1 tree\n    + no tree" in done.out
    assert re.search(r"old trees: +\| new trees:\n +dogs +n .*\| +\(nothing\)", done.out)
    assert re.search(r"changed hash: pack \(\w{8} -> \w{8}\) FAIL", done.said)
    assert snapshot(corpus) == before

    assert "2 of them with changed results" in cli("accept", corpus).said
    assert report("replay", corpus)["changed_hashes"] == []
    assert snapshot(corpus).keys() == before.keys()


def test_a_changed_hash_alone_is_named_but_passes(corpus):
    edit(corpus.parent / "pack/rules.id", "s -->", "% A comment.\ns -->")
    assert report("replay", corpus)["changed_hashes"] == ["pack"]


def test_a_slower_firmware_is_located(corpus):
    entering = "enter_stage(STAGE_PARSE);"
    slow = changed_firmware(corpus.parent, entering, entering + "{ int i; for (i = 0; i < 900; i++) ; }")
    found = report("replay", corpus, "--firmware", slow, status=1)
    changes = {change["name"]: change for change in found["cost_changes"]}
    assert (found["mismatches"], found["changed_hashes"]) == (0, ["firmware"])
    assert changes["cycles"]["regressed"]
    assert changes["parse"]["percent"] > 20
    assert abs(changes["words"]["percent"]) < 1
    assert found["largest_rise"]["stage"] == "parse"

    cycles = changes["cycles"]
    row = rf"cycles +{cycles['old']:,} +{cycles['new']:,} +\+{cycles['percent']:.2f}% +2% +FAIL"
    assert re.search(row, cli("replay", corpus, "--firmware", slow).out)
    # The corpus was recorded on the lean image, and this is a build of the larger one.
    tolerating = ("replay", corpus, "--firmware", slow, "--memory-tolerance", 50, "--tolerance")
    assert cli(*tolerating, cycles["percent"] + 0.1).status == 0
    assert cli(*tolerating, cycles["percent"] - 0.1).status == 1


def test_a_firmware_that_differs_from_the_reference_is_located_and_never_accepted(corpus, monkeypatch):
    break_the_reference(monkeypatch)
    found = report("replay", corpus, status=1)
    assert found["mismatches"] == 5
    assert "firmware (+) differs from the reference (-)" in found["first_difference"]["what"]
    assert found["first_difference"]["diff"] == ["+ W n=cats v=sleep"]

    before = snapshot(corpus.parent)
    again = ("til", corpus / "input.txt", "--pack", corpus.parent / "pack", "--out", corpus.parent / "again")
    for done in (cli("accept", corpus), cli("record", *again)):
        assert done.status == 1
        assert "nothing was written" in done.out
    assert snapshot(corpus.parent) == before
    assert not list(cache_folder().glob("unfinished/*"))


@pytest.mark.parametrize(
    ("column", "factor", "regressed"),
    [
        ("working_bytes", 0.9, ["working bytes"]),
        ("working_bytes", 1.1, []),
        ("boot_cycles", 0.5, ["cycles with booting"]),
        ("cache_bytes", 0.1, []),
        ("cycles", 3, []),
    ],
)
def test_only_a_rise_in_a_gated_cost_fails(corpus, column, factor, regressed):
    header, names, first, *rest = (corpus / "baseline.tsv").read_text().splitlines()
    cells = dict(zip(names.split("\t"), map(int, first.split("\t")), strict=True))
    cells[column] = int(cells[column] * factor)
    (corpus / "baseline.tsv").write_text(
        "\n".join([header, names, "\t".join(map(str, cells.values())), *rest])
    )
    found = report("replay", corpus, status=int(bool(regressed)))
    assert [change["name"] for change in found["cost_changes"] if change["regressed"]] == regressed
    assert found["changed_hashes"] == ["baseline.tsv"]


def test_another_machine_compares_results_and_not_costs(corpus):
    usual = report("replay", corpus)
    slow = report("replay", corpus, "--ram", "64K", "--dos", "2.11", "--disk", "floppy")
    assert slow["cycles"] > 1.5 * usual["cycles"]
    assert "another machine" in slow["cost_not_compared"]
    assert report("replay", corpus, "--disk", "none")["split"]["disk"] == 0
    # Naming the recorded machine is no change of machine.
    assert report("replay", corpus, "--ram", "640K", "--dos", "3.3", "--max-cycles", "1e9")["cost_changes"]
    edit(corpus / "golden/parse.txt", "C 1", "C 2")
    assert report("replay", corpus, "--disk", "none", status=1)["mismatches"] == 1


def test_recorded_settings_and_options_are_kept_until_accept_changes_them(tmp_path):
    corpus = record(tmp_path, LINES, "--ram", "128K", "--clock", "8", "--max-trees", "0", "--tolerance", "5%")
    found = report("replay", corpus)
    assert (found["settings"]["ram"], found["settings"]["clock"]) == (128 * KB, 8_000_000)
    assert found["seconds"] == pytest.approx(found["cycles"] / 8e6, abs=1e-6)
    assert "|" not in (corpus / "golden/trees.txt").read_text()
    assert cli("accept", corpus, "--disk", "none").status == 0
    found = report("replay", corpus)
    assert (found["settings"]["ram"], found["settings"]["disk"], found["tolerance"]["cycles_percent"]) == (
        128 * KB,
        "none",
        5,
    )
    assert found["cost_changes"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--ram", "64K", "--dos", "3.30"), "corpus: til ran out of memory"),
        (("--max-cycles", "1000"), "corpus: the til firmware did not end"),
    ],
)
def test_a_machine_that_cannot_finish_is_an_error(corpus, options, message):
    done = cli("replay", corpus, *options)
    assert (done.status, done.out) == (2, "")
    assert message in done.err


def test_an_endless_record_is_named_and_other_corpora_still_run(tmp_path):
    (tmp_path / "other").mkdir()
    short, other = recorded(tmp_path), recorded(tmp_path / "other")
    found = report("replay", short)
    edit(short / "manifest.toml", "10000000000", str(found["boot_cycles"] * 2 // 3 + found["cycles"]))
    done = cli("replay", short, other, "--json", tmp_path / "report.json")
    stopped, whole = json.loads((tmp_path / "report.json").read_text())["corpora"]
    assert done.status == 2
    assert re.search("record [1-5]: the til firmware did not end", stopped["error"])
    assert (stopped["cycles"], stopped["mismatches"], whole["passed"]) == (None, None, True)


@pytest.mark.parametrize(
    ("lines", "mismatches", "message"),
    [
        ([*LINES, "fish sleep"], 1, "added (1): 6\n  record 6: fish sleep"),
        (LINES[:3], 2, "the input has no such record"),
        (["fish sleep", *LINES[1:]], 1, "- cats sleep\n    + fish sleep"),
    ],
)
def test_a_changed_input_is_a_difference(corpus, lines, mismatches, message):
    (corpus / "input.txt").write_text("\n".join(lines))
    found = report("replay", corpus, status=1)
    assert (found["mismatches"], found["changed_hashes"]) == (mismatches, ["input"])
    assert message in cli("replay", corpus).out


def test_a_long_name_widens_the_table_and_is_not_cut(corpus):
    name = "[red]臨床の記録-" + "x" * 90
    done = cli("replay", corpus.rename(corpus.with_name(name)))
    assert re.search(
        rf"^{re.escape(name)} +5 +0 +[0-9,]+ +[0-9,]+ +[0-9.]+ +[0-9.]+\+[0-9.]+$", done.out, re.M
    )

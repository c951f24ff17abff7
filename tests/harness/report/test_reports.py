import csv
import re
import subprocess
import sys
from html.parser import HTMLParser
from itertools import pairwise
from xml.etree import ElementTree

import pytest

from harness.replay import Runner, load, open_corpus, replay_corpus
from tests.emu.guest import install
from tests.harness.replay.workshop import cli, edit, record, recorded, report, snapshot

TEXTS = [
    "<script>alert(1)</script> & </pre>{{ 7*7 }}",
    '=HYPERLINK("x"), cats',
    "Apjának időnként mellkasi fájdalma volt.",
    "川に橋がある。",
    "แมวกินปลา",
    "bell\a ]]> fish",
]
WITHOUT_EXTRAS = """
import sys
sys.modules.update(dict.fromkeys(["matplotlib", "jinja2", "numpy", "scipy", "distributed", "pandas"]))
from harness.cli.main import main
main()
"""


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.attributes, self.text = [], [], ""
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes += attributes

    def handle_data(self, data):
        self.text += data

    def values(self, *names):
        return [value for name, value in self.attributes if name in names]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Every report on odd text, of which the last record differs."""
    pytest.importorskip("matplotlib")
    folder = tmp_path_factory.mktemp("reports")
    corpus = record(folder, TEXTS).rename(folder / "<b>$x$ 日本")
    edit(corpus / "golden/words.txt", "n=fish\n  | ", "v=fish\n  | fish/<i> ")
    files = [each for kind in ("html", "svg", "csv", "junit") for each in (f"--{kind}", folder / kind)]
    assert cli("replay", corpus, *files).status == 1
    return folder


def test_users_text_stays_text_on_the_page(folder):
    page = Page(folder / "html")
    assert page.tags.count("script") == 1
    assert not {"i", "img", "link", "iframe"} & set(page.tags)
    for text in [*TEXTS[:-1], "bell\\x07 ]]> fish", "<b>$x$ 日本", "fish/<i>"]:
        assert text in page.text
    assert {"ja", "th"} <= set(page.values("lang"))
    assert re.search(
        r'<span style="width:\d+ch">[\u3040-\u9fff]', (folder / "html").read_text(encoding="utf-8")
    )


def test_the_page_is_self_contained_and_states_its_method(folder):
    page = Page(folder / "html")
    ids = page.values("id")
    assert len(ids) == len(set(ids))
    targets = page.values("href", "xlink:href", "src") + re.findall(
        r"url\((.*?)\)", (folder / "html").read_text()
    )
    assert {target.removeprefix("#") for target in targets} <= set(ids)
    assert page.tags.count("svg") == 8
    for words in ("Executed:", "Modelled:", "Predicted:", "reconstruction", "assumed: the clock"):
        assert words in page.text


def test_each_figure_is_an_svg_file_with_the_runs_own_names(folder):
    words = {
        path.stem.split("-", 1)[1]: " ".join(ElementTree.parse(path).getroot().itertext())
        for path in (folder / "svg").iterdir()
    }
    assert "640K" in words["time-against-ram"]
    assert "parse" in words["cost-by-stage"]
    assert "predicted" in words["predicted-against-measured"]
    assert "DOS, 54.0 KB" in words["memory-map"]
    assert "analyze" in words["flame-graph"]
    assert "INT 21h" in words["hottest-functions"]


def test_csv_has_no_formula(folder):
    with (folder / "csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["text"] for row in rows[:5]] == [TEXTS[0], "'" + TEXTS[1], *TEXTS[2:5]]
    assert [row["differing_stage"] for row in rows] == [""] * 5 + ["words"]
    assert all(row["cycles"] == row["baseline_cycles"] for row in rows)


def test_junit_counts_and_locates(folder):
    root = ElementTree.parse(folder / "junit").getroot()
    (suite,) = root
    assert suite.get("name") == "<b>$x$ 日本"
    assert root.get("tests") == suite.get("tests") == str(len(suite))
    (failed,) = [case for case in suite if len(case)]
    assert (suite.get("failures"), failed.get("name"), failed[0].tag) == ("1", "record 6", "failure")
    assert "stage words" in failed[0].get("message")
    assert "golden/words.txt (" in failed[0].text


@pytest.mark.parametrize(
    ("options", "tags"),
    [
        ((), []),
        (("--disk", "none"), ["skipped"]),
        (("--max-cycles", "9"), ["error"]),
    ],
)
def test_junit_outcomes(tmp_path, options, tags):
    cli("replay", recorded(tmp_path), "--junit", tmp_path / "xml", *options)
    assert [outcome.tag for outcome in ElementTree.parse(tmp_path / "xml").iterfind("*/testcase/*")] == tags


def test_junit_has_a_failed_case_for_a_regression(tmp_path):
    corpus = recorded(tmp_path)
    edit(corpus / "baseline.tsv", f"\t{report('replay', corpus)['working_bytes']}\t", "\t1000\t")
    cli("replay", corpus, "--junit", tmp_path / "xml")
    (failed,) = ElementTree.parse(tmp_path / "xml").iterfind("*/testcase[failure]")
    assert failed.get("name") == "working bytes"
    assert failed[0].get("message").startswith("1,000 -> ")


def test_the_memory_map_adds_up_to_the_measured_peak(tmp_path):
    with Runner() as runner:
        totals = replay_corpus(load(open_corpus(recorded(tmp_path))), runner).totals
    dos, *regions = totals.memory_map
    assert sum(region.size for region in regions) == totals.peak_bytes
    assert all(one.start + one.size <= other.start for one, other in pairwise([dos, *regions]))


def test_a_sweeps_page_has_a_figure_for_each_axis_and_repeats_to_the_byte(tmp_path):
    pytest.importorskip("matplotlib")
    corpus = recorded(tmp_path)
    for out in (tmp_path / "first", tmp_path / "second"):
        axes = ("--ram", "32K,64K", "--clock", "4.77,8", "--length", "10", "--predict")
        assert report("sweep", corpus, *axes, "--html", out / "page", "--svg", out)["points"]
    assert snapshot(tmp_path / "first") == snapshot(tmp_path / "second")
    text = Page(tmp_path / "first/page").text
    assert all(
        words in text for words in ("Time against clock", "Time against length", "does not fit", "Belady")
    )


def test_the_page_of_a_program_and_of_a_run_that_did_not_finish(tmp_path):
    pytest.importorskip("matplotlib")
    assert cli("record", install(tmp_path, "ret"), "--out", tmp_path / "program").status == 0
    corpus = recorded(tmp_path)
    edit(corpus / "manifest.toml", "10000000000", "9")
    assert cli("replay", tmp_path / "program", corpus, "--html", tmp_path / "page").status == 2
    text = Page(tmp_path / "page").text
    assert all(
        words in text
        for words in ("the DOS program TEST.COM", "Hottest", "did not finish", "fits no machine")
    )


def test_replay_needs_no_extra_and_the_page_names_its_own(tmp_path):
    def run(*arguments):
        command = [sys.executable, "-c", WITHOUT_EXTRAS, "replay", recorded(tmp_path), *arguments]
        return subprocess.run(command, capture_output=True, text=True)

    assert run("--junit", tmp_path / "xml", "--csv", tmp_path / "csv").returncode == 0
    refused = run("--html", tmp_path / "page")
    assert refused.returncode == 2
    assert "pip install 'proper16[report]'" in refused.stderr


def test_a_report_that_cannot_be_written_is_refused_before_the_run(tmp_path):
    (tmp_path / "file").touch()
    assert "not a writable folder" in cli("replay", "absent", "--json", tmp_path / "file/report").err
    assert "a file of its own" in cli("replay", "absent", "--json", "-", "--csv", "-").err

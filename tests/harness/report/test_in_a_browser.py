"""The page as Chromium shows it, with its filter at work."""

import shutil

import pytest

from tests.harness.replay.master_file import build, recorded_posting, rounding_faults
from tests.harness.replay.workshop import cli, edit, recorded


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    if not (chromium := shutil.which("chromium")):
        pytest.skip("chromium is not installed")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=chromium, args=["--disable-background-networking"])


def opened(browser, corpus, *options):
    path = corpus.parent / "page.html"
    assert cli("replay", corpus, "--html", path, *options).status == 1
    page = browser.new_page()
    page.goto(path.as_uri())
    return page


def shown(page, part=""):
    return page.locator(f"[data-kind]:visible {part}").all_inner_texts()


def test_the_page_opens_on_the_changed_records_and_filters_them(browser, tmp_path):
    corpus = recorded(tmp_path)
    edit(tmp_path / "pack/rules.id", "vp --> v, np.\n", "")
    edit(corpus / "input.txt", "sleep sleep\n", "")
    page = opened(browser, corpus)
    assert shown(page, ".number") == ["3", "4", "4"]
    assert page.locator(".record").first.bounding_box()["y"] < 500
    page.fill("[name=words]", "FISH")
    assert shown(page, ".number") == ["4"]
    page.fill("[name=words]", "")
    page.select_option("[name=kind]", "same")
    assert shown(page, ".number") == ["1", "2"]


def test_thousands_of_changed_fields_come_a_page_at_a_time(browser, tmp_path):
    balances = {key: f"{key % 90}.{key % 97:02}" for key in range(3000)}
    page = opened(
        browser, recorded_posting(tmp_path, balances), "--program", build(tmp_path, "BAD.COM", half=0)
    )
    faults = list(rounding_faults(balances))
    assert page.inner_text("output") == f"showing 100 of {len(faults) + 1:,}"
    page.click(".more")
    assert len(shown(page)) == 200
    key, right, wrong = faults[-1]
    page.fill("[name=words]", key)
    (row,) = shown(page)
    assert f"record {key}, BALANCE: {right} → {wrong}" in row

"""Reported counts on the page, in real Chromium, with every request that is not for a file aborted."""

import pytest

from browser import CHROMIUM, Visit, chromium
from specimens import run_in_process, small_study

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not on PATH")
LINES_OF_THE_WORD = """(spans) => spans.map((span) => {
    span.style.width = "1em";
    const word = new Range();
    word.setStart(span.firstChild, 0);
    word.setEnd(span.firstChild, 2);
    return word.getClientRects().length;
})"""


def test_counts_stand_beside_the_estimates_in_both_languages(tmp_path):
    files = {"reports.csv": "municipality_code,total,complete\n15902,1234,true\n15903,7,false\n"}
    study = small_study(tmp_path, files, reports="mesh_data/reports.csv", uncertainty={"fields": 20})
    path = run_in_process(study, ["page"]) / "maps/index.html"
    with chromium() as browser:
        for language, word, moved in [("en", "counted", "Counts from 2 municipalities"), ("ja", "報告", "2市町村")]:
            view = Visit(browser, path, f"lang={language}")
            page = view.page
            assert page.inner_text('tr[data-code="15902"] .reported').split() == [word, "1,234"]
            assert page.inner_text('tr[data-code="15903"] .reported').split() == [word, "≥7"]
            assert page.inner_text("#key-caveats").startswith(moved)
            page.click('tr[data-code="15902"]')
            assert page.inner_text('#card [data-row="total"] .reported').split() == [word, "1,234"]
            page.click("#previous")
            page.wait_for_selector("#ranking .reported", state="detached")
            assert not view.errors and not view.requests
        # On a phone the line may wrap after the word, but not inside it.
        page = Visit(browser, path, "lang=ja", viewport={"width": 320, "height": 844}).page
        assert set(page.eval_on_selector_all("#ranking .reported", LINES_OF_THE_WORD)) == {1}

"""A river's own book, and one run's report, in real Chromium."""

import re

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser


@pytest.fixture(scope="module")
def site(tool, tmp_path_factory):
    folder = tmp_path_factory.mktemp("river")
    for command in (
        "new .",
        "build -f river.yaml -o .",
        "run river_assessment -f river.yaml -o html/run",
    ):
        done = tool("sturgeon", *command.split(), cwd=folder)
        assert done.returncode == 0, done.stderr
    return folder / "html"


def test_every_page_is_whole(site, open_whole):
    pages = [
        path
        for part in ("book", "notebooks", "reference", "run")
        for path in site.glob(f"{part}/*.html")
    ]
    assert len(pages) > 10
    for path in pages:
        # The opening figure stands under the answer, which needs no pointer to it.
        assert set(open_whole(f"{path.parent.name}/{path.stem}")) <= {"figure-1"}, path


def test_the_summary_leads_to_an_explorer_of_its_own_forecast(page, address, move_every_slider):
    page.goto(f"{address}index.html")
    outlook = page.locator("#outlook").inner_text()
    page.locator("article").get_by_role("link", name="The explorer").click()
    explorer = page.locator("#river-explorer")
    expect(explorer.locator(".readout")).to_contain_text("2044")
    shown, forecast = (
        int(re.search(r"about ([\d,]+) fish", text)[1].replace(",", ""))
        for text in (explorer.locator(".readout").inner_text(), outlook)
    )
    assert shown == pytest.approx(forecast, rel=0.05)  # the explorer has fewer draws
    move_every_slider(explorer)


def test_the_reference_has_the_parameters_of_a_study_that_did_not_run(site):
    assert not (site / "notebooks" / "fraser_two_habitat.html").exists()
    assert "slough_mortality" in (site / "reference" / "parameters.html").read_text("utf-8")


@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_the_summary_prints_on_two_pages(page, address, paper):
    page.goto(f"{address}book/index.html", wait_until="networkidle")
    assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(format=paper))) == 2
    page.emulate_media(media="print")
    for part in ("h1", "figure img", "#outlook table", "#what-is-uncertain"):
        expect(page.locator(f"article {part}").first).to_be_visible()
    expect(page.locator(".bd-sidebar-primary")).to_be_hidden()

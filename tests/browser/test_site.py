"""The built book in real Chromium. Run with `make browser-test`."""

import re
from pathlib import Path

import pytest
import yaml
from playwright.sync_api import expect

pytestmark = pytest.mark.browser

ROOT = Path(__file__).resolve().parents[2]
SITE = ROOT / "_build" / "html"
CONTENTS = yaml.safe_load((ROOT / "_toc.yml").read_text(encoding="utf-8"))
CHAPTERS = [chapter for part in CONTENTS["parts"] for chapter in part["chapters"]]
PAGES = [
    CONTENTS["root"],
    *(page["file"] for chapter in CHAPTERS for page in [chapter, *chapter.get("sections", [])]),
]


@pytest.fixture(scope="module")
def site():
    assert (SITE / "index.html").exists(), "run `make book` first"
    return SITE


@pytest.mark.parametrize("name", PAGES)
def test_a_page_is_whole_and_mentions_its_figures_and_equations(page, open_whole, name):
    assert open_whole(name) == []
    if name.startswith("notebooks/"):
        assert page.locator("article figure .caption-number").count() >= 5
        assert page.locator("div.math .eqno").count() == page.locator("div.math").count() > 0


@pytest.mark.parametrize("name", [name for name in PAGES if name.startswith("notebooks/")])
def test_every_call_is_one_click_from_its_source(page, address, name):
    page.goto(f"{address}{name}.html")
    code = "\n".join(page.locator(".cell_input pre").all_text_contents())
    links = page.locator(".cell_input a.source")
    calls = re.findall(r"[\w.]+(?=\()", re.sub("#.*", "", code))
    assert links.all_text_contents() == [call for call in calls if call != "globals"]
    last = links.last.text_content().split(".")[-1]
    links.last.click()
    expect(page.locator(":target")).to_contain_text(f"def {last}(")
    expect(page.locator(":target")).to_be_in_viewport()


def test_every_claim_links_to_a_section(page, address):
    page.goto(f"{address}book/scorecard.html")
    links = page.eval_on_selector_all("td a[href*='notebooks/']", "all => all.map(a => a.hash)")
    assert len(links) == len((SITE / "claims.csv").read_text(encoding="utf-8").splitlines()) - 1
    assert all(links)


@pytest.mark.parametrize(
    ("river", "start"),
    [("sacramento", "0.978"), ("kootenai", "6,300"), ("fraser", "2085"), ("river", "2044")],
)
def test_every_slider_changes_the_numbers(page, address, move_every_slider, river, start):
    page.goto(f"{address}book/explorers.html")
    explorer = page.locator(f"#{river}-explorer")
    expect(explorer.locator(".readout")).to_contain_text(start)
    move_every_slider(explorer)


@pytest.mark.parametrize(
    ("words", "target"),
    [("Walters et al. (2005)", "Research Document 2005/066"), ("MSY", "Maximum sustainable yield")],
)
def test_a_citation_and_a_term_lead_to_their_entries(page, address, words, target):
    page.goto(f"{address}notebooks/fraser_assessment.html")
    name = re.compile(f"{re.escape(words)}|{target}", re.I)
    page.locator("article p a", has_text=name).first.click()
    expect(page.locator(":target")).to_contain_text(target)


def test_search_finds_a_chapter(page, address):
    page.goto(f"{address}book/index.html")
    page.locator(".search-button__button:visible").first.click()
    page.keyboard.type("broodstock")
    page.keyboard.press("Enter")
    expect(page.locator("#search-results a[href*='kootenai_projection']").first).to_be_visible(
        timeout=20000
    )


def test_the_menu_opens_on_a_phone(page, address):
    page.set_viewport_size({"width": 375, "height": 800})
    page.goto(f"{address}book/primer.html", wait_until="networkidle")
    page.locator(".primary-toggle:visible").click()
    expect(page.locator(".bd-sidenav a", has_text="Scorecard")).to_be_in_viewport()

"""The built book in real Chromium. Run with `make browser-test`."""

import functools
import http.server
import re
import shutil
import threading
from pathlib import Path
from urllib.parse import unquote, urldefrag, urlsplit

import pytest
import yaml
from playwright.sync_api import expect, sync_playwright

pytestmark = pytest.mark.browser

ROOT = Path(__file__).resolve().parents[2]
SITE = ROOT / "_build" / "html"
CONTENTS = yaml.safe_load((ROOT / "_toc.yml").read_text(encoding="utf-8"))
PAGES = [
    CONTENTS["root"],
    *(page["file"] for part in CONTENTS["parts"] for page in part["chapters"]),
]

# Text outside code and typeset maths
PROSE = """() => {
  const copy = document.querySelector("article").cloneNode(true);
  copy.querySelectorAll("pre, code, script, mjx-container").forEach((node) => node.remove());
  return copy.textContent;
}"""


class QuietHandler(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def address():
    assert (SITE / "index.html").exists(), "run `make book` first"
    with http.server.ThreadingHTTPServer(
        ("127.0.0.1", 0), functools.partial(QuietHandler, directory=SITE)
    ) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    assert chromium, "install Chromium, and put it on the PATH"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def page(browser, address):
    """A page that fails its test on any outside request, missing file or script error."""
    page, faults = browser.new_page(), []

    def stay_local(route):
        if route.request.url.startswith(address):
            route.continue_()
        else:
            faults.append(f"outside request: {route.request.url}")
            route.abort()

    page.route("**/*", stay_local)
    page.on("pageerror", lambda error: faults.append(f"script error: {error}"))
    page.on("response", lambda reply: reply.ok or faults.append(f"{reply.status}: {reply.url}"))
    yield page
    page.close()
    assert not faults


@pytest.mark.parametrize("name", PAGES)
def test_a_page_is_whole(page, address, name):
    page.goto(f"{address}{name}.html", wait_until="networkidle")
    expect(page.locator(".math:not(:has(mjx-container))")).to_have_count(0, timeout=30000)
    assert page.locator("mjx-merror").count() == 0
    assert not re.findall(
        r"\$|\\[a-zA-Z(\[]|\*\*|\{generated\}|\bnan\b|filled in when", page.evaluate(PROSE)
    )

    images = page.eval_on_selector_all(
        "article img", "all => all.map(i => [i.naturalWidth, i.alt])"
    )
    assert all(width > 0 and len(alt) > 20 for width, alt in images)
    assert len(images) >= 5 or not name.startswith("notebooks/")

    for link in set(page.eval_on_selector_all("a[href]", "all => all.map(a => a.href)")):
        if link.startswith(address):
            target, anchor = (
                SITE / unquote(urlsplit(link).path.lstrip("/")),
                urldefrag(link).fragment,
            )
            assert target.is_file(), link
            assert not anchor or f'id="{unquote(anchor)}"' in target.read_text(encoding="utf-8"), (
                link
            )

    page.set_viewport_size({"width": 375, "height": 800})
    page.wait_for_function("document.documentElement.scrollWidth <= 375", timeout=5000)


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
    [("sacramento", "0.978"), ("kootenai", "6,310"), ("fraser", "2085"), ("river", "2044")],
)
def test_every_slider_changes_the_numbers(page, address, river, start):
    page.goto(f"{address}book/explorers.html")
    explorer = page.locator(f"#{river}-explorer")
    readout = explorer.locator(".readout")
    expect(readout).to_contain_text(start)
    for slider in explorer.locator("input").all():
        before = readout.text_content(), explorer.locator("svg").inner_html()
        slider.press("Home" if slider.input_value() == slider.get_attribute("max") else "End")
        assert readout.text_content() != before[0]
        assert explorer.locator("svg").inner_html() != before[1]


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

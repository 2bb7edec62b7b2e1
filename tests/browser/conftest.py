"""Real Chromium on a built book, which each module names in its `site` fixture."""

import functools
import http.server
import re
import shutil
import threading
from urllib.parse import unquote, urldefrag, urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

PHONE = 375

# The article's text, less the elements that a selector names
TEXT = """(without) => {
  const copy = (document.querySelector("article") ?? document.body).cloneNode(true);
  copy.querySelectorAll(without).forEach((node) => node.remove());
  return copy.textContent;
}"""
# Numbered figures and equations to which no sentence leads
UNMENTIONED = """() => [...document.querySelectorAll("figure[id], [id^=equation-]")]
  .filter((node) => !document.querySelector(`p a[href$="#${node.id}"]:not(.headerlink)`))
  .map((node) => node.id)"""
TOO_WIDE = """() => [...document.querySelectorAll("table, div.math, div.math mjx-math, dt")]
  .filter((node) => node.scrollWidth > node.clientWidth + 2 && node.clientWidth
    || node.getBoundingClientRect().right > innerWidth)
  .map((node) => node.textContent.slice(0, 80))"""


class QuietHandler(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def address(site):
    with http.server.ThreadingHTTPServer(
        ("127.0.0.1", 0), functools.partial(QuietHandler, directory=site)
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


@pytest.fixture
def open_whole(page, site, address):
    """Open a page and check it as a reader would. Gives the figures and equations never mentioned."""

    def check(name):
        page.goto(f"{address}{name}.html", wait_until="networkidle")
        expect(page.locator(".math:not(:has(mjx-container, math))")).to_have_count(0, timeout=30000)
        assert page.locator("mjx-merror").count() == 0
        code = "pre, code, script, mjx-container, math, dt.sig"
        raw = r"\$|\\[a-zA-Z(\[]|\*\*|\{generated\}|\bnan\b|filled in when"
        assert not re.findall(raw, page.evaluate(TEXT, code))
        unlinked = page.evaluate(TEXT, f"{code}, a, h1, h2, h3, .caption-number, figcaption b")
        assert not re.findall(r"(?:Fig|Eq)\.\s\d+|\w+ et al\. \(?\d{4}", unlinked)
        assert page.locator("article blockquote strong:first-child").count() == 0

        images = page.eval_on_selector_all(
            "article img, body > * img",
            "all => all.map(i => [i.naturalWidth, i.alt, i.closest('figure')?.id])",
        )
        assert all(width > 0 and len(alt) > 20 and figure for width, alt, figure in images)

        for link in set(page.eval_on_selector_all("a[href]", "all => all.map(a => a.href)")):
            if link.startswith(address):
                target = site / unquote(urlsplit(link).path.lstrip("/"))
                anchor = unquote(urldefrag(link).fragment)
                assert target.is_file(), link
                assert not anchor or f'id="{anchor}"' in target.read_text(encoding="utf-8"), link

        page.set_viewport_size({"width": PHONE, "height": 800})
        page.evaluate("document.querySelectorAll('details').forEach((fold) => fold.open = true)")
        page.wait_for_function(f"document.documentElement.scrollWidth <= {PHONE}", timeout=5000)
        assert page.evaluate(TOO_WIDE) == []
        return page.evaluate(UNMENTIONED)

    return check


@pytest.fixture
def move_every_slider():
    """Each must change both the sentence and the drawing."""

    def move(explorer):
        readout, sliders = explorer.locator(".readout"), explorer.locator("input").all()
        assert sliders
        for slider in sliders:
            before = readout.text_content(), explorer.locator("svg").inner_html()
            slider.press("Home" if slider.input_value() == slider.get_attribute("max") else "End")
            assert readout.text_content() != before[0]
            assert explorer.locator("svg").inner_html() != before[1]

    return move

"""The site in Chromium, served under a folder as a static host would serve it."""

import re
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from io import BytesIO
from urllib.parse import unquote, urldefrag

import pytest
from playwright.sync_api import expect, sync_playwright
from pypdf import PdfReader

from aftersearch.publishing.chapters import CHECKS, all_chapters, tags
from aftersearch.publishing.course_pack import OFFLINE, find_browser
from aftersearch.runtime import resources

pytestmark = pytest.mark.book

PAGES = re.findall(
    r"(?:file|root): (\S+)", (resources.BOOK / "_toc.yml").read_text("utf-8")
) + [
    f"{chapter.name}-{CHECKS}"
    for chapter in all_chapters()
    if any(CHECKS in tags(cell) for cell in chapter.read().cells)
]
LESSONS = [chapter.name for chapter in all_chapters()]
DECKS = sorted(path.stem for path in resources.BOOK.glob("slides/week*.md"))
# The page's prose, without code and without the maths that was typeset.
PROSE = """() => {
    const article = document.querySelector('article').cloneNode(true);
    article.querySelectorAll('pre, code, .sig, script, style, mjx-container, svg')
        .forEach(node => node.remove());
    return article.textContent;
}"""
# With every fold open: the formulas that have a scrollbar, or are cut off.
CUT = """selector => {
    document.querySelectorAll('details').forEach(fold => fold.open = true);
    return [...document.querySelectorAll(selector)]
        .filter(node => getComputedStyle(node).overflowX != 'visible')
        .filter(node => node.scrollWidth > node.clientWidth + 1)
        .map(node => node.textContent);
}"""
INLINE = "article span.math, article span.math > mjx-container"
DISPLAYED = "article div.math, article div.math > mjx-container"
# The least contrast of any of these elements' text with what lies behind it.
CONTRAST = """nodes => Math.min(...nodes.map(node => {
    const light = colour => {
        const [r, g, b] = colour.match(/[\\d.]+/g).map(value => (value / 255) ** 2.2);
        return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
    };
    const ground = node => getComputedStyle(node).backgroundColor;
    const text = light(getComputedStyle(node).color);
    while (ground(node) == 'rgba(0, 0, 0, 0)') node = node.parentElement;
    return Math.max(text / light(ground(node)), light(ground(node)) / text);
}))"""
# Whether the slide on show holds all its text, and has room left for its figure.
FITS = """() => {
    const slide = Reveal.getCurrentSlide();
    return slide.scrollHeight <= slide.clientHeight
        && slide.scrollWidth <= slide.clientWidth
        && [...slide.querySelectorAll('pre code')]
            .every(code => code.scrollWidth <= code.clientWidth)
        && [...slide.querySelectorAll('img')]
            .every(image => image.naturalWidth && image.clientHeight > 400);
}"""


class Silent(SimpleHTTPRequestHandler):
    def log_message(self, *arguments):
        pass


@pytest.fixture(scope="module")
def site(built):
    with ThreadingHTTPServer(
        ("127.0.0.1", 0), partial(Silent, directory=built)
    ) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/html/"
        server.shutdown()


@pytest.fixture(scope="module")
def browser(missing):
    program = find_browser() or missing("Chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=program,
            args=OFFLINE,
            ignore_default_args=["--hide-scrollbars"],
        )


@pytest.fixture
def visit(browser, site):
    """Open a page. Any error, failed request or request elsewhere fails the test."""
    page, faults = browser.new_page(), []
    page.set_default_timeout(120_000)

    def refuse(route):
        faults.append(f"left the site: {route.request.url}")
        route.abort()

    page.route(lambda url: not url.startswith(site), refuse)
    page.on("console", lambda note: note.type == "error" and faults.append(note.text))
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("response", lambda reply: reply.status >= 400 and faults.append(reply.url))

    def open_page(name):
        page.goto(site + name)
        page.evaluate("async () => { await window.MathJax?.startup?.promise; }")
        return page

    yield open_page
    page.close()
    assert faults == []


@pytest.mark.parametrize("name", PAGES)
def test_page(visit, site, built, name):
    page = visit(f"{name}.html")
    assert page.locator("mjx-merror, mjx-mtext[style*='red']").count() == 0
    assert page.locator("article .math:not(:has(mjx-container))").count() == 0
    assert not re.findall(
        r".{0,30}(?:\$|\\[a-z(\[]|\*\*|<!--).{0,30}", page.evaluate(PROSE)
    )

    for image in page.locator("article img").all():
        assert image.evaluate("image => image.naturalWidth") > 0
        assert " " in image.get_attribute("alt")
    for address in set(
        page.locator("a[href]").evaluate_all("all => all.map(a => a.href)")
    ):
        if address.startswith(site):
            path, place = urldefrag(address.removeprefix(site))
            target = (built / "html" / unquote(path)).read_bytes()
            assert not place or f'id="{unquote(place)}"'.encode() in target, address

    page.set_viewport_size({"width": 390, "height": 800})
    page.wait_for_function(
        "document.documentElement.scrollWidth <= document.documentElement.clientWidth",
        timeout=20_000,
    )
    assert page.evaluate(CUT, INLINE) == []
    assert name not in LESSONS or page.evaluate(CUT, DISPLAYED) == []


def test_a_cut_equation_would_be_noticed(visit):
    page = visit("01_optimism.html")
    page.set_viewport_size({"width": 200, "height": 800})
    assert page.evaluate(CUT, DISPLAYED)


def test_the_site_follows_the_systems_colours_and_stays_legible(visit):
    page = visit("01_optimism.html")
    for scheme in ("dark", "light"):
        page.emulate_media(color_scheme=scheme)
        expect(page.locator("html")).to_have_attribute("data-theme", scheme)
        for kind in (".verdict", ".theorem p", ".question p", ".answer > summary"):
            assert 4.5 < page.locator(kind).evaluate_all(CONTRAST) < 22, kind


def test_the_estimates_print_on_one_sheet(visit):
    page = visit("estimates.html")
    margin = dict.fromkeys(("top", "right", "bottom", "left"), "10mm")
    for paper in ("A4", "Letter"):
        assert len(PdfReader(BytesIO(page.pdf(format=paper, margin=margin))).pages) == 1


def test_a_term_leads_to_its_entry_in_the_glossary(visit):
    page = visit("08_lasso_df.html")
    page.locator("a:has(.std-term)", has_text="Lipschitz").click()
    expect(page.locator("dt:target")).to_contain_text("Lipschitz")


@pytest.mark.parametrize("name", DECKS)
def test_every_slide_is_typeset_fits_and_has_notes(visit, name):
    page = visit(f"slides/{name}.html")
    page.wait_for_function("Reveal.isReady()")
    assert page.locator("mjx-merror, .math:not(:has(mjx-container))").count() == 0
    assert 15 <= (count := page.evaluate("Reveal.getTotalSlides()")) <= 25
    for number in range(count):
        page.evaluate("number => Reveal.slide(number)", number)
        assert page.evaluate(FITS), number + 1
        assert page.evaluate("Reveal.getSlideNotes()"), number + 1


@pytest.mark.parametrize(
    "part", [("02", "03"), ("04", "05"), ("06", "07"), ("08", "09")]
)
def test_each_papers_slider_moves_its_plot(visit, built, part):
    pages = [path for number in part for path in built.glob(f"html/{number}_*.html")]
    name = next(
        path.name for path in pages if 'class="slider"' in path.read_text("utf-8")
    )
    figure = visit(name).locator("figure.slider").first
    lines = figure.locator("path.js-line")
    lines.first.wait_for(state="attached")

    def shapes():
        return lines.evaluate_all("all => all.map(line => line.getAttribute('d'))")

    rail, seen = figure.locator(".slider-rail-touch-rect"), []
    for x in (2, rail.bounding_box()["width"] - 2):
        rail.click(position={"x": x, "y": 5}, force=True)
        figure.page.wait_for_timeout(1000)
        seen.append(shapes())
    assert seen[0] != seen[1]


def test_solutions_and_answers_unfold(visit):
    page = visit("01_optimism.html")
    for kind, inside in (("solution", ".cell_output"), ("answer", "p")):
        fold = page.locator(f"details.{kind}").first
        expect(fold.locator(inside).first).to_be_hidden()
        fold.locator("summary").first.click()
        expect(fold.locator(inside).first).to_be_visible()


def test_search_finds_raicc(visit):
    page = visit("search.html?q=RAICc")
    hit = page.locator("#search-results a[href^='04_criteria']").first
    expect(hit).to_be_visible(timeout=60_000)

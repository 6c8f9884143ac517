"""Every page of the site, and the report, as a reader with no network sees it."""

import os
import re
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

import pytest

ROOT = Path(__file__).resolve().parents[2]
DOCS, SITE = ROOT / "docs", ROOT / "build/site"
REPORT = Path(os.environ.get("QAPTHEORY_REPORT", ROOT / "results/report.html"))
SOURCES = sorted([*DOCS.glob("*.md"), *DOCS.glob("lessons/[0-9]*.py")])
PAGES = [SITE / source.relative_to(DOCS).with_suffix(".html") for source in SOURCES]
LESSONS = {int(page.name[0]): page for page in PAGES if page.parent.name == "lessons"}

# A page's text without its code and pictures. LaTeX that was not understood stays in it.
PROSE = """() => {
  const body = document.body.cloneNode(true);
  body.querySelectorAll('script, style, pre, code, svg').forEach(node => node.remove());
  return body.textContent;
}"""
# MathJax draws an unknown command in red, and any other mistake as an merror.
FORMULA_ERRORS = "merror, [data-mml-node=merror], mjx-container [fill=red]"


@cache
def anchors(path):
    return set(re.findall(r'\bid="([^"]+)"', path.read_text(encoding="utf-8")))


def is_broken(link):
    address = urlsplit(link)
    if address.scheme != "file":
        return False
    target, anchor = Path(url2pathname(address.path)), unquote(address.fragment)
    return not target.is_file() or bool(anchor and anchor not in anchors(target))


def defects(page):
    """Broken links and pictures, formulas that are not typeset, and sideways scrolling."""
    links = page.evaluate("[...document.links].map(link => link.href)")
    found = [f"broken link: {link}" for link in links if is_broken(link)]
    unloaded = "[...document.images].filter(image => image.complete && !image.naturalWidth)"
    found += [f"broken picture: {alt}" for alt in page.evaluate(f"{unloaded}.map(i => i.alt)")]
    raw = re.findall(r"\\[a-zA-Z(\[]\S*|\$\S*", page.evaluate(PROSE))
    found += [f"raw formula: {text}" for text in raw]
    found += [f"bad formula: {text}" for text in page.locator(FORMULA_ERRORS).all_text_contents()]
    if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
        found.append("wider than the window")
    return found


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.stem)
def test_site_page(path, visit, photograph):
    page, faults = visit(path)
    photograph(page, path.stem)
    assert faults + defects(page) == []
    assert page.locator(".math:not(:has(svg))").count() == 0


def test_report(visit, photograph):
    page, faults = visit(REPORT)
    photograph(page, "report")
    assert faults + defects(page) == []
    assert page.locator("img, svg").count() > 0
    conclusions = page.locator(".scroll:has(.findings)")
    assert conclusions.evaluate("box => box.scrollWidth - box.clientWidth") == 0
    assert page.locator(".formula:not(:has(math))").count() == 0
    assert page.locator(".formula math:visible").first.bounding_box()["width"] > 0
    loaded = page.evaluate(
        "[...document.querySelectorAll('[src], link')].map(e => e.src || e.href)"
    )
    assert [address for address in loaded if not address.startswith("data:")] == []


@pytest.mark.parametrize("lesson", [1, 4, 5, 6])
def test_a_slider_changes_its_picture_at_every_stop(lesson, visit, photograph):
    page, faults = visit(LESSONS[lesson])
    slider = page.locator(".slider")
    handle, picture = slider.get_by_role("slider"), slider.locator("img:visible")
    stops = int(handle.get_attribute("max")) + 1
    labels, pictures = set(), set()
    for stop in range(stops):
        labels.add(slider.locator("output").inner_text())
        pictures.add(picture.get_attribute("src"))
        if stop in (stops // 2, stops - 1):
            photograph(slider, f"slider-{lesson}-{stop}")
        handle.press("ArrowRight")
    assert len(labels) == len(pictures) == stops > 5
    assert faults == []


@pytest.mark.parametrize("lesson", range(1, 7))
def test_a_hint_and_a_solution_are_hidden_until_asked_for(lesson, visit):
    page, _ = visit(LESSONS[lesson])
    hint = page.locator("#exercise > details")
    solution = page.locator("#solution details")
    for folded, content in [(hint, hint.locator("p")), (solution, solution.locator(".output"))]:
        assert not content.first.is_visible()
        folded.locator("summary").click()
        assert content.first.is_visible()


def test_search_works_from_a_file(visit):
    page, _ = visit(SITE / "index.html")
    page.locator("input.sidebar-search").fill("parabola")
    page.keyboard.press("Enter")
    page.locator("#search-results a", has_text="What an error bound is").first.wait_for()


def test_the_checks_notice_a_faulty_page(visit, tmp_path):
    path = tmp_path / "faulty.html"
    path.write_text(
        r'<a href="#nowhere">\frac</a> <img src="gone.png"> <script>fail()</script>'
        '<math><merror>x</merror></math> <div style="width: 3000px">wide</div>'
        '<img src="http://127.0.0.1:1/">'  # never sent: the browser is offline
    )
    page, faults = visit(path)
    kinds = {fault.split(":")[0] for fault in faults + defects(page)}
    assert kinds == {
        *("outside request", "console", "script", "broken link", "broken picture"),
        *("raw formula", "bad formula", "wider than the window"),
    }

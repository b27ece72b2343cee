"""The built book, as files and in a browser."""

import json
import re
from functools import cache
from urllib.parse import unquote, urlsplit

import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect

from tests.book.contents import PAGES

pytestmark = pytest.mark.site
PHONE = 400
RAW_MARKUP = (
    r"\$[^$\s][^$]*\$|```|\{(?:cite|doc|eq|ref|glue|exercise|solution)|&#\d+;"
    r"|\*\*\w[^*]*[^\s*(]\*\*"  # bold needs its closing stars; Python's **options has none
)


@cache
def parsed(path):
    return BeautifulSoup(path.read_text("utf-8"), "html.parser")


def test_every_internal_link_leads_somewhere(built):
    broken = []
    for page in (built / f"{name}.html" for name in PAGES):
        for tag in parsed(page).select("[href], [src]"):
            link = urlsplit(tag.get("href") or tag["src"])
            if link.scheme or link.netloc:
                assert tag.name == "a" or link.scheme == "data", f"{page} loads {link.geturl()}"
                continue
            target = (page.parent / unquote(link.path)).resolve() if link.path else page
            anchor = unquote(link.fragment)
            if not target.is_file() or (anchor and not parsed(target).find(id=anchor)):
                broken.append(f"{page.name}: {link.geturl()}")
    assert broken == []


def test_every_chapter_can_be_downloaded_as_a_notebook(built):
    for name in (name for name in PAGES if name.startswith("notebooks/")):
        page = built / f"{name}.html"
        link = parsed(page).select_one("a.btn-download-source-button")["href"]
        assert json.loads((page.parent / link).read_text("utf-8"))["cells"]


@pytest.mark.parametrize("name", PAGES)
def test_a_page_is_typeset_and_fits_a_phone(visit, name):
    page = visit(f"{name}.html", PHONE)
    formulas = page.locator("article .math").count()
    if formulas:
        page.evaluate("MathJax.startup.promise.then(() => true)")
    assert page.locator("article .math mjx-container").count() == formulas
    assert page.locator("mjx-merror").count() == 0
    assert page.locator("article img:not([alt]), article img[alt$='.png']").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE
    prose = page.locator("article.bd-article").evaluate(
        """article => {
            const copy = article.cloneNode(true);
            copy.querySelectorAll("pre, code, .math, script").forEach(node => node.remove());
            return copy.textContent;
        }"""
    )
    assert re.findall(RAW_MARKUP, prose) == []


def test_search_finds_a_term(visit):
    page = visit("search.html?q=Varshni")
    expect(page.locator("#search-results a[href*='ma2014']").first).to_be_visible(timeout=20_000)
    page.wait_for_load_state("networkidle")


def test_the_menu_opens_on_a_phone(visit):
    page = visit("book/index.html", PHONE, has_touch=True)
    link = page.locator(".bd-sidebar-primary a[href*='scorecard']")
    expect(link).not_to_be_in_viewport()
    page.locator(".primary-toggle:visible").first.tap()
    expect(link).to_be_in_viewport()


def test_wide_tables_scroll(visit):
    page = visit("notebooks/ma2014.html", PHONE)
    moved = page.locator(".scrolls").evaluate_all(
        """boxes => boxes.filter(box => box.firstElementChild.offsetWidth > box.clientWidth + 1)
            .map(box => { box.scrollLeft = 1000; return box.scrollLeft; })"""
    )
    assert moved
    assert min(moved) > 0

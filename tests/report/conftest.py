import shutil
from functools import cache

import pytest
from playwright.sync_api import sync_playwright

import stressrel
from stressrel.report.canvas import Plot
from stressrel.report.study.folder import FinishedRun
from stressrel.study.design import load
from tests.support import EXPERIMENTS

PHONE, A4 = 390, 657  # pixels across; the second within the page's margins of 18 mm
CUT_OFF = """[...document.querySelectorAll('html, .scroll, dl, figure, p')]
    .filter(each => each.scrollWidth > each.clientWidth + 1).map(each => each.innerText)"""


@pytest.fixture(scope="package")
def visit():
    """Open a page, and check that it is self-contained and free of scripts."""
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("needs Chromium")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        page, events = browser.new_page(), []  # One tab serves all tests, since each is a process.
        for name in ("dialog", "pageerror", "console"):
            page.on(name, lambda event: events.append(event))
        page.on("request", lambda r: r.url.startswith("data:") or events.append(r.url))

        def open_page(file):
            page.goto("about:blank")
            page.emulate_media(media="screen")
            page.set_viewport_size({"width": PHONE, "height": 800})
            events.clear()
            page.goto(file.as_uri())
            assert events == [file.as_uri()]
            assert page.locator("script").count() == 0
            assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
            assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
            return page

        yield open_page
        browser.close()


@pytest.fixture
def cut_off():
    """The text of whatever does not fit a phone's screen, or a printed sheet."""

    def find(page, media):
        page.emulate_media(media=media)
        page.set_viewport_size({"width": A4 if media == "print" else PHONE, "height": 800})
        return page.evaluate(CUT_OFF)

    return find


@pytest.fixture(scope="package")
def run_of_paper():
    """Run a paper's spec with two replications.

    Its tables fix their digits, so they are as wide as those of the full run.
    """

    @cache
    def run(paper):
        file = EXPERIMENTS / f"{paper}.yaml"
        return FinishedRun(load(file), stressrel.run(file, replications=2, jobs=1), ())

    return run


@pytest.fixture
def no_phone_figures(monkeypatch):
    """A page draws each figure a second time for phones, which few tests need."""
    monkeypatch.setattr(Plot, "narrow_uri", "")


@pytest.fixture
def no_figures(monkeypatch):
    """For the tests that read only the text of a fit's page."""
    monkeypatch.setattr("stressrel.report.fit.page.fit_plots", lambda result, names: [])

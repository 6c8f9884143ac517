"""Headless Chromium, offline, on the built site and report: ``make browser-test``."""

import os
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import Page, sync_playwright

QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
]


@pytest.fixture(scope="session")
def browser():
    names = ("chromium", "chromium-browser", "google-chrome")
    program = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, names)), None)
    if program is None:
        pytest.fail("needs Chromium on PATH, or its path in CHROMIUM", pytrace=False)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET)


@pytest.fixture
def visit(browser):
    """Open a file. Returns the page, and a list that gathers its errors and outside requests."""
    context = browser.new_context(offline=True, viewport={"width": 1280, "height": 900})

    def open_file(path):
        if not path.is_file():
            pytest.fail(f"{path} is missing: `make browser-test` builds it", pytrace=False)
        page, faults = context.new_page(), []

        def on_request(request):
            if not request.url.startswith(("file:", "data:", "blob:")):
                faults.append(f"outside request: {request.url}")

        def on_console(message):
            if message.type == "error":
                faults.append(f"console: {message.text}")

        page.on("request", on_request)
        page.on("console", on_console)
        page.on("pageerror", lambda error: faults.append(f"script: {error}"))
        page.goto(path.resolve().as_uri())
        page.evaluate("async () => { await window.MathJax?.startup?.promise }")
        return page, faults

    yield open_file
    context.close()


@pytest.fixture
def photograph():
    """Keep a picture of a page or a part of one, if ``SCREENSHOTS`` names a folder."""

    def save(subject, name):
        if folder := os.environ.get("SCREENSHOTS"):
            whole = {"full_page": True} if isinstance(subject, Page) else {}
            subject.screenshot(path=Path(folder, f"{name}.png"), **whole)

    return save

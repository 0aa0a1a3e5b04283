"""Fixtures: `page` is a blank tab of a new visitor; open `server.url` in it."""

import os

import pytest
from playwright.sync_api import expect, sync_playwright

from planner.dashboard.server.compiling import compile_in_turn
from tests.browser.driving import (
    PATIENCE_SECONDS,
    Server,
    find_chromium,
    launch_chromium,
    new_visitor,
)

expect.set_options(timeout=PATIENCE_SECONDS * 1000)


@pytest.fixture(scope="session")
def needs_chromium():
    if find_chromium() is None:
        reason = "Chromium is not on PATH: install it, or set PPE_PLANNER_CHROMIUM to its path"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


# Playwright's sync API keeps an event loop running in this thread for as long as it is open, and
# no other can start beside it. So it is closed before any test outside this package runs.
@pytest.fixture(scope="package")
def browser(needs_chromium):
    with sync_playwright() as playwright:
        chromium = launch_chromium(playwright)
        yield chromium
        chromium.close()


@pytest.fixture(scope="session")
def server(needs_chromium, tmp_path_factory):
    """One server for all tests. Drafts are private; a test that saves makes its own scenario."""
    with Server(tmp_path_factory.mktemp("server")) as running:
        yield running


@pytest.fixture(scope="session")
def compiled_tours():
    """For a test of tours, which could otherwise run out of patience while the server compiles."""
    compile_in_turn()


@pytest.fixture
def outside_requests():
    """The blocked addresses. A test that expects some must clear the list, or it fails."""
    blocked = []
    yield blocked
    assert blocked == []


@pytest.fixture
def visitor(browser, outside_requests):
    """Call it for each further person; options go to Playwright's `new_context`."""
    pages = []

    def arrive(**options):
        pages.append(new_visitor(browser, outside_requests, **options))
        return pages[-1]

    yield arrive
    for opened in pages:
        opened.context.close()


@pytest.fixture
def page(visitor):
    return visitor()

"""A Chromium page on a live server. A script error, a breach of the content security policy or a request to another
host fails the test."""

import asyncio
import os
import shutil
from contextlib import contextmanager
from functools import cache

import pytest
from django.db import connections

from tests.factories import PASSWORD

UNUSED_FEATURES = [
    # Chromium's own toolbar and spare processes, which double the cost of a tab.
    *("InitialWebUI", "WebUIReloadButton", "WebUIOmniboxPopup", "WebUIOmniboxAimPopup", "PreloadTopChromeWebUI"),
    *("SpareRendererForSitePerProcess", "RenderDocument"),
    # This list replaces Playwright's, which keeps the browser predictable and off the network.
    *("AimEnabled", "AvoidCorsURLLoaderRestartOnRedirect", "AvoidUnnecessaryBeforeUnloadCheckSync", "LensOverlay"),
    *("DestroyProfileOnBrowserClose", "HttpsFirstBalancedModeAutoEnable", "HttpsUpgrades", "MediaRouter"),
    *("NetworkTimeServiceQuerying", "OptimizationHints", "PaintHolding", "PreconnectToSearch"),
    "ThirdPartyStoragePartitioning",
]


@pytest.fixture(scope="session")
def chromium_path():
    names = [os.environ.get("SIFLINE_CHROMIUM", "chromium"), "chromium-browser", "google-chrome"]
    return next(filter(None, map(shutil.which, names)), None) or pytest.skip("Chromium is not installed")


@pytest.fixture(scope="session")
def shared_browser(chromium_path):
    """One browser for all the tests of a process. Use it as `with shared_browser() as browser`."""
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=30_000)  # a busy machine is no fault of the page

    playwright = sync_playwright().start()
    loop = asyncio.get_running_loop()

    @contextmanager
    def loop_running():
        """Playwright needs its event loop marked as running, and Django would take other tests for async code."""
        asyncio._set_running_loop(loop)
        try:
            yield
        finally:
            asyncio._set_running_loop(None)

    flags = ["--disable-gpu", "--disable-software-rasterizer", f"--disable-features={','.join(UNUSED_FEATURES)}"]
    launch = cache(lambda: playwright.chromium.launch(executable_path=chromium_path, args=flags))

    @contextmanager
    def borrow():
        with loop_running():
            if not launch().is_connected():  # a crash fails one test, not all that follow
                launch.cache_clear()
            yield launch()
            for context in launch().contexts:
                context.close()

    asyncio._set_running_loop(None)
    yield borrow
    with loop_running():
        playwright.stop()


@pytest.fixture
def tab_options():
    return {"viewport": {"width": 1440, "height": 900}}


@pytest.fixture
def page(shared_browser, tab_options, live_server, transactional_db, monkeypatch):
    """A tab with cookies, storage and a cache of its own."""
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")  # Playwright keeps an event loop in this thread
    faults = []

    def note_other_host(request):
        if not request.url.startswith((live_server.url, "data:", "blob:")):
            faults.append(f"asked for {request.url}")

    with shared_browser() as browser:
        # Fading and smooth scrolling take time, and a colour caught while it fades has the wrong contrast.
        tab = browser.new_page(base_url=live_server.url, reduced_motion="reduce", **tab_options)
        tab.on("pageerror", lambda error: faults.append(str(error)))
        tab.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
        tab.on("request", note_other_host)
        yield tab
        # Under that loop Django opens a second connection, which would keep PostgreSQL from dropping the database.
        connections.close_all()
    assert not faults


@pytest.fixture
def sign_in(page):
    def as_user(user):
        page.context.clear_cookies()
        page.goto("/sign-in/")
        page.get_by_label("Username").fill(user.username)
        page.get_by_label("Password").fill(PASSWORD)
        page.get_by_role("button", name="Sign in").click()
        page.wait_for_url(lambda url: "/sign-in/" not in url)

    return as_user

"""A real server and a real browser, for the browser tests and the benchmarks."""

import os
import re
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit

import psutil

ROOT = Path(__file__).resolve().parents[2]
PATIENCE_SECONDS = 60
_BROWSERS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "msedge")
_CHROMIUM_OPTIONS = [
    # No other host can be found. Intercepting requests instead would switch the cache off.
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--no-proxy-server",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
]


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Server:
    """`streamlit run app.py` with its library in `home`. Use it in a `with` block."""

    def __init__(self, home, *options, port=None, script="app.py", **environment):
        self.home, self.port = Path(home), port or free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.log = self.home / "server.log"
        self._command = [
            sys.executable,
            "-m",
            "streamlit",
            "run",
            str(ROOT / script),
            f"--server.port={self.port}",
            "--server.headless=true",
            *options,
        ]
        inherited = {k: v for k, v in os.environ.items() if not k.startswith("PPE_PLANNER_")}
        self._environment = inherited | {"PPE_PLANNER_HOME": str(home)} | environment

    def start(self):
        self.home.mkdir(parents=True, exist_ok=True)
        with self.log.open("ab") as log:
            self.process = psutil.Popen(
                self._command,
                env=self._environment,
                cwd=self.home,
                stdout=log,
                stderr=subprocess.STDOUT,
            )
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        deadline = time.monotonic() + PATIENCE_SECONDS
        while self.process.poll() is None and time.monotonic() < deadline:
            with suppress(OSError), direct.open(f"{self.url}/_stcore/health", timeout=5):
                return self
            time.sleep(0.05)
        self.kill()
        raise RuntimeError(f"The server did not start:\n{self.log.read_text()}")

    def kill(self):
        """End the server and its solvers at once, as a crash would."""
        with suppress(psutil.NoSuchProcess):
            for process in [self.process, *self.process.children(recursive=True)]:
                with suppress(psutil.NoSuchProcess):
                    process.kill()
            self.process.wait()

    def __enter__(self):
        return self.start()

    def __exit__(self, *exception):
        self.kill()


def find_chromium():
    names = (
        [os.environ["PPE_PLANNER_CHROMIUM"]] if "PPE_PLANNER_CHROMIUM" in os.environ else _BROWSERS
    )
    return next(filter(None, map(shutil.which, names)), None)


def launch_chromium(playwright):
    return playwright.chromium.launch(executable_path=find_chromium(), args=_CHROMIUM_OPTIONS)


def new_visitor(browser, outside_requests, **options):
    """A page in a browser profile of its own. Outside requests fail and are listed."""

    def note(request):
        address = urlsplit(request.url)
        if address.scheme in ("http", "https") and address.hostname != "127.0.0.1":
            outside_requests.append(request.url)

    context = browser.new_context(**{"viewport": {"width": 1440, "height": 1000}} | options)
    context.set_default_timeout(PATIENCE_SECONDS * 1000)
    context.on("request", note)
    return context.new_page()


def settle(page):
    """Wait until the page has been drawn and its script is at rest."""
    page.locator("[data-testid=stMain] [data-testid=stElementContainer]").first.wait_for(
        state="attached"
    )
    page.locator("[data-testid=stApp][data-test-script-state=notRunning]").wait_for()


def go_to(page, title):
    """Switch page through the sidebar, which keeps the session."""
    link = page.get_by_test_id("stSidebarNavLink").filter(has=page.get_by_text(title, exact=True))
    link.click()
    link.and_(page.locator("[aria-current=page]")).wait_for()
    settle(page)


def grid_cell(page, row, column):
    """The cell in the open grid's accessible copy. Rows count from 0; column 1 is the name."""
    return page.locator(f"[class*=st-key-grid-] #glide-cell-{column + 1}-{row}")


def type_in_cell(page, row, column, text, then="Enter"):
    """Edit the open grid as a person would: it is a canvas, so by clicking and by arrow keys."""
    grid_cell(page, row, 1).wait_for(state="attached")
    scroller = page.locator("[class*=st-key-grid-] .dvn-scroller")
    scroller.click(position={"x": 55, "y": 33 * (row + 1) + 16})
    selected = page.locator("[class*=st-key-grid-] td[aria-selected=true]")
    for step in range(column + 1):
        if step:
            page.keyboard.press("ArrowRight")
        selected.and_(grid_cell(page, row, step)).wait_for(state="attached")
    page.keyboard.press("Enter")
    page.locator("#portal").locator("input, textarea").fill(text)
    if then:
        page.keyboard.press(then)
        page.locator("#portal").locator("input, textarea").wait_for(state="detached")


def open_tab(page, title):
    tab = page.get_by_role("tab", name=title, exact=True)
    tab.click()
    tab.and_(page.locator("[aria-selected=true]")).wait_for()
    settle(page)


def press(scope, label):
    """Click the button with this label, whatever icon it has."""
    scope.locator("button:visible").filter(has_text=re.compile(f"{re.escape(label)}$")).click()


def submit_with_enter(field, text):
    """Enter does nothing in a form until its button has been drawn, which comes last."""
    field.fill(text)
    field.page.get_by_role("dialog").get_by_test_id("stFormSubmitButton").locator(
        "button"
    ).wait_for()
    settle(field.page)
    field.press("Enter")


def download(page, label):
    """Press a download button. Each run gives it a new address, so the run must have ended."""
    settle(page)
    with page.expect_download() as arriving:
        press(page, label)
    return arriving.value

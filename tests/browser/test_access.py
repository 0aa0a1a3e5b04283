"""The servers started here listen on every interface, and are reached only through 127.0.0.1."""

import pytest
from playwright.sync_api import Error, expect
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from tests.browser.driving import ROOT, Server, download, free_port, grid_cell, press, type_in_cell
from tests.browser.oidc_provider import CLIENT_ID, Provider

EVERYWHERE = "--server.address=0.0.0.0"
PAGES = ["", *(path.stem for path in (ROOT / "pages").glob("*.py"))]
MASKS = 6

# Loaded into the server: it stops any look-up or connection beyond this machine, and logs it.
NO_WAY_OUT = """
import sys

def refuse(event, arguments):
    if event in ("socket.connect", "socket.getaddrinfo"):
        target = arguments[1] if event == "socket.connect" else arguments
        if isinstance(target, tuple) and target[0] not in ("127.0.0.1", "localhost", "0.0.0.0"):
            print("OUTSIDE REQUEST", target, flush=True)
            raise OSError("blocked by the test")

sys.addaudithook(refuse)
print("WATCHING", flush=True)
"""


def open_stream(server, **options):
    return connect(f"ws://127.0.0.1:{server.port}/_stcore/stream", proxy=None, **options)


def download_address(page):
    return download(page, "Download workbook").url


def test_without_sign_in_a_shared_address_serves_nothing(tmp_path, page):
    with Server(tmp_path, EVERYWHERE) as server:
        for name in reversed(PAGES):
            assert page.goto(f"{server.url}/{name}").status == 403
            expect(page.get_by_text("PPE_PLANNER_PASSPHRASE")).to_be_visible()
        with pytest.raises(InvalidStatus):
            open_stream(server)
        assert "PPE_PLANNER_PASSPHRASE" in server.log.read_text()


def test_a_page_started_on_its_own_checks_for_itself(tmp_path, page):
    options = EVERYWHERE, "--logger.hideWelcomeMessage=true", "--browser.gatherUsageStats=false"
    with Server(tmp_path, *options, script="pages/library.py") as server:
        page.goto(server.url)
        expect(page.get_by_text("shows nothing until sign-in is set up")).to_be_visible()
        expect(page.get_by_text("Wenzhou")).to_have_count(0)


def test_a_passphrase_guards_deep_links_and_downloads_and_outlasts_a_crash(tmp_path, visitor):
    (tmp_path / "sitecustomize.py").write_text(NO_WAY_OUT)
    settings = {"PPE_PLANNER_PASSPHRASE": "correct horse 瑞安", "PYTHONPATH": str(tmp_path)}
    page, stranger = visitor(), visitor()
    with Server(tmp_path, EVERYWHERE, **settings) as server:
        page.goto(f"{server.url}/scenario?scenario=example-wenzhou")
        page.get_by_label("Passphrase").fill("wrong")
        press(page, "Sign in")
        expect(page.get_by_text("That is not the passphrase")).to_be_visible()
        page.get_by_label("Passphrase").fill("correct horse 瑞安")
        press(page, "Sign in")
        type_in_cell(page, 0, MASKS, "4242")
        expect(page.get_by_text("Unsaved changes")).to_be_visible()

        for address in (download_address(page), *(f"{server.url}/{name}" for name in PAGES)):
            assert stranger.request.get(address).status == 401
        with pytest.raises(InvalidStatus):
            open_stream(server)
        # Signed in but from another site: the case in which Streamlit would look its address up.
        cookies = "; ".join(f"{c['name']}={c['value']}" for c in page.context.cookies())
        with pytest.raises(InvalidStatus):
            open_stream(
                server, origin="http://site.invalid", additional_headers={"Cookie": cookies}
            )

        server.kill()
        server.start()
        expect(grid_cell(page, 0, MASKS)).to_have_text("4,242")  # redrawn, with no reload
        type_in_cell(page, 1, MASKS, "-1")
        expect(page.get_by_role("alert")).to_contain_text("row 2")
        page.get_by_role("link", name="Sign out").click()
        expect(page.get_by_label("Passphrase")).to_be_visible()
    log = server.log.read_text()
    assert "WATCHING" in log and "OUTSIDE REQUEST" not in log


def test_oidc_admits_only_verified_listed_addresses_and_listed_subjects(tmp_path, visitor):
    lists = {"PPE_PLANNER_ALLOWED_EMAILS": "Chief@room.test", "PPE_PLANNER_ALLOWED_SUBJECTS": "s-2"}
    server = Server(tmp_path, EVERYWHERE, port=free_port(), **lists)
    with Provider() as provider:
        (tmp_path / ".streamlit").mkdir()
        (tmp_path / ".streamlit" / "secrets.toml").write_text(
            f"""[auth]
            redirect_uri = "{server.url}/oauth2callback"
            cookie_secret = "a secret for this test only, and long enough"
            client_id = "{CLIENT_ID}"
            client_secret = "unused"
            server_metadata_url = "{provider.url}/.well-known/openid-configuration"
            """,
            encoding="utf-8-sig",  # as Notepad may save it
        )
        with server:
            chief, stranger = visitor(), visitor()
            provider.person = {"sub": "s-0", "email": "chief@room.test"}
            stranger.goto(f"{server.url}/library")
            press(stranger, "Sign in")
            expect(stranger.get_by_text("does not say whether")).to_be_visible()
            expect(stranger.locator("code").get_by_text(provider.url, exact=True)).to_be_visible()
            stranger.screenshot(path="/tmp/s11/f/refusal.png")
            expect(stranger.get_by_text("Wenzhou")).to_have_count(0)

            provider.person = {"sub": "s-1", "email": "chief@room.test", "xms_edov": True}
            chief.goto(f"{server.url}/scenario?scenario=example-kenya")
            press(chief, "Sign in")
            expect(chief.get_by_text("Signed in as")).to_be_visible()
            expect(chief).to_have_url(f"{server.url}/scenario?scenario=example-kenya")
            address = download_address(chief)
            assert stranger.request.get(address).status == 403

            provider.person = {"sub": "s-2", "name": "Amina"}
            press(stranger, "Sign out")
            press(stranger, "Sign in")
            expect(stranger.get_by_text("Signed in as Amina (s-2)")).to_be_visible()


def test_the_fixture_does_stop_and_list_requests_to_other_hosts(server, page, outside_requests):
    by_another_name = f"http://localhost:{server.port}/"
    with pytest.raises(Error, match="ERR_NAME_NOT_RESOLVED"):
        page.goto(by_another_name)
    page.close()
    assert set(outside_requests) == {by_another_name}
    outside_requests.clear()

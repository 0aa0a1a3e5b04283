"""The gate around a stand-in for the dashboard, called in this process: no socket is opened."""

import time

import pytest
from starlette.responses import PlainTextResponse
from starlette.testclient import TestClient

from planner.dashboard.server import access, gate


@pytest.fixture
def visit(monkeypatch):
    def client(address="127.0.0.1", reached_at="127.0.0.1", **environment):
        options = {"server.address": address, "server.baseUrlPath": "", "secrets.files": []}
        monkeypatch.setattr(gate.st, "get_option", options.get)
        for name, value in environment.items():
            monkeypatch.setenv(f"PPE_PLANNER_{name}", value)
        return TestClient(gate.Gate(PlainTextResponse("data")), base_url=f"http://{reached_at}")

    return client


@pytest.mark.parametrize("address", ["127.0.0.1", "localhost", "::1", "::ffff:127.0.0.1"])
def test_loopback_needs_no_sign_in(visit, address):
    assert visit(address).get("/").text == "data"


@pytest.mark.parametrize("address", [None, "", "0.0.0.0", "::", "192.0.2.1", "room.test"])
def test_any_other_address_is_closed_but_for_its_health(visit, address):
    client = visit(address, PASSPHRASE=" ", BEHIND_PROXY="0")
    assert {client.get(path).status_code for path in ("/", "/library", "/media/x.xlsx")} == {403}
    assert client.get("/_stcore/health").status_code == 200


def test_the_setting_alone_does_not_make_a_request_local(visit):
    assert visit(reached_at="192.0.2.1").get("/", headers={"host": "localhost"}).status_code == 403
    assert visit().get("/", headers={"host": "room.test"}).status_code == 403


def test_the_opt_out_opens_it_but_never_lifts_a_passphrase(visit):
    assert visit("0.0.0.0", BEHIND_PROXY="1").get("/").text == "data"
    assert visit("0.0.0.0", PASSPHRASE="secret").get("/").status_code == 401


@pytest.mark.parametrize("variable", ["ALLOWED_EMAILS", "ALLOWED_SUBJECTS"])
def test_a_list_of_people_without_a_provider_is_closed(visit, variable):
    assert "no sign-in provider" in visit(**{variable: "a@room.test"}).get("/").text


def test_a_pass_ends_with_its_day_or_its_passphrase(visit, monkeypatch):
    client = visit(PASSPHRASE="secret")
    answer = client.post("/library?scenario=x", data={"passphrase": "secret"})
    assert (answer.text, str(answer.url)) == ("data", "http://127.0.0.1/library?scenario=x")
    with monkeypatch.context() as patch:
        tomorrow = time.time() + access.PASS_SECONDS + 5
        patch.setattr("itsdangerous.TimestampSigner.get_timestamp", lambda _: int(tomorrow))
        assert client.get("/").status_code == 401
    assert client.get("/").status_code == 200
    monkeypatch.setenv("PPE_PLANNER_PASSPHRASE", "another")
    assert client.get("/").status_code == 401

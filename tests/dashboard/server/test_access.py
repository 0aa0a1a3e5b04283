"""The gate around a stand-in for the dashboard, called in this process: no socket is opened."""

import asyncio
import time

import pytest
from starlette.responses import PlainTextResponse
from starlette.testclient import TestClient

from planner.dashboard.server import access, gate


@pytest.fixture
def visit(monkeypatch):
    def client(address="127.0.0.1", reached_at="127.0.0.1", **environment):
        options = {"server.address": address, "server.baseUrlPath": ""}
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


def test_a_list_of_addresses_without_a_provider_is_closed(visit):
    assert "no sign-in provider" in visit(ALLOWED_EMAILS="a@room.test").get("/").text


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


def test_retries_slow_down_for_that_client_only(monkeypatch):
    waits = []

    async def record(seconds):
        waits.append(seconds)

    async def attempts():
        throttle = access.Throttle()
        await asyncio.gather(*(throttle.attempt("guesser", False) for _ in range(7)))
        await throttle.attempt("colleague", True)
        await throttle.attempt("guesser", True)
        await throttle.attempt("guesser", True)

    monkeypatch.setattr(access.asyncio, "sleep", record)
    asyncio.run(attempts())
    assert waits == [1, 2, 4, 8, 16, 30, 30]


@pytest.mark.parametrize(
    ("user", "allowed"),
    [
        ({"email": "Chief@Room.test"}, True),
        ({"email": "anyone@health.test"}, True),
        ({"email": "other@room.test"}, False),
        ({"email": "anyone@unhealth.test"}, False),
        ({"email": "chief@room.test", "email_verified": False}, False),
        ({"email": "chief@room.test", "is_logged_in": False}, False),
        ({}, False),
    ],
)
def test_the_list_of_addresses(user, allowed):
    policy = access.Policy("oidc", allowed=("chief@room.test", "@health.test"))
    assert policy.allows({"is_logged_in": True} | user) is allowed

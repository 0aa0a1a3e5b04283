"""Called in this process: the addresses are only labels, and no socket is opened."""

import asyncio

import pytest
from starlette.requests import HTTPConnection
from uvicorn import Config

from planner.dashboard.server import throttle


def test_retries_slow_down_for_that_client_only(monkeypatch):
    waits = []

    async def record(seconds):
        waits.append(seconds)

    async def attempts():
        guard = throttle.Throttle()
        await asyncio.gather(*(guard.attempt("guesser", False) for _ in range(7)))
        await guard.attempt("colleague", True)
        await guard.attempt("guesser", True)
        await guard.attempt("guesser", True)

    monkeypatch.setattr(throttle.asyncio, "sleep", record)
    asyncio.run(attempts())
    assert waits == [1, 2, 4, 8, 16, 30, 30]


def clients_seen(peer, *forwarded):
    """Whom the throttle takes each request to be from, behind uvicorn as Streamlit sets it up."""
    guard, seen = throttle.Throttle(), []

    async def app(scope, receive, send):
        seen.append(guard.client_of(HTTPConnection(scope)))

    server = Config(app, log_config=None, ws="none")
    server.load()
    for header in forwarded:
        headers = [(b"x-forwarded-for", header.encode())] if header else []
        scope = {"type": "http", "client": (peer, 50000), "headers": headers}
        asyncio.run(server.loaded_app(scope, None, None))
    return seen


@pytest.mark.parametrize(
    ("named", "peer"),
    [
        (None, "127.0.0.1"),
        ("192.0.2.1", "192.0.2.1"),
        ("192.0.2.0/28", "192.0.2.1"),
        ("127.0.0.1, 192.0.2.1", "192.0.2.1"),
    ],
)
def test_behind_a_trusted_proxy_each_visitor_waits_alone(monkeypatch, capsys, named, peer):
    if named:
        monkeypatch.setenv("FORWARDED_ALLOW_IPS", named)
    headers = "192.0.2.101", "192.0.2.102:4711", "made-up, 192.0.2.101", "[2001:db8::1]:80"
    seen = clients_seen(peer, *headers)
    assert seen == ["192.0.2.101", "192.0.2.102", "192.0.2.101", "2001:db8::1"]
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize(
    ("named", "peer"),
    [
        (None, "192.0.2.1"),
        ("192.0.2.2", "127.0.0.1"),
        ("192.0.2.2", "192.0.2.1"),
        ("proxy.test", "192.0.2.1"),
        ("*", "192.0.2.1"),
    ],
)
def test_from_anyone_else_a_claimed_address_changes_nothing(monkeypatch, capsys, named, peer):
    if named:
        monkeypatch.setenv("FORWARDED_ALLOW_IPS", named)
    assert len(set(clients_seen(peer, "192.0.2.101", "192.0.2.102:80", "[::2]", "made-up"))) == 1
    assert capsys.readouterr().err.count("FORWARDED_ALLOW_IPS") == 1


def test_without_a_proxy_a_visitor_is_their_own_address(capsys):
    assert clients_seen("192.0.2.7", None) == ["192.0.2.7"]
    assert capsys.readouterr().err == ""

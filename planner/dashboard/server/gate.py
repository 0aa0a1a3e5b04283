"""The check in front of every request: pages, their connections, downloads and uploads alike."""

from __future__ import annotations

import html
import secrets
from string import Template
from typing import Any
from urllib.parse import parse_qs, quote, urlsplit

import streamlit as st
from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection, Request
from starlette.responses import HTMLResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from starlette.websockets import WebSocketClose

from planner.dashboard.server import access, health, streamlit_internals, visitor_language
from planner.dashboard.server.throttle import Throttle
from planner.dashboard.static import STATIC
from planner.text.language import language, speaking, tr

SIGN_OUT = "sign-out"
_BROWSER_SECONDS = 400 * 24 * 3600  # the longest that browsers keep a cookie
_LINK_COOKIE, _LINK_SECONDS = "ppe_planner_link", 900
_PROVIDER_STEPS = ("auth/login", "auth/logout", "oauth2callback")
_LONGEST_FORM = 4096
# st.login runs in a page, so the empty shell and its connection must work before sign-in.
_SHELL = ("_stcore/stream", "_stcore/host-config")
_DATA_FOLDERS = ("_stcore", "media", "component", "app")

_PAGE = Template((STATIC / "gate.html").read_text(encoding="utf-8"))
_FORM = """<form method="post">
<label for="passphrase">{label}</label>
<input id="passphrase" name="passphrase" type="password" autocomplete="current-password"
       required autofocus>
<button>{button}</button>
</form>"""


class Gate:
    """ASGI middleware. It also gives each browser the cookie by which it finds its drafts."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app
        self._throttle = Throttle()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan" or _route(scope) == health.ROUTE:
            await self._app(scope, receive, send)
            return
        connection = HTTPConnection(scope)
        # The socket's own address counts too: another ASGI server ignores Streamlit's setting.
        reached_at = (scope.get("server") or [None])[0]
        addresses = st.get_option("server.address"), reached_at, access.host_of(connection.headers)
        code = visitor_language.language_of(
            connection.query_params, connection.cookies, connection.headers
        )
        with speaking(code):
            policy = access.policy(addresses)
        if _admits(policy, connection):
            if _is_page_load(connection):
                await self._load_page(policy, connection, receive, send)
            else:
                await self._app(scope, receive, send)
        elif scope["type"] == "websocket":
            await WebSocketClose(code=1008)(scope, receive, send)
        else:
            with speaking(code):
                response = await self._turn_away(policy, Request(scope, receive))
            await response(scope, receive, send)

    async def _load_page(
        self, policy: access.Policy, connection: HTTPConnection, receive: Receive, send: Send
    ) -> None:
        app, cookies = self._app, Response()
        known = connection.cookies.get(access.BROWSER_COOKIE, "")
        browser = known if known.isascii() and known.isalnum() else secrets.token_hex(16)
        _set_cookie(cookies, connection, access.BROWSER_COOKIE, browser, _BROWSER_SECONDS)
        # A provider returns people to the front page, so the link they came by waits in a cookie.
        if policy.mode == "oidc" and not _signed_in_user(connection):
            if connection.scope["query_string"]:
                _set_cookie(cookies, connection, _LINK_COOKIE, _link(connection), _LINK_SECONDS)
        elif (link := connection.cookies.get(_LINK_COOKIE, "")).startswith("./"):
            app = RedirectResponse(link, status_code=303)
            cookies.delete_cookie(_LINK_COOKIE)

        async def send_with_cookies(message: Message) -> None:
            if message["type"] == "http.response.start":
                for cookie in cookies.headers.getlist("set-cookie"):
                    MutableHeaders(scope=message).append("set-cookie", cookie)
            await send(message)

        await app(connection.scope, receive, send_with_cookies)

    async def _turn_away(self, policy: access.Policy, request: Request) -> Response:
        if policy.mode != "passphrase":
            return _page(403, policy.reason or tr("Sign in first."))
        if _route(request.scope) == SIGN_OUT:
            response = RedirectResponse(".", status_code=303)
            response.delete_cookie(access.PASS_COOKIE)
            return response
        if request.method != "POST":
            return _page(401, tr("Enter this room's passphrase."), _FORM)
        correct = policy.accepts(await _typed_passphrase(request))
        await self._throttle.attempt(self._throttle.client_of(request), correct)
        if not correct:
            return _page(401, tr("That is not the passphrase. Each new try takes longer."), _FORM)
        response = RedirectResponse(_link(request), status_code=303)
        _set_cookie(response, request, access.PASS_COOKIE, policy.issue_pass(), access.PASS_SECONDS)
        return response


def _admits(policy: access.Policy, connection: HTTPConnection) -> bool:
    route = _route(connection.scope)
    if policy.mode == "passphrase":
        return route != SIGN_OUT and policy.honours(connection.cookies)
    if policy.mode == "oidc":
        holds_data = route.partition("/")[0] in _DATA_FOLDERS and route not in _SHELL
        return not holds_data or policy.guests.admits(_signed_in_user(connection))
    return policy.mode == "open"


def _link(connection: HTTPConnection) -> str:
    """What was asked for, as a relative address, which cannot lead to another site."""
    page = quote(connection.scope["path"].rpartition("/")[2])
    return f"./{page}?{connection.scope['query_string'].decode('latin-1')}".rstrip("?")


def _route(scope: Scope) -> str:
    path = scope["path"].removeprefix(scope.get("root_path", "")).strip("/")
    base = st.get_option("server.baseUrlPath").strip("/")
    return path.removeprefix(f"{base}/").lstrip("/")


def _signed_in_user(connection: HTTPConnection) -> dict[str, Any]:
    """What st.user would hold. Streamlit has no public way to ask outside a page."""
    cookie = streamlit_internals.user_cookie(connection.cookies)
    if cookie is None:
        return {}
    site = urlsplit(st.secrets["auth"].get("redirect_uri", ""))
    origin = f"{site.scheme}://{site.netloc}".replace("{port}", str(st.get_option("server.port")))
    return streamlit_internals.user_in(cookie, origin)


async def _typed_passphrase(request: Request) -> str:
    body = b""
    async for chunk in request.stream():
        body += chunk
        if len(body) > _LONGEST_FORM:
            return ""
    return parse_qs(body.decode(errors="replace")).get("passphrase", [""])[0]


def _is_page_load(connection: HTTPConnection) -> bool:
    wants_page = "text/html" in connection.headers.get("accept", "")
    return wants_page and _route(connection.scope) not in _PROVIDER_STEPS


def _set_cookie(
    response: Response, connection: HTTPConnection, name: str, value: str, seconds: int
) -> None:
    secure = connection.scope["scheme"] == "https"
    response.set_cookie(name, value, max_age=seconds, httponly=True, secure=secure, samesite="lax")


def _page(status: int, message: str, form: str = "") -> Response:
    form = form.format(label=html.escape(tr("Passphrase")), button=html.escape(tr("Sign in")))
    content = _PAGE.substitute(language=language(), message=html.escape(message), form=form)
    return HTMLResponse(content, status, headers={"Cache-Control": "no-store"})

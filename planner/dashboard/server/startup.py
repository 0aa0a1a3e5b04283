"""What the web server needs once, before the first visitor."""

from __future__ import annotations

import asyncio
import sys
import webbrowser
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager

import streamlit as st
from starlette.requests import Request
from starlette.responses import RedirectResponse

from planner.dashboard.server import access, streamlit_internals

_EVERY_INTERFACE = ("0.0.0.0", "::")


def to_landing_page(request: Request) -> RedirectResponse:
    """Streamlit serves the first page only at the root, and people will type /plan."""
    return RedirectResponse(f"./?{request.url.query}".rstrip("?"))


@asynccontextmanager
async def lifespan(app: st.App, *, warm_up: Callable[[], object]) -> AsyncIterator[None]:
    """Announce the server and open a browser. `warm_up` is called unless nobody may come in."""
    streamlit_internals.ignore_pages_folder()
    streamlit_internals.disable_address_look_ups()
    url = front_page_url()
    print(f"PPE Planner is at {url} (Ctrl+C stops it)", flush=True)
    policy = access.policy([st.get_option("server.address")])
    if policy.mode == "closed":
        print(policy.reason, file=sys.stderr, flush=True)
    else:
        warm_up()
    if not st.get_option("server.headless"):
        asyncio.get_running_loop().run_in_executor(None, webbrowser.open, url)
    yield


def front_page_url() -> str:
    """Where a browser on this computer finds the dashboard."""
    address = st.get_option("server.address")
    host = "localhost" if not address or address in _EVERY_INTERFACE else address
    host = f"[{host}]" if ":" in host else host
    scheme = "https" if st.get_option("server.sslCertFile") else "http"
    base = st.get_option("server.baseUrlPath").strip("/")
    return f"{scheme}://{host}:{st.get_option('browser.serverPort')}/{base}".rstrip("/")

"""What the web server needs once, before the first visitor."""

from __future__ import annotations

import asyncio
import sys
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import streamlit as st
from starlette.requests import Request
from starlette.responses import RedirectResponse
from streamlit import net_util
from streamlit.runtime.pages_manager import PagesManager
from streamlit.web.server import server_util

from planner.dashboard.server import access
from planner.dashboard.state import solving


def to_landing_page(request: Request) -> RedirectResponse:
    """Streamlit serves the first page only at the root, and people will type /plan."""
    return RedirectResponse(f"./?{request.url.query}".rstrip("?"))


@asynccontextmanager
async def lifespan(app: st.App) -> AsyncIterator[None]:
    # Otherwise a deep link on a fresh server runs its page without app.py's navigation.
    PagesManager.uses_pages_directory = False
    # A connection from another origin makes Streamlit ask public services for its own address.
    for look_up in ("get_external_ip", "get_internal_ip"):
        setattr(net_util, look_up, lambda: None)
    host = server_util.get_display_address(st.get_option("server.address") or "localhost")
    url = server_util.get_url(f"[{host}]" if ":" in host else host)
    print(f"PPE Planner is at {url} (Ctrl+C stops it)", flush=True)
    policy = access.policy([st.get_option("server.address")])
    if policy.mode == "closed":
        print(policy.reason, file=sys.stderr, flush=True)
    else:
        solving.job_queue()  # its first worker then loads while the browser does
    if not st.get_option("server.headless"):
        asyncio.get_running_loop().run_in_executor(None, webbrowser.open, url)
    yield

"""The page's own access check, and who the visitor is."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping
from typing import Any

import streamlit as st

from planner.dashboard.server import access
from planner.dashboard.server.gate import SIGN_OUT
from planner.text.markdown import plain


def is_admitted() -> bool:
    policy = _policy()
    if policy.mode == "passphrase":
        return policy.honours(st.context.cookies)
    if policy.mode == "oidc":
        return policy.allows(_user())
    return policy.mode == "open"


def require_admission() -> None:
    """Stop the page, and say what to do, unless the visitor may see data."""
    if is_admitted():
        return
    policy = _policy()
    st.title("PPE Planner")
    if policy.mode == "closed":
        st.error(plain(policy.reason))
    elif policy.mode == "passphrase":
        st.info("Reload this page and enter the passphrase. Your draft is kept.")
        st.caption("If no passphrase is asked for, start the server with `ppe-planner`.")
    elif _user().get("is_logged_in"):
        who = _user().get("email") or "This account"
        st.error(f"{plain(who)} is not allowed here. Ask whoever runs this server to add it.")
        st.button("Sign out", on_click=st.logout)
    else:
        st.write("Sign in with your organisation's account.")
        st.button("Sign in", type="primary", on_click=st.login)
    st.stop()


def account() -> str | None:
    """The signed-in address, where people sign in as themselves."""
    return str(_user()["email"]).lower() if _policy().mode == "oidc" else None


def identity() -> str | None:
    """Whose drafts these are: the account's, else this browser's. A link never carries it."""
    cookie = st.context.cookies.get(access.BROWSER_COOKIE)
    if email := account():
        return f"account:{email}"
    return hashlib.sha256(cookie.encode()).hexdigest() if isinstance(cookie, str) else None


def sign_out_control() -> None:
    mode = _policy().mode
    if mode == "oidc":
        st.caption(f"Signed in as {plain(account())}")
        st.button("Sign out", type="tertiary", icon=":material/logout:", on_click=st.logout)
    elif mode == "passphrase":
        # Streamlit's own links open a new tab, which would leave this one signed in.
        st.html(f'<a href="{SIGN_OUT}" style="color: inherit; font-size: 0.875rem">Sign out</a>')


def _policy() -> access.Policy:
    address = st.get_option("server.address")
    if not st.context.headers:
        # No browser is connected: the page is being run by a test harness.
        return access.policy([address or "localhost"])
    return access.policy([address, access.host_of(st.context.headers)])


def _user() -> Mapping[str, Any]:
    return st.user.to_dict()

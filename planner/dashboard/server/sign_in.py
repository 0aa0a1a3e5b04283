"""The page's own access check, and who the visitor is."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping
from html import escape
from typing import Any

import streamlit as st

from planner.dashboard.server import access
from planner.dashboard.server.accounts import GuestList
from planner.dashboard.server.gate import SIGN_OUT
from planner.text.language import sentences, tr
from planner.text.markdown import plain

_REFUSAL_WIDTH = 720


def is_admitted() -> bool:
    policy = _policy()
    if policy.mode == "passphrase":
        return policy.honours(st.context.cookies)
    if policy.mode == "oidc":
        return policy.guests.admits(_user())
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
        st.info(tr("Reload this page and enter the passphrase. Your draft is kept."))
        st.caption(tr("If no passphrase is asked for, start the server with `ppe-planner`."))
    elif _user().get("is_logged_in"):
        _explain_refusal(policy.guests)
        st.button(tr("Sign out"), on_click=st.logout)
    else:
        st.write(tr("Sign in with your organisation's account."))
        st.button(tr("Sign in"), type="primary", on_click=st.login)
    st.stop()


def account() -> str | None:
    """Who is signed in, where people sign in as themselves."""
    policy = _policy()
    return policy.guests.account(_user()).name if policy.mode == "oidc" else None


def identity() -> str | None:
    """Whose drafts these are: the account's, else this browser's. A link never carries it."""
    policy = _policy()
    if policy.mode == "oidc":
        return policy.guests.account(_user()).key
    cookie = st.context.cookies.get(access.BROWSER_COOKIE)
    return hashlib.sha256(cookie.encode()).hexdigest() if isinstance(cookie, str) else None


def sign_out_control() -> None:
    mode = _policy().mode
    if mode == "oidc":
        st.caption(tr("Signed in as {name}", name=plain(account())))
        st.button(tr("Sign out"), type="tertiary", icon=":material/logout:", on_click=st.logout)
    elif mode == "passphrase":
        # Streamlit's own links open a new tab, which would leave this one signed in.
        label = escape(tr("Sign out"))
        st.html(f'<a href="{SIGN_OUT}" style="color: inherit; font-size: 0.875rem">{label}</a>')


def _explain_refusal(guests: GuestList) -> None:
    reason, remedies = guests.refusal(_user())
    st.error(
        plain(sentences(reason, tr("Show this page to whoever runs this server."))),
        width=_REFUSAL_WIDTH,
    )
    st.subheader(tr("For whoever runs this server"), anchor=False)
    way = tr("Do one of these.") if len(remedies) > 1 else tr("Do this.")
    st.write(sentences(way, tr("Start the server again after changing a variable.")))
    for remedy in remedies:
        with st.container(border=True, width=_REFUSAL_WIDTH):
            st.markdown(plain(remedy.advice))
            for variable, entry in remedy.entries.items():
                st.caption(tr("Add to `{variable}`:", variable=variable))
                st.code(entry, language=None)  # plain() would put unseen marks in a copied entry


def _policy() -> access.Policy:
    address = st.get_option("server.address")
    if not st.context.headers:
        # No browser is connected: the page is being run by a test harness.
        return access.policy([address or "localhost"])
    return access.policy([address, access.host_of(st.context.headers)])


def _user() -> Mapping[str, Any]:
    return st.user.to_dict()

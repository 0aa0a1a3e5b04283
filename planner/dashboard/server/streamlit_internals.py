"""Every use of Streamlit's private API. Check this file first when upgrading Streamlit."""

from __future__ import annotations

import pkgutil
from collections.abc import Callable, Mapping
from enum import Enum
from functools import cache
from typing import Any

import streamlit as st

_WEBSOCKET = "streamlit.web.server.starlette.starlette_websocket"


class Private(Enum):
    """The private names in use. Each is looked up on use, so that one that moved is named."""

    RUN_COMMAND = "streamlit.web.cli.main_run"
    USES_PAGES_FOLDER = "streamlit.runtime.pages_manager.PagesManager.uses_pages_directory"
    EXTERNAL_ADDRESS = "streamlit.net_util.get_external_ip"
    INTERNAL_ADDRESS = "streamlit.net_util.get_internal_ip"
    APPLY_CONFIG_FILE = "streamlit.config._update_config_with_toml"
    LOAD_SECRETS = "streamlit.secrets.load_if_toml_exists"
    PARSE_SECRETS_FILE = "streamlit.runtime.secrets.Secrets._parse_toml_file"
    SECRETS_ERROR = "streamlit.errors.StreamlitSecretNotFoundError"
    USER_COOKIE_NAME = f"{_WEBSOCKET}.USER_COOKIE_NAME"
    READ_SIGNED_COOKIE = f"{_WEBSOCKET}._get_signed_cookie_with_chunks"
    PARSE_USER_COOKIE = f"{_WEBSOCKET}._parse_decoded_user_cookie"
    RUN_CONTEXT = "streamlit.runtime.scriptrunner.get_script_run_ctx"
    BROWSER_MESSAGE = "streamlit.proto.BackMsg_pb2.BackMsg"
    SERVER_MESSAGE = "streamlit.proto.ForwardMsg_pb2.ForwardMsg"

    def get(self) -> Any:
        try:
            return pkgutil.resolve_name(self.value)
        except (ImportError, AttributeError) as fault:
            raise RuntimeError(
                f"Streamlit {st.__version__} no longer has {self.value}. "
                f"Find where it moved and update {__name__}."
            ) from fault

    def set(self, value: Any) -> None:
        self.get()  # assigning to a name that has moved would do nothing, and say nothing
        owner, _, name = self.value.rpartition(".")
        setattr(pkgutil.resolve_name(owner), name, value)


def options_from_environment() -> dict[str, Any]:
    """The options set by STREAMLIT_* variables, which `streamlit run` reads but `App.run` omits."""
    given = Private.RUN_COMMAND.get().make_context("run", []).params
    return {
        name.replace("_", "."): value
        for name, value in given.items()
        if name != "target" and value not in (None, ())
    }


def running_session() -> str | None:
    """The id of the session whose page, callback or fragment this thread is running."""
    context = _run_context()(suppress_warning=True)
    return None if context is None else context.session_id


_run_context = cache(Private.RUN_CONTEXT.get)


def ignore_pages_folder() -> None:
    """Otherwise a deep link on a fresh server runs its page without app.py's navigation."""
    Private.USES_PAGES_FOLDER.set(False)


def disable_address_look_ups() -> None:
    """A connection from another origin makes Streamlit ask public services for its own address."""
    Private.EXTERNAL_ADDRESS.set(lambda: None)
    Private.INTERNAL_ADDRESS.set(lambda: None)


def skip_mark_in_config_files() -> None:
    """Streamlit drops every setting of a config.toml that begins with a byte-order mark."""
    apply = Private.APPLY_CONFIG_FILE.get()
    Private.APPLY_CONFIG_FILE.set(lambda text, path: apply(text.removeprefix("\ufeff"), path))


def read_secrets_with(read: Callable[[str], dict[str, Any] | None]) -> None:
    """`read` gives None for a missing file, and raises ValueError for one that it cannot use."""

    def parse(_: object, path: str) -> tuple[dict[str, Any], bool]:
        try:
            content = read(path)
        except ValueError as fault:
            error = Private.SECRETS_ERROR.get()
            raise error("{path}: {fault}", path=path, fault=str(fault)) from None
        return content or {}, content is not None

    Private.PARSE_SECRETS_FILE.set(parse)


def has_secrets() -> bool:
    """Whether there is a secrets file that can be read. Without one, `st.secrets` raises."""
    return Private.LOAD_SECRETS.get()()


def user_cookie(cookies: Mapping[str, str]) -> bytes | None:
    """The content of the cookie that `st.login` sets, if it is there and its signature holds."""
    return Private.READ_SIGNED_COOKIE.get()(cookies, Private.USER_COOKIE_NAME.get())


def user_in(cookie: bytes, origin: str) -> dict[str, Any]:
    """What `st.user` would hold inside a page. Empty if the cookie was set for another origin."""
    return Private.PARSE_USER_COOKIE.get()(cookie, origin)


def page_request(page: str, **client_state: Any) -> bytes:
    """What a browser sends on the WebSocket to ask for a page, for checks that have no browser."""
    request = {"page_name": page, **client_state}
    return Private.BROWSER_MESSAGE.get()(rerun_script=request).SerializeToString()


class Reply:
    """One of the messages with which the server answers a `page_request`."""

    def __init__(self, received: bytes) -> None:
        self._message = Private.SERVER_MESSAGE.get().FromString(received)

    @property
    def drawn(self) -> str:
        return str(self._message.delta)

    @property
    def element(self) -> tuple[str, Any]:
        """The kind of element that it draws, if any, and its fields."""
        kind = self._message.delta.new_element.WhichOneof("type") or ""
        return kind, getattr(self._message.delta.new_element, kind, None)

    @property
    def poll(self) -> tuple[str, float] | None:
        """A fragment that the browser is to run again and again, and the seconds between."""
        asked = self._message.auto_rerun
        return (asked.fragment_id, asked.interval) if asked.fragment_id else None

    @property
    def begins_page(self) -> bool:
        """A fragment's run draws no navigation."""
        return self._message.HasField("navigation")

    @property
    def is_cut_short(self) -> bool:
        return self._message.script_finished == self._message.FINISHED_EARLY_FOR_RERUN

    @property
    def shows_exception(self) -> bool:
        return self._message.delta.new_element.HasField("exception")

    @property
    def ends_run(self) -> bool:
        return self._message.HasField("script_finished")

    @property
    def ends_page(self) -> bool:
        """Whether a run ended that was neither cut short by a rerun nor only a fragment's."""
        message = self._message
        return self.ends_run and message.script_finished == message.FINISHED_SUCCESSFULLY

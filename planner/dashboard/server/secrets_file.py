"""Streamlit's secrets.toml: read it however an editor saved it, and say what is wrong with it."""

from __future__ import annotations

import codecs
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import streamlit as st

from planner.dashboard.server import streamlit_internals
from planner.text.formatting import listed

_NAME = ".streamlit/secrets.toml"
_SITE_KEYS = ("redirect_uri", "cookie_secret")
_PROVIDER_KEYS = ("client_id", "client_secret", "server_metadata_url")


def read(path: str) -> dict[str, Any] | None:
    """None if there is no such file. A ValueError's message names no path and no secret.

    Notepad can begin a file with a byte-order mark, and Windows PowerShell writes UTF-16.
    """
    try:
        content = Path(path).read_bytes()
        is_wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        return tomllib.loads(content.decode("utf-16" if is_wide else "utf-8-sig"))
    except FileNotFoundError:
        return None
    except OSError as fault:
        raise ValueError(f"it cannot be opened ({fault.strerror})") from None
    except UnicodeError:
        raise ValueError("it is not saved as UTF-8") from None
    except tomllib.TOMLDecodeError as fault:
        raise ValueError(f"it is not valid TOML: {fault}") from None


def provider_fault() -> str | None:
    """Why no sign-in provider can be used, if none can."""
    if not streamlit_internals.has_secrets():
        return _file_fault()
    auth = st.secrets.get("auth")
    if not isinstance(auth, Mapping):
        return f"{_NAME} has no [auth] section. Add one."
    provider = auth.get("default", auth)
    missing = [key for key in _SITE_KEYS if key not in auth]
    missing += [key for key in _PROVIDER_KEYS if key not in provider]
    return f"Add {listed(missing, most=5)} to [auth] in {_NAME}." if missing else None


def _file_fault() -> str:
    for path in st.get_option("secrets.files"):
        try:
            if path.endswith(".toml"):
                read(path)
        except ValueError as fault:
            return f"{_NAME} is there, but {fault}."
    return (
        f"No {_NAME} was found under the folder in which the server started, or under the home "
        "folder. Make one with an [auth] section, and check that its name does not end in .txt."
    )

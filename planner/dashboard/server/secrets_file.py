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
from planner.text.language import tr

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
        raise ValueError(tr("it cannot be opened ({reason})", reason=fault.strerror)) from None
    except UnicodeError:
        raise ValueError(tr("it is not saved as UTF-8")) from None
    except tomllib.TOMLDecodeError as fault:
        raise ValueError(tr("it is not valid TOML: {reason}", reason=fault)) from None


def provider_fault() -> str | None:
    """Why no sign-in provider can be used, if none can."""
    if not streamlit_internals.has_secrets():
        return _file_fault()
    auth = st.secrets.get("auth")
    if not isinstance(auth, Mapping):
        return tr("{file} has no [auth] section. Add one.", file=_NAME)
    provider = auth.get("default", auth)
    missing = [key for key in _SITE_KEYS if key not in auth]
    missing += [key for key in _PROVIDER_KEYS if key not in provider]
    words = tr("Add {keys} to [auth] in {file}.", keys=listed(missing, most=5), file=_NAME)
    return words if missing else None


def _file_fault() -> str:
    for path in st.get_option("secrets.files"):
        try:
            if path.endswith(".toml"):
                read(path)
        except ValueError as fault:
            # Translators: {fault} is a clause, such as "it is not saved as UTF-8"
            return tr("{file} is there, but {fault}.", file=_NAME, fault=fault)
    return tr(
        "No {file} was found under the folder in which the server started, or under the home "
        "folder. Make one with an [auth] section, and check that its name does not end in .txt.",
        file=_NAME,
    )

import pytest
import streamlit as st

from planner.dashboard.server import secrets_file, streamlit_internals
from planner.dashboard.server.streamlit_internals import Private

SITE = '[auth]\r\nredirect_uri = "https://room.test/oauth2callback"\r\ncookie_secret = "瑞安"\r\n'
PROVIDER = 'client_id = "a"\r\nclient_secret = "hush"\r\nserver_metadata_url = "c"\r\n'


@pytest.fixture
def path(tmp_path, monkeypatch):
    """Where Streamlit looks for its secrets, of which it has read none yet."""
    secrets, path = type(st.secrets), tmp_path / "secrets.toml"
    monkeypatch.setattr(Private.PARSE_SECRETS_FILE.value, Private.PARSE_SECRETS_FILE.get())
    monkeypatch.setattr(secrets, "_maybe_install_file_watchers", lambda _: None)
    monkeypatch.setattr(st, "secrets", secrets())
    for owner in (st, st.config):
        monkeypatch.setattr(owner, "get_option", {"secrets.files": [str(path)]}.get)
    streamlit_internals.read_secrets_with(secrets_file.read)
    return path


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("section", ["", "[auth.default]\r\n"])
def test_it_is_read_however_it_was_saved(path, encoding, section):
    path.write_bytes((SITE + section + PROVIDER).encode(encoding))
    assert secrets_file.provider_fault() is None
    assert st.secrets["auth"]["cookie_secret"] == "瑞安"


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (None, "No .streamlit/secrets.toml was found"),
        ("folder", "cannot be opened"),
        (b"[other]", "has no [auth] section"),
        (SITE.encode(), "Add client_id, client_secret and server_metadata_url to [auth]"),
        ((SITE + PROVIDER).encode("gbk"), "not saved as UTF-8"),
        ((SITE + PROVIDER.replace('"hush"', "“hush”")).encode(), "line 5"),
    ],
)
def test_a_fault_is_named_for_what_it_is(path, content, words):
    if content == "folder":  # what Docker mounts in place of a file that is not there
        path.mkdir()
    elif content:
        path.write_bytes(content)
    fault = secrets_file.provider_fault()
    assert words in fault
    assert "hush" not in fault and str(path.parent) not in fault  # any visitor sees it

"""After an upgrade of Streamlit, a failure here names the private call that must be mended."""

import json

import pytest

from planner.dashboard.server import streamlit_internals as internals
from planner.dashboard.server.streamlit_internals import Private


@pytest.mark.parametrize("private", Private, ids=lambda private: private.value)
def test_streamlit_still_has(private):
    try:
        private.get()
    except RuntimeError as moved:
        pytest.fail(str(moved), pytrace=False)


def test_a_name_that_moved_is_reported_and_not_assigned_in_vain(monkeypatch):
    monkeypatch.delattr(Private.EXTERNAL_ADDRESS.value)
    with pytest.raises(RuntimeError, match=r"no longer has .*get_external_ip.*streamlit_internals"):
        internals.disable_address_look_ups()


def test_options_come_from_the_environment_with_their_types(monkeypatch):
    expected = internals.options_from_environment() | {
        "server.port": 8600,
        "server.enableCORS": False,
        "server.sslCertFile": "room.pem",
    }
    monkeypatch.setenv("STREAMLIT_SERVER_PORT", "8600")
    monkeypatch.setenv("STREAMLIT_SERVER_ENABLE_CORS", "false")
    monkeypatch.setenv("STREAMLIT_SERVER_SSL_CERT_FILE", "room.pem")
    assert internals.options_from_environment() == expected


def test_the_user_cookie_must_be_signed_and_for_this_origin():
    assert internals.user_cookie({Private.USER_COOKIE_NAME.get(): "unsigned"}) is None
    user = {"is_logged_in": True, "email": "chief@room.test"}
    cookie = json.dumps(user | {"origin": "https://room.test"}).encode()
    assert internals.user_in(cookie, "https://room.test") == user
    assert internals.user_in(cookie, "https://other.test") == {}


def test_the_messages_keep_their_fields():
    def reply(**fields):
        return internals.Reply(Private.SERVER_MESSAGE.get()(**fields).SerializeToString())

    assert b"library" in internals.page_request("library")
    failure = reply(delta={"new_element": {"exception": {"message": "Broken"}}})
    assert failure.shows_exception and "Broken" in failure.drawn and not failure.ends_run
    cut_short = reply(script_finished="FINISHED_EARLY_FOR_RERUN")
    assert cut_short.ends_run and not cut_short.ends_page
    assert reply(script_finished="FINISHED_SUCCESSFULLY").ends_page

"""The container's health check: `python -m planner.dashboard.server.health PORT`."""

from __future__ import annotations

import ssl
import sys
from contextlib import closing
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from urllib.parse import quote

import streamlit as st

from planner.dashboard.server import streamlit_internals

ROUTE = "_stcore/health"
_PATIENCE_SECONDS = 8


def fault(port: int) -> str | None:
    """Ask the server on this computer, by the settings that it was itself started with."""
    given = streamlit_internals.options_from_environment()
    certificate, base = (
        given.get(name, st.get_option(name))
        for name in ("server.sslCertFile", "server.baseUrlPath")
    )
    connection = HTTPConnection("127.0.0.1", port, timeout=_PATIENCE_SECONDS)
    if certificate:
        # The certificate names the public host, not loopback, and nothing secret is sent.
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        context.check_hostname, context.verify_mode = False, ssl.CERT_NONE
        connection = HTTPSConnection("127.0.0.1", port, timeout=_PATIENCE_SECONDS, context=context)
    try:
        with closing(connection):
            connection.request("GET", "/" + quote(f"{base.strip('/')}/{ROUTE}".lstrip("/")))
            status = connection.getresponse().status
    except (OSError, HTTPException) as error:
        return f"The server does not answer on port {port}: {error}"
    return None if status == 200 else f"The server answers with status {status}."


if __name__ == "__main__":
    streamlit_internals.skip_mark_in_config_files()
    sys.exit(fault(int(sys.argv[1])))

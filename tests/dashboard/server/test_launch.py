"""`ppe-planner` without a command, started in a folder that has no settings of its own."""

import os
import signal
import socket
import subprocess
import sys
from contextlib import closing, contextmanager
from http.client import HTTPConnection

import pytest

from planner.dashboard.server import startup
from tests.browser.driving import free_port
from tests.cases import ROOT


@contextmanager
def launched(folder, *flags, **variables):
    fixed = {"PYTHONPATH": str(ROOT), "STREAMLIT_SERVER_HEADLESS": "true"}
    with subprocess.Popen(
        [sys.executable, "-m", "planner", *flags],
        cwd=folder,
        env=os.environ | fixed | variables,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    ) as server:
        try:
            yield server
        finally:
            server.kill()


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot send Ctrl+C to one process")
def test_flags_variables_and_the_shipped_settings_all_apply_until_ctrl_c(tmp_path):
    port = free_port()
    variables = {"STREAMLIT_SERVER_PORT": str(port + 1), "STREAMLIT_SERVER_BASE_URL_PATH": "room"}
    with launched(tmp_path, f"--port={port}", **variables) as server:
        # Without the shipped settings, Streamlit's welcome would come first.
        announced = f"PPE Planner is at http://127.0.0.1:{port}/room (Ctrl+C stops it)\n"
        assert server.stdout.readline() == announced
        with closing(HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
            connection.request("GET", "/room/_stcore/health")
            assert connection.getresponse().status == 200
        server.send_signal(signal.SIGINT)
        assert server.wait(60) == 0


def test_a_port_that_is_taken_is_an_error(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with launched(tmp_path, f"--port={port}") as server:
            assert f"Port {port} is not available" in server.communicate(timeout=60)[0]
    assert server.returncode == 1


@pytest.mark.parametrize(
    ("address", "certificate", "url"),
    [
        (None, None, "http://localhost:8501"),
        ("0.0.0.0", None, "http://localhost:8501"),
        ("::", None, "http://localhost:8501"),
        ("::1", "room.pem", "https://[::1]:8501"),
    ],
)
def test_the_announced_address_is_one_that_a_browser_opens(monkeypatch, address, certificate, url):
    options = {
        "server.address": address,
        "server.sslCertFile": certificate,
        "server.baseUrlPath": "",
        "browser.serverPort": 8501,
    }
    monkeypatch.setattr(startup.st, "get_option", options.get)
    assert startup.front_page_url() == url

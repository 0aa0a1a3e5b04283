"""`ppe-planner` without a command, started in a folder that has no settings of its own."""

import os
import signal
import socket
import subprocess
import sys
from contextlib import contextmanager
from datetime import datetime

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from planner.dashboard.server import health, startup
from tests.browser.driving import free_port
from tests.cases import ROOT


@contextmanager
def launched(folder, *flags):
    fixed = {"PYTHONPATH": str(ROOT), "STREAMLIT_SERVER_HEADLESS": "true"}
    with subprocess.Popen(
        [sys.executable, "-m", "planner", *flags],
        cwd=folder,
        env=os.environ | fixed,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    ) as server:
        try:
            yield server
        finally:
            server.kill()


def write_certificate(path):
    """Self-signed, for another name than the one by which the health check comes."""
    key, name = Ed25519PrivateKey.generate(), x509.Name.from_rfc4514_string("CN=room.test")
    dates = datetime(2020, 1, 1), datetime(2120, 1, 1)
    certificate = x509.CertificateBuilder(name, name, key.public_key(), 1, *dates).sign(key, None)
    pem, form = serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8
    secret = key.private_bytes(pem, form, serialization.NoEncryption())
    path.write_bytes(certificate.public_bytes(pem) + secret)
    return str(path)


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot send Ctrl+C to one process")
def test_flags_variables_and_the_shipped_settings_all_apply_until_ctrl_c(tmp_path, monkeypatch):
    port, certificate = free_port(), write_certificate(tmp_path / "room.pem")
    for name, value in {
        "PORT": str(port + 1),
        "BASE_URL_PATH": "room",
        "SSL_CERT_FILE": certificate,
        "SSL_KEY_FILE": certificate,
    }.items():
        monkeypatch.setenv(f"STREAMLIT_SERVER_{name}", value)
    (tmp_path / ".streamlit").mkdir()
    (tmp_path / ".streamlit/config.toml").write_text("browser.serverPort = 8443", "utf-8-sig")
    with launched(tmp_path, f"--port={port}") as server:
        # Without the shipped settings, Streamlit's welcome would come first.
        announced = "PPE Planner is at https://127.0.0.1:8443/room (Ctrl+C stops it)\n"
        assert server.stdout.readline() == announced
        assert health.fault(port) is None
        server.send_signal(signal.SIGINT)
        assert server.wait(60) == 0
    assert "does not answer" in health.fault(port)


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

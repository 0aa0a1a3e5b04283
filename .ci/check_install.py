"""Check an installed copy away from the checkout: run this with that environment's Python."""

import json
import os
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from websockets.sync.client import ClientConnection, connect

from planner.dashboard.server.streamlit_internals import Reply, page_request
from planner.importing.examples import EXAMPLES
from planner.installation import APP_FOLDER
from planner.text.catalogues import FOLDER, LANGUAGES
from planner.text.language import in_language, tr

CHECKOUT = Path(__file__).resolve().parent.parent
COMMAND = Path(sys.executable).with_name("ppe-planner")


def check_files() -> None:
    assert APP_FOLDER.name == "_app", f"{APP_FOLDER} is not an installed copy"
    for pattern in ("app.py", "pages/*.py", "data/**/*.*", ".streamlit/config.toml"):
        for path in CHECKOUT.glob(pattern):
            if "__pycache__" not in path.parts:
                assert (APP_FOLDER / path.relative_to(CHECKOUT)).exists(), f"{path} is missing"
    assert not list(APP_FOLDER.rglob("secrets.toml"))
    assert len(EXAMPLES) >= 2
    assert {path.name for path in FOLDER.iterdir()} == {f"{c}.mo" for c in LANGUAGES if c != "en"}
    assert in_language(tr, "fr")("Library") == "Bibliothèque"


def check_solve() -> None:
    solve = [str(COMMAND), "solve", str(EXAMPLES["wenzhou"].folder), "--json"]
    plan = json.loads(subprocess.check_output(solve))
    assert plan["loss"] <= 126_340_000 and plan["cost"] <= 3_195_000, plan


def check_dashboard() -> None:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    with subprocess.Popen([COMMAND, "--port", str(port)]) as server:
        try:
            for page in sorted((CHECKOUT / "pages").glob("*.py")):
                with _connect(server, port) as stream:
                    assert "Wenzhou" in _draw(stream, page.stem), f"{page.stem} has no example"
        finally:
            server.terminate()


def _connect(server: subprocess.Popen[bytes], port: int) -> ClientConnection:
    for _ in range(600):
        try:
            return connect(f"ws://127.0.0.1:{port}/_stcore/stream", proxy=None, max_size=None)
        except ConnectionRefusedError:
            assert server.poll() is None, "The dashboard stopped"
            time.sleep(0.1)
    raise TimeoutError("The dashboard did not start")


def _draw(stream: ClientConnection, page: str) -> str:
    """Ask for a page as a browser would, and return what it is sent."""
    stream.send(page_request("" if page == "plan" else page))
    drawn = []
    while True:
        reply = Reply(stream.recv(timeout=120, decode=False))
        assert not reply.shows_exception, reply.drawn
        drawn.append(reply.drawn)
        if reply.ends_page:
            return "".join(drawn)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        os.environ.update(PPE_PLANNER_HOME=folder, STREAMLIT_SERVER_HEADLESS="true")
        check_files()
        check_solve()
        check_dashboard()
    print("The installed copy solves the example and draws every page.")

"""Start the dashboard from any folder, in a checkout or installed from a wheel."""

from __future__ import annotations

import runpy
import sys

from planner.dashboard.server import streamlit_internals
from planner.installation import APP_FOLDER


def run(host: str | None = None, port: int | None = None) -> int:
    """Serve until stopped, and return the exit code.

    Without a port, the first free one from 8501 is taken.
    """
    streamlit_internals.skip_mark_in_config_files()
    flags = {"server.address": host, "server.port": port}
    options = streamlit_internals.options_from_environment()
    options |= {name: value for name, value in flags.items() if value is not None}
    script = str(APP_FOLDER / "app.py")
    sys.argv = [script]  # App.run looks for .streamlit/config.toml beside this file
    try:
        runpy.run_path(script)["app"].run(config=options)
    except KeyboardInterrupt:
        print(file=sys.stderr)  # Ctrl+C is how a server is stopped; end the line that shows ^C
    except OSError as fault:
        print(f"The dashboard cannot start at that host and port: {fault}", file=sys.stderr)
        return 2
    except SystemExit as stop:
        return stop.code if isinstance(stop.code, int) else int(stop.code is not None)
    return 0

"""Start the dashboard from any folder, in a checkout or installed from a wheel."""

from __future__ import annotations

import sys

from planner.installation import APP_FOLDER


def run(host: str | None = None, port: int | None = None) -> int:
    """Serve until stopped. Without a port, the first free one from 8501 is taken."""
    from streamlit.web import cli

    arguments = ["run", str(APP_FOLDER / "app.py")]
    if host is not None:
        arguments.append(f"--server.address={host}")
    if port is not None:
        arguments.append(f"--server.port={port}")
    try:
        cli.main(arguments, prog_name="streamlit", standalone_mode=False)
    except RuntimeError as stop:
        # Streamlit's command line turns Ctrl+C into an error, but it is how a server is stopped.
        if not isinstance(stop.__cause__, KeyboardInterrupt):
            raise
    except OSError as fault:
        print(f"The dashboard cannot start at that host and port: {fault}", file=sys.stderr)
        return 2
    except SystemExit as stop:
        return stop.code if isinstance(stop.code, int) else int(stop.code is not None)
    return 0

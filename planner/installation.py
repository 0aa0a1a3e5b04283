"""This copy of the planner: its version, and where its files lie in a checkout or a wheel."""

from importlib import metadata
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
APP_FOLDER = _PACKAGE / "_app" if (_PACKAGE / "_app").is_dir() else _PACKAGE.parent


def data_folder() -> Path:
    return APP_FOLDER / "data"


def installed_version() -> str | None:
    """None in a checkout that was never installed."""
    try:
        return metadata.version("ppe-planner")
    except metadata.PackageNotFoundError:
        return None
